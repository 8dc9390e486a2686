"""How large an instance may be."""

from instances.errors import InputError

MAX_SITES = 3000
"""Depots plus customers. The cost matrices, and the solver's memory, grow with its square."""

MAX_COST = 1e100
"""Far above any real cost, and low enough that no sum or product of two costs overflows."""


def check_site_count(count: int) -> None:
    """Refuse an instance that is too large. Call it before allocating a matrix."""
    if count > MAX_SITES:
        raise InputError(f"{count:,} sites are more than the limit of {MAX_SITES:,}")
