"""`mdrsp inspect`: what would be read, without solving."""

import json
from typing import Annotated

import typer

from flows.display import one_line
from instances.internal import NO_DEPOT, Draft, InstanceOptions, as_dict, as_lines
from mdrsp.commands.instance_options import show_warnings, with_instance_options
from mdrsp.commands.solve_summary import show


@with_instance_options
def inspect(
    options: InstanceOptions,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the lines.")] = False,
) -> None:
    """Say how a file is read: its columns, distances and extent, and what is not used."""
    draft = Draft.of(options)
    if draft.has_depot:
        draft.build()
    else:
        draft.reading.log.warn(NO_DEPOT)
    show(json.dumps(as_dict(draft)) if as_json else "\n".join(map(one_line, as_lines(draft))))
    show_warnings(draft)
