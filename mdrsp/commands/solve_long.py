"""What `--keep`, `--workers`, `--scheduler` and `--cluster` add to a solve."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flows.failures import salvage
from flows.services.cluster import check_choice
from instances import InputError, Instance, Solution
from mdrsp.commands.solve_progress import note

if TYPE_CHECKING:
    from solver import Profile, Progress, Result


@dataclass(frozen=True)
class LongOptions:
    """As on the command line."""

    keep: Path | None
    workers: int | None
    scheduler: str | None
    cluster: str | None

    def __post_init__(self) -> None:
        check_choice(self.workers, self.scheduler, self.cluster)

    @property
    def is_shared(self) -> bool:
        """Whether any other process may help."""
        return (self.workers or 1) > 1 or self.scheduler is not None or self.cluster is not None


class Attempt:
    """One run of the solver. The directory and the cluster are checked at once, and end with the stack."""

    def __init__(
        self,
        stack: ExitStack,
        options: LongOptions,
        instance: Instance,
        profile: "Profile",
        time_limit: float,
    ) -> None:
        self._instance, self._profile, self._time_limit = instance, profile, time_limit
        self._kept = self._start_team = None
        if profile.base == "paper" and options.is_shared:
            raise InputError("profile 'paper' is one SCIP tree on one core; use 'fast' with several workers")
        if keep := options.keep and options.keep.expanduser():
            from flows.single.kept import open_kept

            self._kept = stack.enter_context(open_kept(keep, instance, profile, time_limit, note))
            if profile.base == "paper":
                note("profile 'paper' is one SCIP tree, so --keep stores only its solution and its bound")
        if options.is_shared:
            from flows.single.workers import open_team

            cluster = options.workers, options.scheduler, options.cluster, keep and keep / "logs"
            self._start_team = stack.enter_context(open_team(instance, *cluster, note))

    def solve(
        self,
        gap: float,
        start: Solution | None,
        certify: bool,
        relaxation: bool,
        on_progress: Callable[["Progress"], None],
    ) -> "Result":
        """What this attempt reaches, unless an earlier one has left nothing to do."""
        import solver

        kept, options = (
            self._kept,
            dict[str, Any](start=start, on_progress=on_progress, relaxation=relaxation),
        )
        if kept and (finished := kept.finished(certify)):
            self._kept = None
            return finished
        if kept:
            options |= {"start": kept.start(start), "on_checkpoint": kept.put, "_keeper": kept.keeper}
        if kept and (earlier := kept.earlier):
            seconds, bound = earlier.seconds or 0.0, earlier.bound or 0.0
            options["on_progress"] = lambda now: on_progress(
                replace(now, seconds=seconds + now.seconds, bound=max(bound, now.bound))
            )
        options |= {"profile": self._profile, "time_limit": self._time_limit, "gap": gap, "certify": certify}
        try:
            return solver.solve(self._instance, _team=self._start_team and self._start_team(), **options)
        except Exception as error:
            if isinstance(error, solver.PluginError) and not hasattr(
                error, "result"
            ):  # at the first solution
                raise InputError(str(error)) from None
            return salvage(error)

    def in_all(self, result: "Result") -> "Result":
        """Store the result, and return it with the time, the counts and the bound of all attempts."""
        return self._kept.put(result) if self._kept else result
