"""All that the search knows of a cut family. No stage knows one by name."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any


class Stage(Flag):
    """Where a family is separated. The first four are parts of a round of the rough root, in order."""

    FIRST = auto()
    """Cheap families, from the first round on."""
    DEPOTS = auto()
    """Once those have stalled."""
    LABELS = auto()
    """Once the LP has labels. The simplex method would put those anywhere, and each round only move them."""
    ODD = auto()
    """In a round in which the others have found little."""
    SIMPLEX = auto()
    """At the simplex method's points: in the exact root and in every tree."""
    LATE = auto()
    """Only in our own tree, whose first node has rounds of them until they stall. A short solve has none."""


@dataclass(frozen=True)
class Family:
    """A kind of inequality that every solution meets."""

    name: str
    file: str
    """The module in this folder whose `separate(point)` returns the words of the violated inequalities."""
    stages: Stage
    witnesses: tuple[str, ...]
    """The names under which the verifier knows its cuts. Without any, a certifying search leaves it out."""
    on_in: tuple[str, ...] = ()
    """The base profiles that use it."""
    off_in: tuple[str, ...] = ()
    """Those whose variants may turn it on."""
    rules_out: str | None = None
    """Whole points that are no solutions. One of the families that rule them out must stay on."""
    stands_in_for: str | None = None
    """A cheaper family that leaves it nothing to find. It runs only while that one is off."""
    is_costly: bool = False
    """Each time that it finds nothing, it rests a round longer. So no whole point may need it."""
    comes_with_columns: bool = False
    """Whether its module has `for_columns(ids, m, n)`, the cuts that new variables bring into an LP."""
    function: Callable[[Any], Any] | None = None
    """That of a user's plug-in, in place of a file."""

    def separate(self, point: Any) -> Any:
        """The words of the inequalities that the point violates."""
        return (self.function or self.separator.separate)(point)

    @cached_property
    def separator(self) -> ModuleType:
        """Its module, which is loaded on first use."""
        return import_module(f"{__package__}.{self.file}")
