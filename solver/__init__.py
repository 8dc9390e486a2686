"""Instance -> Result. numba, HiGHS and SCIP load on the first call of `solve` or `warm_up`."""

from solver.api import solve, warm_up
from solver.plugins.calls import PluginError
from solver.plugins.cut import Cut
from solver.plugins.point import Point
from solver.polytope.checking import check_separator
from solver.profiles import Profile
from solver.result import Progress, Result

__all__ = [
    "Cut",
    "PluginError",
    "Point",
    "Profile",
    "Progress",
    "Result",
    "check_separator",
    "solve",
    "warm_up",
]
