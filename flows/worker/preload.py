"""Imported by the process that local workers are forked from, so that they load and compile only once."""

from importlib import import_module

from flows.quick_imports import without_collecting
from flows.worker.preparation import prepare

with without_collecting():
    import_module("flows.worker.attempt")
prepare()
with without_collecting():  # what each worker would otherwise load for its first cell
    import_module("flows.deployments")
    import_module("solver.search.driver")
    import_module("solver.search.long_search")
