"""Runs the examples of the README and the manual, each page from top to bottom in a folder of its own.

A block marked `file=NAME` is saved under that name, and one marked `no-run` is left out. Python blocks share
one namespace. In shell blocks, `solve`, `inspect`, `check`, `verify` and `export` are run, and must end with
status 0 or with the status that the block's `exit=N` gives. The tests in flows/ run the tutorials' sweeps.
"""

import re
import shlex
import shutil
from pathlib import Path

from tests.command_line import mdrsp

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(\w*)(.*)\n((?s:.*?))^```$", re.M)
COMMAND = re.compile(
    r"(?:\$ )?(?:\.venv/bin/)?mdrsp ((?:solve|inspect|check|verify|export|sweep) (?!SOURCE).*)"
)
# Times vary, and a ring may be listed either way round.
UNSTABLE = re.compile(r"Time |\.\.\.|.*->|Ring \d|\{|    ")


def run_shell_block(block, status, sweep, *, shows_output):
    commands, printed = 0, None
    for line in block.replace("\\\n", " ").splitlines():
        command = COMMAND.fullmatch(line)
        if command and (runner := sweep if command[1].startswith("sweep") else mdrsp):
            run = runner(*shlex.split(command[1], comments=True))
            assert run.status == status, f"{line}\n{run.err}"
            commands, printed = commands + 1, (run.out + run.err).splitlines()
        elif line.startswith("$ "):
            printed = None
        elif shows_output and printed is not None and line and not UNSTABLE.match(line):
            assert line in printed
    return commands


def run_page(page, sweep=None):
    """In the current folder."""
    shutil.copytree(ROOT / "examples", "examples")
    namespace, examples = {}, 0
    for language, marks, block in BLOCK.findall((ROOT / page).read_text(encoding="utf-8")):
        options = dict(mark.partition("=")[::2] for mark in marks.split())
        if "no-run" in options:
            continue
        if "file" in options:
            Path(options["file"]).write_text(block, encoding="utf-8")
        elif language == "python":
            exec(compile(block, page, "exec"), namespace)
            examples += 1
        else:
            examples += run_shell_block(
                block, int(options.get("exit", 0)), sweep, shows_output=language == "console"
            )
    return examples
