"""The files that `solve` and `check` write: checked before the work, and replaced whole after it."""

import gzip
import io
import json
import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

import typer

from flows.display import one_line, say
from instances import InputError, Instance
from instances.internal import naming
from mdrsp.commands.files import check_writable, checked_suffix, replace_file
from mdrsp.commands.solve_certificate import weakness
from mdrsp.commands.solve_progress import note
from reports.exports import EXPORTS, Plan
from reports.exports.geopackage import gdal
from reports.exports.trench_text import sharing_warnings
from reports.presentation.amounts import percentage

Outs = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Write a .json, .csv, .xlsx, .geojson, .kml or .gpkg file."),
]
Plots = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="Draw a .png, .svg or .pdf file, or a map as .html.")
]

_Need = Literal["solution", "relaxation"]
_PICTURES = (".png", ".svg", ".pdf", ".html")
_DOTS_PER_INCH = 150


@dataclass(frozen=True)
class Output:
    """A file to write, and how to make its content."""

    path: Path
    render: Callable[[Plan], bytes]
    needs: _Need | None = "solution"
    """The part of a result that it cannot do without."""
    remark: Callable[[Plan], str | None] = lambda _: None
    """What to say of the file once it is written."""

    def write(self, plan: Plan) -> None:
        """Replace the file."""
        replace_file(self.path, self.render(plan))
        if remark := self.remark(plan):
            note(f"{self.path} {remark}")


def plan_outputs(
    instance: Instance,
    inputs: Sequence[Path],
    outs: Sequence[Path],
    plots: Sequence[Path],
    relaxation: Path | None,
) -> list[Output]:
    """The files asked for. One that could not be written is refused now, and not after the solve."""
    outputs = []
    for out in dict.fromkeys(outs):
        suffix = checked_suffix("--out", out, EXPORTS, inputs)
        if suffix == ".geojson":
            _need_coordinates("--out", out, instance)
            if not instance.geographic:
                note(f"{out} will hold x and y, not longitude and latitude: set its CRS in the GIS")
        if suffix == ".gpkg":
            _need_coordinates("--out", out, instance)
            with naming(f"--out {out}"):
                gdal()
        if suffix == ".kml" and not instance.geographic:
            raise InputError(
                f"--out {out} needs longitude and latitude; for x and y, give their system with --crs"
            )
        outputs.append(Output(out, EXPORTS[suffix], None if suffix == ".json" else "solution"))
    if relaxation:
        checked_suffix("--relaxation", relaxation, [".json"], inputs)
        _check_own_file("--relaxation", relaxation, outputs)
        outputs.append(Output(relaxation, lambda plan: json.dumps(plan.relaxation).encode(), "relaxation"))
    for plot in dict.fromkeys(plots):
        suffix = checked_suffix("--plot", plot, _PICTURES, inputs)
        _need_coordinates("--plot", plot, instance)
        if suffix == ".html":
            from reports.map.page import as_html  # now, so that Ctrl-C does not wait for Bokeh to load

            outputs.append(Output(plot, as_html))
        else:
            outputs.append(Output(plot, _painter(suffix), "relaxation" if relaxation else "solution"))
    return outputs


def write_outputs(outputs: Sequence[Output], plan: Plan) -> None:
    """After any warning about the plan. One that fails does not cost the others."""
    for warning in sharing_warnings(plan):
        say(f"Warning: {warning}")
    failures = []
    for output in outputs:
        try:
            output.write(plan)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("; ".join(failures))


def check_certificate_path(path: Path, inputs: Sequence[Path], outputs: Sequence[Output]) -> None:
    """Refuse it now if it could not be written, or would replace another file of this command."""
    _check_own_file("--certificate", path, outputs)
    check_writable("--certificate", path, inputs)


def certificate_output(path: Path, content: bytes) -> Output:
    """Gzipped if the name says so."""
    packed = gzip.compress(content, mtime=0) if path.suffix.lower() == ".gz" else content
    return Output(path, lambda _: packed, needs=None, remark=lambda plan: weakness(content, plan))


def _check_own_file(option: str, path: Path, outputs: Sequence[Output]) -> None:
    if any(os.path.realpath(path) == os.path.realpath(output.path) for output in outputs):
        raise InputError(f"{option} {path}: --out or --plot names the same file")


def _need_coordinates(option: str, path: Path, instance: Instance) -> None:
    if instance.coordinates is None:
        raise InputError(f"{option} {path} needs coordinates, and {instance.name} has only costs")


def _standing(plan: Plan) -> str:
    """A plan that was only checked has no gap."""
    status, gap = plan.outcome["status"], plan.outcome.get("gap")
    return status if status == "optimal" or gap is None else f"gap {percentage(gap)}"


def _painter(suffix: str) -> Callable[[Plan], bytes]:
    # Imported before the solve, so that Ctrl-C does not wait for matplotlib to load.
    from matplotlib import rc_context

    from reports.plots.root_point import draw_root_point
    from reports.plots.solution import draw_solution
    from reports.plots.solution_legend import new_axes

    def paint(plan: Plan) -> bytes:
        if plan.relaxation:
            ax = draw_root_point(plan.instance, plan.relaxation, new_axes(None))
            bound = plan.costs.bound(plan.relaxation["bound"])
            result = f"the root's last point, bound {plan.costs.with_currency(bound)}"
        else:
            ax = draw_solution(plan.instance, plan.solution, new_axes(plan.loads), plan.loads)
            result = f"cost {plan.costs.text(plan.outcome['objective'])}, {_standing(plan)}"
        ax.title.set_text(f"{ax.get_title()}: {one_line(result)}")
        figure = ax.get_figure(root=True)
        assert figure is not None
        picture = io.BytesIO()
        # As text, an SVG's labels can be searched, and the viewer supplies any letter that we lack.
        with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            figure.savefig(picture, format=suffix[1:], dpi=_DOTS_PER_INCH)
        if suffix != ".svg" and any("missing from font" in str(warning.message) for warning in caught):
            note(
                "no installed font has some letters of the ids, so they are drawn as boxes; an SVG keeps them"
            )
        return picture.getvalue()

    return paint
