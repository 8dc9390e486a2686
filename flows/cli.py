"""The `mdrsp` command. Each subcommand imports its heavy libraries in its body, so start-up is quick."""

import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from instances import InputError

BAD_INPUT = 2

app = typer.Typer(
    help="Solve the Multiple Depot Ring Star Problem exactly: one instance, or a sweep of many.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _group() -> None:
    pass


for name in ("sweep", "status", "report", "solve", "check"):
    if find_spec(f"flows.commands.{name}"):
        app.command()(getattr(import_module(f"flows.commands.{name}"), name))


def main() -> None:
    """Run the command line: bad input ends with one message and status 2, and Ctrl-C with 130."""
    try:
        app(prog_name="mdrsp")
    except InputError as error:
        print(f"mdrsp: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(130)
