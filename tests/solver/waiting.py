"""Real searches that wait for a limit or a signal, so that no test needs the solver to be slow."""

import time
from unittest.mock import patch

from solver.run import Run


def waiting(condition, share=1.0):
    """Within this, a search waits before it records a bound, as long as `condition(run, bound)` holds.

    It records only `share` of each bound, and none for which it waited until it was stopped.
    """
    prove = Run.prove

    def prove_later(run, bound):
        while condition(run, bound):
            if not run.searching:
                return
            time.sleep(0.005)
        prove(run, share * min(bound, run.objective))

    return patch.object(Run, "prove", prove_later)


def endless():
    """The search does all its work, but leaves a gap of 1 %, and waits where it would have ended."""
    return waiting(lambda run, bound: bound >= run.cutoff, share=0.99)


def stuck_at_the_start():
    """The search waits before its first bound, and so before any heuristic."""
    return waiting(lambda run, bound: True)


def limit_after_the_first_bound():
    """A time limit is not reached until there is a bound, however slow the machine is."""
    left = Run.seconds_left.fget
    return patch.object(Run, "seconds_left", property(lambda run: left(run) if run.progress.bound else 0.1))
