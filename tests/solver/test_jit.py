"""numba's cache must notice a change to any file that a kernel calls into."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solver.jit
from tests.flows.harness import without_root_rights

CALLEE = "from solver.jit import subroutine\n@subroutine\ndef value():\n    return {}\n"
CALLER = "from solver.jit import kernel\n{}\n@kernel\ndef ask():\n    return {}\n"
PROGRAM = "from solver.caller import ask; print(ask(), len(ask.stats.cache_hits))"
CONSTANT = "NUMBER = {}\n"


@pytest.mark.parametrize(
    ("package", "file", "text", "statement", "call"),
    [
        ("solver", "solver/callee.py", CALLEE, "from solver.callee import value", "value()"),
        ("solver", "solver/callee.py", CALLEE, "from solver import callee as other", "other.value()"),
        ("moved.down", "moved/down/callee.py", CALLEE, "from .callee import *", "value()"),
        ("moved.down", "elsewhere/__init__.py", CALLEE, "from elsewhere import value", "value()"),
        ("moved.down", "elsewhere/__init__.py", CONSTANT, "from elsewhere import NUMBER", "NUMBER"),
        ("moved.down", "elsewhere/__init__.py", CONSTANT, "import elsewhere", "elsewhere.NUMBER"),
    ],
    ids=range(6),
)
def test_a_change_to_what_a_kernel_uses_compiles_it_again(tmp_path, package, file, text, statement, call):
    """Wherever the kernel and `jit.py` are, and however the change is imported."""
    folder, home = tmp_path.joinpath(*package.split(".")), package.partition(".")[0]
    folder.mkdir(parents=True)
    (tmp_path / file).parent.mkdir(exist_ok=True)
    shutil.copy(Path(solver.jit.__file__), folder)
    (tmp_path / home / "__init__.py").touch()
    caller = CALLER.format(statement, call)
    (folder / "caller.py").write_text(caller.replace("solver.jit", f"{package}.jit"))

    def answer_and_cache_hits(value):
        (tmp_path / file).write_text(text.format(value).replace("solver.jit", f"{package}.jit"))
        command = [sys.executable, "-B", "-c", PROGRAM.replace("solver", package)]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert [answer_and_cache_hits(value) for value in (1, 1, 22)] == [["1", "0"], ["1", "1"], ["22", "0"]]


@pytest.mark.slow
def test_with_nowhere_to_write_the_cache_goes_to_a_private_temporary_folder(tmp_path):
    package, temporary = tmp_path / "install/solver", tmp_path / "temporary"
    package.mkdir(parents=True)
    temporary.mkdir()
    shutil.copy(Path(solver.jit.__file__), package)
    (package / "__init__.py").touch()
    (package / "callee.py").write_text(CALLEE.format(1))
    (package / "caller.py").write_text(CALLER.format("from solver.callee import value", "value()"))
    package.chmod(0o555)

    def run():
        command = [*without_root_rights(), sys.executable, "-c", PROGRAM]
        environment = {"HOME": str(package), "TMPDIR": str(temporary)}
        done = subprocess.run(command, cwd=package.parent, env=environment, capture_output=True, text=True)
        (warning,) = done.stderr.splitlines()
        assert warning.startswith("Warning:") and str(temporary) in warning
        return done.stdout.split()

    assert [run(), run()] == [["1", "0"], ["1", "1"]]
    (cache,) = temporary.iterdir()
    assert cache.stat().st_mode & 0o777 == 0o700
    cache.chmod(0o777)  # now anyone could have put code there
    assert run() == ["1", "0"]
