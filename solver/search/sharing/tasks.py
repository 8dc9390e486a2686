"""What travels between the coordinator and a helper, packed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from solver.profiles import Profile
from solver.proof.record import Case
from solver.search.state.capture import State


@dataclass(frozen=True, eq=False)
class Brief:
    """The search that tasks belong to."""

    profile: Profile
    state: State
    """Without nodes."""
    tree: int
    """Its place in the forest."""


@dataclass(frozen=True, eq=False)
class Task:
    """Some nodes, and how long to search below them. At least one is solved."""

    name: str
    """The brief's. A helper unpacks the brief only if that is new to it."""
    brief: bytes
    nodes: list[Any]
    seconds: float
    is_depth_first: bool
    incumbent: Any
    cases: list[Case]
    """Those of the nodes, if there is a proof."""
    proof_size: int


@dataclass(frozen=True, eq=False)
class Answer:
    """With the incumbent, these nodes cover all that the task's did. The counts are the task's own."""

    nodes: list[Any]
    incumbent: Any
    solved: int
    made: int
    work: float
    seconds: float
    """Of processor time."""
    cuts: Mapping[str, int]
    cut_seconds: Mapping[str, float]
    stage_seconds: Mapping[str, float]
    certifying: bool
    cases: list[Case]
    proof_cutoff: float
    proof_growth: int
