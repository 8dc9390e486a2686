"""The Prefect server's process.

    python -m flows.services.server_process DESCRIPTOR lasting|temporary

Prefect's migrations take as long as the rest of its start, and one that is killed half way leaves a database
that never opens again. So they run once, on a scratch file, and servers start from copies of the outcome.
A sweep's own server works on a private copy, so that sweeps side by side share nothing.
"""

import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path

from flows.quick_imports import without_collecting
from flows.services.process import SCRATCH_VARIABLE, python_module
from flows.services.server import prefect_home

# The names under which a user may have chosen a database, in the order that Prefect tries them.
_DATABASE = "PREFECT_SERVER_DATABASE_CONNECTION_URL"
_DATABASE_ALIAS = "PREFECT_API_DATABASE_CONNECTION_URL"

# Nobody can look at a temporary server, so it keeps no history of events and runs no automations.
_TEMPORARY = {
    "PREFECT_API_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
}


def main(descriptor: int, lasting: bool) -> None:
    """Serve the API on a listening socket."""
    scratch = Path(os.environ[SCRATCH_VARIABLE])
    if not lasting:
        database = scratch / "prefect.db"
        shutil.copyfile(_empty_database(scratch), database)
        os.environ.update(_TEMPORARY | _database_setting(database))
    elif not (prefect_home() / "prefect.db").exists():
        _install(_empty_database(scratch), prefect_home() / "prefect.db")

    with without_collecting():
        import uvicorn
        from prefect.server.api.server import create_app
    with without_collecting():  # it runs a collection, which now has little to look at
        app = create_app(ephemeral=not lasting, final=True)
    uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([socket.socket(fileno=descriptor)])


def _empty_database(scratch: Path) -> Path:
    kept = prefect_home() / "mdrsp" / f"empty-{version('prefect')}.db"
    if _is_intact(kept):
        return kept
    fresh = scratch / "empty.db"
    upgrade = python_module("prefect", "server", "database", "upgrade", "--yes")
    subprocess.run(upgrade, env=os.environ | _database_setting(fresh), check=True)
    with closing(sqlite3.connect(fresh)) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")  # folds the write-ahead log into the one file
    with suppress(OSError):  # with a read-only home, every start is a first start
        _install(fresh, kept)
    return fresh


def _is_intact(database: Path) -> bool:
    try:
        with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as connection:
            migrated = connection.execute("SELECT version_num FROM alembic_version").fetchone()
            return bool(migrated) and connection.execute("PRAGMA quick_check").fetchone() == ("ok",)
    except sqlite3.Error:
        return False


def _install(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        shutil.copyfile(source, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _database_setting(path: Path) -> dict[str, str]:
    return dict.fromkeys((_DATABASE, _DATABASE_ALIAS), f"sqlite+aiosqlite:///{path}")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "lasting")
