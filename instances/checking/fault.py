"""A fault of a solution."""

from typing import Self


class Fault(str):
    """Its message, which also knows the sites that it is about, so that a sheet's rows can be named."""

    sites: tuple[str, ...]
    ring: int | None
    """The number of the ring that it is about, from 1."""

    def __new__(cls, message: str, *sites: str, ring: int | None = None) -> Self:
        fault = super().__new__(cls, message)
        fault.sites, fault.ring = sites, ring
        return fault
