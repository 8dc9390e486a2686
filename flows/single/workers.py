"""The cluster of one solve, which is started only when the solve turns out to be long."""

import shutil
import tempfile
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from flows.services.cluster import Cluster, LocalCluster, OutsideCluster
from flows.sharing.team import DaskTeam
from instances import Instance

if TYPE_CHECKING:
    from distributed import Client

_BATCH_LOGS = Path("mdrsp-logs")
"""Jobs read their key from the logs' folder, so that cannot be a temporary one of this machine."""
_ALL_WORKERS = 10**9


class _Source:
    """`close` may come from another thread, at any time."""

    def __init__(self, start: Callable[[], Cluster], note: Callable[[str], None]) -> None:
        self._start, self._note, self._lock = start, note, threading.Lock()
        self._cluster: Cluster | None = None
        self._client: Client | None = None
        self._is_closed = self._has_looked = False

    def connect(self) -> "Client | None":
        with self._lock:
            if self._is_closed or self._client:
                return self._client
            self._cluster = self._start()
        self._client = self._cluster.connect()
        return self._client

    def offered(self, client: "Client", present: Collection[str]) -> Collection[str]:
        assert self._cluster
        self._cluster.provide_for(_ALL_WORKERS, client)
        if not (present or self._has_looked) and self._cluster.waiting_note:
            self._note(f"solving here meanwhile. {self._cluster.waiting_note}")
        self._has_looked = True
        return present

    def lost(self) -> str:
        assert self._cluster
        return str(self._cluster.last_words() or f"lost the Dask scheduler at {self._cluster.address}")

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        if self._client:
            with suppress(Exception):
                self._client.close(timeout=1)
        if self._cluster:
            self._cluster.close()


@contextmanager
def open_team(
    instance: Instance,
    workers: int | None,
    scheduler: str | None,
    cluster: str | None,
    logs: Path | None,
    note: Callable[[str], None],
) -> Iterator[Callable[[], DaskTeam]]:
    """Check what can be checked at once. The function that it gives starts the team's clock."""
    with ExitStack() as stack:
        if scheduler:
            source = stack.enter_context(closing(_Source(partial(OutsideCluster, scheduler), note)))
            source.connect()
        elif cluster:
            source = stack.enter_context(closing(_Source(_batch(cluster, logs or _BATCH_LOGS, note), note)))
        else:
            if logs is None:
                stack.callback(shutil.rmtree, logs := Path(tempfile.mkdtemp(prefix="mdrsp-")), True)
            start = partial(LocalCluster, (workers or 1) - 1, logs, for_one_solve=True)
            source = stack.enter_context(closing(_Source(start, note)))
        yield lambda: stack.enter_context(closing(DaskTeam(instance, source, note, workers is not None)))


def _batch(path: str, logs: Path, note: Callable[[str], None]) -> Callable[[], Cluster]:
    from flows.services.batch.cluster import BatchCluster, reviewed_file

    return partial(BatchCluster, reviewed_file(path, note), logs.absolute())
