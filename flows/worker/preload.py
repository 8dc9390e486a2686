"""Imported by the process that local workers are forked from, so that they load and compile only once."""

from importlib import import_module

from flows.garbage import loading
from flows.worker.preparation import prepare

with loading():
    import_module("flows.worker.attempt")
prepare()
with loading():  # what each worker would otherwise load for its first cell
    import_module("flows.deployments")
    import_module("solver.search.driver")
