"""`mdrsp.sweep`, for a script or a notebook.

The sweep runs in a process of its own. Prefect and Dask change the environment, the signal handlers and the
event loop of theirs, and Dask's workers would run an unguarded script again.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flows.display import Display, say
from flows.driver.sweep import Request
from flows.services.process import python_module
from instances import InputError
from reports import load_results

if TYPE_CHECKING:
    import pyarrow as pa

_GRACE_SECONDS = 8.0
"""For storing the running cells' work, once this process has been interrupted or has died."""
_FAILED_CELLS, _BAD_INPUT = 3, 2


def sweep(
    spec: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    cluster: str | os.PathLike[str] | None = None,
    profile: str | None = None,
    time_limit: float | None = None,
    certify: bool = False,
    force: bool = False,
) -> "pa.Table":
    """Solve the cells of a spec that are not done, write the report, and return what `load_results` would.

    The spec is a file, a bundled name, or a dict with a file's keys. A dict's paths start from the current
    folder, and its plug-ins may be functions. The other arguments are the options of `mdrsp sweep`.
    Bad input raises InputError. A failed cell gives a warning, and its row has the error.
    """
    content = spec if isinstance(spec, Mapping) else None
    if content is not None and out is None:
        raise InputError("a spec that is a dict needs out, the directory for the results")
    source = "spec" if isinstance(spec, Mapping) else os.fspath(spec)
    out, cluster = (None if path is None else os.fspath(path) for path in (out, cluster))
    request = Request(source, out, workers, scheduler, profile, time_limit, cluster, certify, force)
    plan = request.plan(Display(), content)
    with tempfile.TemporaryDirectory(prefix="mdrsp-") as folder:
        orders = Path(folder, "sweep.pickle")
        orders.write_bytes(pickle.dumps((request, plan)))
        status, last_line = _run(orders)
    if status == _BAD_INPUT:
        raise InputError(last_line)
    if status not in (0, _FAILED_CELLS):
        raise RuntimeError(f"the sweep stopped, and the same call resumes it. It last said: {last_line}")
    if status == _FAILED_CELLS:
        warnings.warn(f"some cells in {request.directory} failed: see the column error", stacklevel=2)
    return load_results(request.directory)


def _run(orders: Path) -> tuple[int, str]:
    """Pass its lines on, since a notebook shows only what goes through `sys.stderr`."""
    command = python_module(
        "flows.services.tether", _GRACE_SECONDS, orders.parent, *python_module(__name__, orders)
    )
    pipe, line = subprocess.PIPE, ""
    plain = os.environ | {"TTY_COMPATIBLE": "0"}  # Jupyter sets FORCE_COLOR, which would bring a progress bar
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, env=plain, start_new_session=True
    ) as child:
        assert child.stdin and child.stdout
        try:
            for output in child.stdout:
                say(line := output.decode(errors="replace").rstrip())
        finally:
            child.stdin.close()
            child.stdout.read()
            child.wait()
    return child.returncode, line


def _main(orders: Path) -> int:
    import typer

    from mdrsp.commands.sweep import run_sweep

    try:
        outcome = run_sweep(*pickle.loads(orders.read_bytes()))
    except InputError as error:
        say(" ".join(str(error).splitlines()))
        return _BAD_INPUT
    except typer.Exit as interrupted:
        return interrupted.exit_code
    say(outcome.summary)
    return _FAILED_CELLS if outcome.failed else 0


if __name__ == "__main__":
    sys.exit(_main(Path(sys.argv[1])))
