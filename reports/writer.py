"""From sweep directories to the files of a report."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from instances.rule_options import RULES
from reports.merge import Merged, merge
from reports.notices import notices_of
from reports.page.render import render_page
from reports.plots import style
from reports.plots.featured import plot_featured
from reports.plots.performance import plot_performance_profile, plot_solved
from reports.plots.times import plot_times
from reports.plots.what_if import plot_what_if, what_if_series
from reports.runs import Run, common_instances
from reports.store.directory import read_sweep
from reports.store.files import StoreError, write_atomically
from reports.tables import latex
from reports.tables.columns import cost
from reports.tables.comparison import comparison_table
from reports.tables.model import Table
from reports.tables.profiles import ablation_table, summary_table
from reports.tables.results import further_cuts_table, result_tables
from reports.tables.seeds import seeds_table
from reports.tables.text import one_line, to_csv, to_markdown
from reports.verdict import verdict_of

StrPath = str | os.PathLike[str]

_MANIFEST = ".report-files"


@dataclass(frozen=True)
class Report:
    """A written report. `str` gives the Markdown of its tables of results, to print."""

    directory: Path
    tables: Mapping[str, str]
    """Markdown, by file stem. It always holds table1 and table2."""
    summary: str
    """The verdict, in one line."""
    warnings: tuple[str, ...]
    """One line for each kind of cell that is invalid, failed, damaged, unchecked, missing or left out."""
    failed: bool
    """Whether a cell failed, or a result did not pass its check."""
    _shown: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join(self.tables[name] for name in self._shown)


def write_report(
    directories: StrPath | Iterable[StrPath], out: StrPath | None = None, *, cell_figures: bool = False
) -> Report:
    """Check and merge the directories' results, and write tables, figures and index.html into `out`.

    `out` defaults to report/ in the first directory. `cell_figures` adds figures/cells.pdf, which is slow.
    """
    given = [directories] if isinstance(directories, str | os.PathLike) else list(directories)
    if not given:
        raise StoreError("a report needs at least one sweep's directory")
    unique = {Path(directory).resolve(): directory for directory in given}
    merged = merge({path: read_sweep(directory) for path, directory in unique.items()})
    verdict, notices = verdict_of(merged.runs), notices_of(merged)

    common = common_instances(merged.runs)
    common = common if len(common) > 1 else {}
    results = result_tables(merged.runs)
    others = [
        further_cuts_table(merged.runs),
        comparison_table(merged.runs),
        summary_table(merged.runs),
        ablation_table(common) if common else None,
        seeds_table(merged.runs),
    ]
    tables = {table.name: table for table in (*results, *others) if table is not None}
    markdown = {name: to_markdown(table) for name, table in tables.items()}

    pdfs, svgs, captions = _figures(merged, common, cell_figures=cell_figures)
    texts = _table_files(tables, markdown) | {
        "index.html": render_page(merged, verdict, notices, tables, svgs, captions)
    }
    folder = Path(given[0]) / "report" if out is None else Path(out)
    _write(folder, pdfs | {name: text.encode(errors="replace") for name, text in texts.items()})
    return Report(
        directory=folder,
        tables=markdown,
        summary=str(verdict),
        warnings=tuple(one_line(str(notice)) for notice in notices),
        failed=any(notice.level == "error" for notice in notices),
        _shown=tuple(table.name for table in results if table.rows),
    )


def _table_files(tables: Mapping[str, Table], markdown: Mapping[str, str]) -> dict[str, str]:
    texts = {"tables.tex": latex.document(name for name, table in tables.items() if table.rows)}
    for name, table in tables.items():
        texts |= {
            f"{name}.md": markdown[name],
            f"{name}.tex": latex.to_latex(table),
            f"{name}.csv": to_csv(table),
        }
    return texts


def _figures(
    merged: Merged, common: Mapping[str, Sequence[Run]], *, cell_figures: bool
) -> tuple[dict[str, bytes], dict[str, str], dict[str, str]]:
    """The figures as PDF, by file, and as SVG, by name, and the captions of those that come first."""
    pdfs, svgs, captions, plots = {}, {}, {}, {}
    with style.report_style():
        if featured := plot_featured(merged):
            run, plots["solution"] = featured
            captions["solution"] = f"{run.cell}: {run.status}, at cost {cost(run.objective or 0.0)}."
        if any(run.agreement for run in merged.runs):
            plots["times"] = plot_times(merged.runs)
            captions["times"] = "Our time against the paper's. Below the solid line we took less."
        for rule, series in what_if_series(merged.runs).items():
            if rule in RULES:  # it names a file
                plots[f"what_if_{rule}"] = plot_what_if(rule, series)
                captions[f"what_if_{rule}"] = f"The cost at each value of {rule}."
        if common:
            plots |= {"performance_profile": plot_performance_profile(common), "solved": plot_solved(common)}
        for name, ax in plots.items():
            figure = ax.get_figure(root=True)
            assert figure is not None
            pdfs[f"figures/{name}.pdf"] = style.to_pdf(figure)
            svgs[name] = style.to_inline_svg(figure, name)
        if cell_figures:
            from reports.plots.cell import cells_pdf

            if content := cells_pdf(merged):
                pdfs["figures/cells.pdf"] = content
    return pdfs, svgs, captions


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, and remove only those that an earlier report wrote and that no longer apply."""
    earlier: list[str] = []
    with suppress(OSError, ValueError):
        earlier = (folder / _MANIFEST).read_text(encoding="utf-8").split()
    for name, content in files.items():
        write_atomically(folder / name, content, durable=False)
    # Only files found here can go, so a manifest from someone else cannot point outside the folder.
    for path in (*folder.glob("*.*"), *folder.glob("figures/*.pdf")):
        name = path.relative_to(folder).as_posix()
        if name in earlier and name not in files:
            with suppress(OSError):
                path.unlink()
    write_atomically(
        folder / _MANIFEST, "".join(f"{name}\n" for name in sorted(files)).encode(), durable=False
    )
