"""The public functions. They check their arguments before numba, HiGHS and SCIP are loaded."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from instances import InputError, Instance, Solution, check
from solver.outside import Keeper, Team
from solver.plugins.calls import check_start
from solver.profiles import Profile, check_certifiable, check_solves, revalidated
from solver.result import Progress, Result

if TYPE_CHECKING:
    from solver.search.state.capture import State


def solve(
    instance: Instance,
    *,
    profile: str | Profile = "fast",
    time_limit: float = 7200.0,
    gap: float = 0.0,
    start: Solution | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_checkpoint: Callable[[Result], None] | None = None,
    certify: bool = False,
    solver_seed: int | None = None,
    relaxation: bool = False,
    _keeper: Keeper | None = None,
    _team: Team | None = None,
) -> Result:
    """Solve an instance to optimality, or until the time limit, the relative gap or Ctrl-C.

    The limit is in seconds of wall time, and leaves out compilation. `start` is a feasible solution to begin
    from. `on_progress` is called in the caller's thread, up to five times a second. Ctrl-C raises nothing:
    the result has status "interrupted". `on_checkpoint` gets the result that Ctrl-C would give: after a
    second, then every 3 s while it improves, and every 10 s while it does not.

    With `certify`, the result's `certificate` proves its bound. `fast`, with any heuristic and settings,
    keeps the proof as it searches. Any other profile runs as it is, and a second search, with its own limit,
    then finds one.

    Each `solver_seed` gives another search for the same optimum, and the default is 0. With `relaxation`, the
    result has the root's last point.

    If HiGHS, SCIP, a kernel or a plug-in fails, its exception is raised with an attribute `result`: the best
    checked solution and the last sound bound, with status "failed".

    The last two arguments are not public. Through them the commands keep a search, and share it.
    """
    profile = revalidated(profile) if isinstance(profile, Profile) else Profile.named(profile)
    if solver_seed is not None:
        profile = replace(profile, solver_seed=solver_seed)
    if certify:
        check_certifiable(profile)
    if not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    if not 0 <= gap < 1:
        raise InputError(f"the gap is a fraction from 0 to below 1, such as 0.01 for 1 %, not {gap}")
    if start is not None and (faults := check(instance, start).faults):
        raise InputError(f"the starting solution does not fit the instance: {'; '.join(faults[:3])}")
    if start is not None:
        check_start(instance, profile.constraints, start)
    check_solves(profile, instance, relaxation)
    warm_up_for(instance)
    from solver.search.driver import drive
    from solver.search.request import Request
    from solver.search.second_search import certified_afterwards

    keeper = _keeper if profile.base == "fast" else None  # the paper's one SCIP tree cannot be stored
    if certify and instance.is_protected:  # its proof can be neither stored nor shared
        keeper = _team = None
    state = _stored_state(keeper, instance, profile, certify) if keeper else None
    # A certifying search would not run SCIP's settings, or another choice of cuts, as they are given.
    at_once = certify and not profile.steers_scip and "cuts" not in profile.settings()
    at_once = state.proof is not None if state else at_once
    certifies = state.certify if state else at_once
    request = Request(instance, profile, time.perf_counter(), time_limit, gap, start, certifies, relaxation)
    result = drive(request, on_progress, on_checkpoint, keeper, _team, state)
    if certify and not at_once:
        return certified_afterwards(instance, result, time_limit, gap, on_progress, _team)
    return result if certify else replace(result, certificate=None)


def _stored_state(keeper: Keeper, instance: Instance, profile: Profile, certify: bool) -> "State | None":
    from solver.search.long_search import lost_tree
    from solver.search.state.tree_file import Unusable, read_tree

    if keeper.tree is None:
        return None
    try:
        state = read_tree(keeper.tree, instance, profile)
    except Unusable as reason:
        keeper.note(lost_tree(str(reason)))
        return None
    if certify and state.proof is None:
        keeper.note("the stored tree has no proof, so a second search follows for the certificate")
    return state


def warm_up_for(instance: Instance) -> None:
    """Only the kernels that this instance needs."""
    from solver.search.compilation import compile_kernels

    if instance.is_protected:
        compile_kernels(protected=True)
    else:
        warm_up(limits=instance.is_limited)


def warm_up(*, limits: bool = False) -> None:
    """Compile the kernels, or load them from the cache. `solve` does this itself, before its clock starts.

    With `limits`, that includes those for ring limits and candidates.
    """
    from solver.search.compilation import compile_kernels

    compile_kernels()
    if limits:
        compile_kernels(limits=True)
