"""The `mdrsp` command. Each subcommand imports its heavy libraries in its body, so start-up is quick."""

import io
import sys
from typing import Annotated

import typer

import mdrsp
from mdrsp.commands.check import check
from mdrsp.commands.export import export
from mdrsp.commands.inspect import inspect
from mdrsp.commands.repeats import CommandWithRepeatWarnings
from mdrsp.commands.report import report
from mdrsp.commands.serve import serve
from mdrsp.commands.signals import INTERRUPTED
from mdrsp.commands.solve import solve
from mdrsp.commands.status import status
from mdrsp.commands.sweep import sweep
from mdrsp.commands.verify import verify

BAD_INPUT = 2

app = typer.Typer(
    help="Solve the Multiple Depot Ring Star Problem exactly: one instance, or a sweep of many.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (sweep, status, report, solve, inspect, check, verify, export, serve):
    app.command(cls=CommandWithRepeatWarnings)(command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print("mdrsp", mdrsp.__version__)
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line: bad input ends with one message and status 2, and Ctrl-C with 130."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal's encoding has α
    try:
        app(prog_name="mdrsp")
    except mdrsp.InputError as error:
        from flows.display import say

        say(f"mdrsp: {error}")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
