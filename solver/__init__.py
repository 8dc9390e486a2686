"""Instance -> Result. numba, HiGHS and SCIP load on the first call of `solve` or `warm_up`."""

from solver.api import solve, warm_up
from solver.profiles import Profile
from solver.result import Progress, Result

__all__ = ["Profile", "Progress", "Result", "solve", "warm_up"]
