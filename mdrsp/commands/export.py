"""`mdrsp export`: the instance as a MIP for another solver."""

from pathlib import Path
from typing import Annotated

import typer

from flows.display import one_line, say
from instances import InputError
from instances.internal import InstanceOptions, as_lines
from mdrsp.commands.files import checked_suffix, replace_file
from mdrsp.commands.instance_options import built, files_read, show_warnings, with_instance_options


@with_instance_options
def export(
    options: InstanceOptions,
    out: Annotated[list[Path], typer.Option(metavar="FILE", help="Write a .lp or .mps file.")],
) -> None:
    """Write a complete MIP, with every rule and limit, that any solver can run."""
    from solver.export.flow_model import flow_model
    from solver.export.program import SUFFIXES

    draft, instance = built(options)
    suffixes = {path: checked_suffix("--out", path, SUFFIXES, files_read(options, draft)) for path in out}
    say("\n".join(map(one_line, as_lines(draft))))
    show_warnings(draft)
    program = flow_model(instance)
    for path, suffix in suffixes.items():
        try:
            replace_file(path, program.content(suffix))
        except OSError as error:
            raise InputError(f"{path}: cannot write it: {error.strerror}") from None
        print(one_line(f"{path}: {len(program.variables):,} variables and {len(program.rows):,} rows"))
