"""Python runs this as each process of the tests starts, since conftest.py puts this folder on PYTHONPATH.

The tests start dozens of processes that import Prefect. By default, two fifths of the time to do that and
exit goes to the garbage collector, which walks the same long-lived objects again and again.
"""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # more would save little time, and hold garbage for longer

gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
atexit.register(gc.freeze)
