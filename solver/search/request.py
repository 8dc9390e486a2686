"""What the driver asks of a search, and what it gets to supervise."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from instances import Instance, Solution
from solver.base_run import BaseRun
from solver.jit import Ints
from solver.profiles import Profile
from solver.proof.record import Proof
from solver.result import Result
from solver.tree.best_first import Explorer, Forest


@dataclass(frozen=True)
class Request:
    """The validated arguments of a solve, and when it started."""

    instance: Instance
    profile: Profile
    started: float
    time_limit: float
    gap: float
    start: Solution | None
    certify: bool
    logs_root: bool = False


@dataclass(frozen=True, eq=False)
class Search:
    """A run that is ready to start. Only this translates between its numbers and the instance's ids."""

    run: BaseRun
    stages: Callable[[list[Proof], Explorer], None]
    """Solves until the run stops, and keeps its proofs in the list."""
    forest: Callable[[Proof | None], Forest]
    """New trees in the run's present units, which write into this proof."""
    incumbent: Callable[[], tuple[Solution, float] | None]
    """With its real cost."""
    order: Ints
    """The instance's number for each of the run's sites."""
    cause: str | None
    """Why there is no solution, if that is plain before any search."""
    no_simple_cause: str
    """What to say if only the search shows that there is none."""
    certificate_form: dict[str, Any]
    """The format of its certificate, and the keys that only this format has."""
    provable_share: float = 1.0
    """Of a proof's bound, that a certificate may claim."""
    write_certificate: Callable[[Result], bytes] | None = None
    """For a search that keeps its proofs itself, in another form."""
