"""The `mdrsp` command. Each subcommand imports its heavy libraries in its body, so start-up is quick."""

import io
import sys

import typer

from flows.commands.check import check
from flows.commands.inspect import inspect
from flows.commands.repeats import CommandWithRepeatWarnings
from flows.commands.report import report
from flows.commands.serve import serve
from flows.commands.signals import INTERRUPTED
from flows.commands.solve import solve
from flows.commands.status import status
from flows.commands.sweep import sweep
from flows.commands.verify import verify
from instances import InputError

BAD_INPUT = 2

app = typer.Typer(
    help="Solve the Multiple Depot Ring Star Problem exactly: one instance, or a sweep of many.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (sweep, status, report, solve, inspect, check, verify, serve):
    app.command(cls=CommandWithRepeatWarnings)(command)


def main() -> None:
    """Run the command line: bad input ends with one message and status 2, and Ctrl-C with 130."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal's encoding has α
    try:
        app(prog_name="mdrsp")
    except InputError as error:
        from flows.display import say

        say(f"mdrsp: {error}")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
