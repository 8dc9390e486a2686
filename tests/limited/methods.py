"""Profiles that force each exact method under limits."""

from tests.solver.profiles import BARE, FAST

METHODS = (
    FAST.variant("default", limit_settings={"first_steps": 50}),
    BARE.variant("links", limit_settings={"most_labels": 0}),
    BARE.variant("priced", limit_settings={"most_listed": 0, "remembered": 1}),
    BARE.variant("listed"),
)


def helped(method):
    """Without any heuristic, a tree can take minutes from 20 customers on."""
    return method.variant(method.name, heuristic="local_search", limit_settings={"first_steps": 1})
