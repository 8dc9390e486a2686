"""Lists of integers in kernels. numba's own conversions take long to compile."""

import numpy as np

from solver.jit import Flags, Ints, subroutine

Words = list[int]


@subroutine
def new_words() -> Words:
    """An empty list of integers, for a kernel to fill."""
    return [np.int64(0) for _ in range(0)]  # type: ignore[misc]


@subroutine
def members(inside: Flags) -> Ints:
    """The sites whose flag is set."""
    sites = np.empty(len(inside), np.int64)
    count = 0
    for site in range(len(inside)):
        sites[count] = site
        count += inside[site]
    return sites[:count]


@subroutine
def packed(out: Words) -> Ints:
    """The words as an array, which Python receives much faster than a list."""
    words = np.empty(len(out), np.int64)
    for at in range(len(out)):
        words[at] = out[at]
    return words
