"""Imported by the process that a solve's local workers are forked from, so that they load only once."""

from importlib import import_module

from flows.compilation import compile_in_turn
from flows.quick_imports import without_collecting

with without_collecting():
    for module in ("distributed", "pyarrow", "flows.sharing.helping", "solver.search.sharing.helper"):
        import_module(module)
    compile_in_turn()
