"""A nanny's preload script: its worker is forked, as local ones are, so a restart loads nothing again."""

import multiprocessing.forkserver
import sys
import tempfile

import dask


def dask_setup(nanny):
    if sys.platform == "linux" and len(tempfile.gettempdir()) <= 70:  # a socket's path is short
        dask.config.set({"distributed.worker.multiprocessing-method": "forkserver"})
        multiprocessing.set_forkserver_preload(["flows.worker.preload"])
        multiprocessing.forkserver.ensure_running()
