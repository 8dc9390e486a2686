"""numba's cache must notice a change to any file that a kernel calls into."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solver.jit
from tests.flows.harness import without_root_rights

CALLEE = "from solver.jit import subroutine\n@subroutine\ndef value():\n    return {}\n"
CALLER = "from solver.jit import kernel\n{}\n@kernel\ndef ask():\n    return {}()\n"
PROGRAM = "from solver.caller import ask; print(ask(), len(ask.stats.cache_hits))"


@pytest.mark.parametrize(
    ("statement", "name"),
    [("from solver.callee import value", "value"), ("from solver import callee", "callee.value")],
)
def test_a_changed_callee_is_compiled_again(tmp_path, statement, name):
    package = tmp_path / "solver"
    package.mkdir()
    shutil.copy(Path(solver.jit.__file__), package)
    (package / "__init__.py").touch()
    (package / "caller.py").write_text(CALLER.format(statement, name))

    def answer_and_cache_hits(value):
        (package / "callee.py").write_text(CALLEE.format(value))
        command = [sys.executable, "-B", "-c", PROGRAM]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout.split()

    assert [answer_and_cache_hits(value) for value in (1, 1, 22)] == [["1", "0"], ["1", "1"], ["22", "0"]]


def test_with_nowhere_to_write_the_cache_goes_to_a_private_temporary_folder(tmp_path):
    package, temporary = tmp_path / "install/solver", tmp_path / "temporary"
    package.mkdir(parents=True)
    temporary.mkdir()
    shutil.copy(Path(solver.jit.__file__), package)
    (package / "__init__.py").touch()
    (package / "callee.py").write_text(CALLEE.format(1))
    (package / "caller.py").write_text(CALLER.format("from solver.callee import value", "value"))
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
