"""The Parquet store of a sweep, and all that is rendered from it.

Importing this is cheap: pyarrow, matplotlib and Jinja2 load when they are first needed.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reports.store.directory import Contents, Store, load_results
from reports.store.files import StoreError
from reports.store.records import Cell, Record

if TYPE_CHECKING:
    from reports.plots.solution import plot_solution
    from reports.writer import Report, write_report

__all__ = [
    "Cell",
    "Contents",
    "Record",
    "Report",
    "Store",
    "StoreError",
    "load_results",
    "plot_solution",
    "write_report",
]

_LAZY = {
    "plot_solution": "reports.plots.solution",
    "Report": "reports.writer",
    "write_report": "reports.writer",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'reports' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
