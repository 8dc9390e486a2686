"""`mdrsp inspect`: what would be read, without solving."""

import json
from typing import Annotated

import typer

from flows.commands.instance_options import InstanceOptions, warn_of_doubts, with_instance_options
from flows.commands.solve_summary import show
from flows.display import one_line
from instances.description import as_dict, as_lines
from instances.draft import NO_DEPOT


@with_instance_options
def inspect(
    options: InstanceOptions,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the lines.")] = False,
) -> None:
    """Say how a file is read: its columns, distances and extent, and what is not used."""
    draft = options.read()
    if draft.has_depot:
        draft.build()
    else:
        draft.reading.account.warn(NO_DEPOT)
    show(json.dumps(as_dict(draft)) if as_json else "\n".join(map(one_line, as_lines(draft))))
    warn_of_doubts(draft)
