"""What a solve returns, and what it reports on the way."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from instances import Solution
from solver.plugins.point import Point

Status = Literal["optimal", "gap_limit", "time_limit", "interrupted", "failed", "infeasible"]

SOLUTION_FORMAT = 1
ROOT_POINT_FORMAT = 1


def relative_gap(objective: float, bound: float) -> float:
    """The share of the objective that the bound leaves open, from 0 to 1."""
    if objective == math.inf:
        return 1.0
    return max(0.0, (objective - bound) / objective) if objective > 0 else 0.0


@dataclass(frozen=True)
class Progress:
    """The incumbent's cost and the bound, some seconds into a solve. With none, the cost is infinite."""

    seconds: float
    objective: float
    bound: float

    @property
    def gap(self) -> float:
        """(objective − bound) / objective."""
        return relative_gap(self.objective, self.bound)


@dataclass(frozen=True, repr=False)
class RootPoint:
    """Where the root ended: its bound, its LP's last point, and its cuts."""

    bound: float
    point: Point
    """The optimal solution itself, if the root closed the gap."""
    cuts: Mapping[str, int]
    """Those that the root added, by family."""
    tight_cuts: tuple[Mapping[str, Any], ...]
    """Those that the point meets with equality, as the file has them."""
    is_rough: bool
    """Whether the solve stopped while the point met the rows only approximately."""

    def to_dict(self) -> dict[str, Any]:
        """The file's content, ready for `json.dump`."""
        return {
            "format": ROOT_POINT_FORMAT,
            "bound": self.bound,
            "is_rough": self.is_rough,
            "on_ring": dict(self.point.on_ring),
            "edges": [[*link, value] for link, value in self.point.edges.items()],
            "arcs": [[*link, value] for link, value in self.point.arcs.items()],
            "cuts": dict(self.cuts),
            "tight_cuts": list(self.tight_cuts),
        }

    def __repr__(self) -> str:
        return f"<RootPoint: {'whole' if self.point.is_whole else 'fractional'}, bound {self.bound:.10g}>"


@dataclass(frozen=True, repr=False)
class Result:
    """A checked solution, a valid lower bound, and how they were reached.

    Only where links are forbidden may there be no solution. If none exists, the bound is infinite.
    """

    status: Status
    solution: Solution | None
    objective: float | None
    bound: float
    root_bound: float
    nodes: int
    """Nodes in SCIP's convention: a solve that ends at the root has 1."""
    seconds: float
    cuts: Mapping[str, int]
    """Cuts added, by family. Always holds pair, sec, two_matching and pec."""
    cut_seconds: Mapping[str, float]
    """Time spent separating, by family, and that of each plug-in. It is part of the stages' time."""
    stage_seconds: Mapping[str, float]
    trace: tuple[Progress, ...]
    """Incumbent and bound over time: at most a few hundred points, ending with the result's own."""
    profile: str
    heuristic: str
    """The primal heuristic that ran: local_search, lkh or none."""
    versions: Mapping[str, str]
    """Versions of scip and highs."""
    error: str | None = None
    """What went wrong, if the status is "failed". Such a result is the `result` of the exception."""
    cause: str | None = None
    """Why there is no solution, if the status is "infeasible"."""
    certificate: bytes | None = None
    """The content of a certificate's file, if one was asked for. `instances.verify` checks it."""
    cpu_seconds: float | None = None
    """The processor time of all workers, if several shared the search. `seconds` is always wall time."""
    relaxation: RootPoint | None = None
    """If it was asked for, and the root has solved an LP."""

    def __post_init__(self) -> None:
        if not 0 <= self.root_bound <= self.bound <= (math.inf if self.objective is None else self.objective):
            raise ValueError(
                f"expected 0 ≤ root bound ≤ bound ≤ objective, got {self.root_bound}, {self.bound} "
                f"and {self.objective}"
            )
        if self.status == "optimal" and self.bound != self.objective:
            raise ValueError(f"an open gap is not optimal: bound {self.bound}, objective {self.objective}")

    @property
    def gap(self) -> float | None:
        """(objective − bound) / objective, or None without a solution."""
        return None if self.objective is None else relative_gap(self.objective, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """The solution file's content, ready for `json.dump`."""
        solution, is_infeasible = self.solution, self.status == "infeasible"
        return {
            "format": SOLUTION_FORMAT,
            "status": self.status,
            "objective": self.objective,
            "bound": None if is_infeasible else self.bound,
            "gap": self.gap,
            "root_bound": None if is_infeasible else self.root_bound,
            "nodes": self.nodes,
            "seconds": self.seconds,
            **({} if self.cpu_seconds is None else {"cpu_seconds": self.cpu_seconds}),
            "cuts": dict(self.cuts),
            **(solution.to_dict() if solution else {"rings": None, "assignments": None}),
            **({} if self.error is None else {"error": self.error}),
            **({} if self.cause is None else {"cause": self.cause}),
        }

    def __repr__(self) -> str:
        return f"<Result {self}>"

    def __str__(self) -> str:
        if self.solution is None:
            return f"{self.status}: {self.cause or f'no solution found, bound {self.bound:.10g}'}"
        return (
            f"{self.status}: objective {self.objective:.10g}, bound {self.bound:.10g}, gap {self.gap:.2%}, "
            f"{len(self.solution.rings)} ring(s), {self.nodes} node(s), {self.seconds:.2f} s"
        )
