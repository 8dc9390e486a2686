"""The Dask task: one attempt at a cell. The scheduler imports this, so it loads no Prefect."""

from distributed import get_worker

from flows.failures import describe
from flows.planning.plan import Job
from flows.worker.host import provenance
from flows.worker.messages import Finished
from flows.worker.plugin import SweepPlugin
from reports import Record


def attempt_cell(sweep: str, key: str, job: Job) -> None:
    """Generate and solve the cell as two Prefect tasks, and tell the driver the outcome."""
    from flows.worker.tasks import Attempt, SolveFailed

    plugin = get_worker().plugins.get(sweep)
    if not isinstance(plugin, SweepPlugin):  # the worker is closing
        return
    # Dask runs a dead worker's task again from its old start. The driver resubmits it, from its checkpoint.
    if not plugin.claim(key):
        return
    with plugin.busy:
        try:
            record = Attempt(key, job, plugin).run()
        except SolveFailed as failure:
            record = failure.record
        except Exception as error:
            record = Record(cell=job.cell, status="failed", error=describe(error), **provenance())
    if record is not None:
        plugin.send(Finished(key, record)).result()
