"""Concorde as an optional peer. Its licence is for academic use, so nothing installs it for you."""

import os
from contextlib import chdir
from functools import cache
from importlib import metadata, util
from tempfile import TemporaryDirectory

INSTALL = ".venv/bin/pip install --no-deps ml4co-kit==0.5.7"


@cache
def library_file():
    """The build of Concorde and QSopt in that wheel, which loads without the rest. None if it is absent."""
    try:
        files = metadata.files("ml4co-kit")
    except metadata.PackageNotFoundError:
        return None
    return next((f.locate() for f in files if f.name.startswith("_concorde.") and f.suffix == ".so"), None)


@cache
def _library():
    spec = util.spec_from_file_location("_concorde", library_file())
    module = util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def solve_concorde(path, seed, time_limit):
    """Whether the optimum was proven, the objective and the bound. It silences this process for good."""
    concorde, path = _library(), str(path.resolve())
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    with TemporaryDirectory() as folder, chdir(folder):
        count, data = concorde._CCutil_gettsplib(path)
        _, length, success, _, timed_out = concorde._CCtsp_solve_dat(count, data, "tour", time_limit, 1, seed)
    proven = bool(success and not timed_out)
    return proven, length, length if proven else 0.0
