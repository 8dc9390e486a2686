import itertools
import math

import numpy as np
import pytest

from instances import Instance, Solution, check

PRIMES = [2, 3, 5, 7, 11]
ROUTING = np.outer(PRIMES, PRIMES)  # products, so that the order of a ring changes its cost
ASSIGNMENT = np.arange(25).reshape(5, 5) * 100
INSTANCE = Instance("tiny", ("P", "Q"), ("a", "b", "c"), ROUTING, ASSIGNMENT)


def verdict(rings, **assignments):
    return check(INSTANCE, Solution([tuple(ring) for ring in rings], assignments))


@pytest.mark.parametrize(
    ("rings", "assignments", "routing", "assignment"),
    [
        (["Pabc"], {}, 10 + 35 + 77 + 22, 0),
        (["Pbac"], {}, 14 + 35 + 55 + 22, 0),
        (["Pa"], {"b": "a", "c": "Q"}, 2 * 10, 1700 + 2100),
        (["Pa", "Qcb"], {}, 2 * 10 + 33 + 77 + 21, 0),
        ([], {"a": "P", "b": "P", "c": "Q"}, 0, 1000 + 1500 + 2100),
    ],
)
def test_feasible_solutions_and_their_costs(rings, assignments, routing, assignment):
    result = verdict(rings, **assignments)
    assert result and result.feasible and result.faults == ()
    assert (result.routing_cost, result.assignment_cost, result.cost) == (
        routing,
        assignment,
        routing + assignment,
    )


@pytest.mark.parametrize(
    ("rings", "assignments", "fault"),
    [
        (["Pabc", ""], {}, "ring 2 is empty"),
        (["Pabcz"], {}, "ring 1 visits 'z', which is not a site"),
        (["abc"], {}, "ring 1 has no depot"),
        (["PaQbc"], {}, "more than one depot: 'P', 'Q'"),
        (["PabcP"], {}, "lists its depot 'P' more than once"),
        (["aPbc"], {}, "does not start with its depot 'P'"),
        (["Pabc", "Q"], {}, "ring 2 has no customer"),
        (["Pa", "Pbc"], {}, "depot 'P' is on 2 rings"),
        (["Pabca"], {}, "customer 'a' is visited 2 times"),
        (["Pabc", "Qa"], {}, "customer 'a' is visited 2 times"),
        (["Pab"], {}, "customer 'c' is neither on a ring nor assigned"),
        (["Pabc"], {"c": "a"}, "customer 'c' is both on a ring and assigned"),
        (["Pabc"], {"Q": "a"}, "depot 'Q' is assigned"),
        (["Pabc"], {"z": "a"}, "'z' is assigned to 'a', but is not a site"),
        (["Pab"], {"c": "z"}, "assigned to 'z', which is not a site"),
        (["Pab"], {"c": "c"}, "neither a depot nor on a ring"),
        (["Pa"], {"b": "a", "c": "b"}, "customer 'c' is assigned to 'b', which is neither"),
    ],
)
def test_each_fault_is_named_alone(rings, assignments, fault):
    result = verdict(rings, **assignments)
    assert not result and len(result.faults) == 1 and fault in result.faults[0]


def test_all_faults_are_named_together():
    assert len(verdict(["az"], b="c").faults) == 4


def test_exactly_the_solutions_of_the_definition_pass():
    sequences = [p for size in range(4) for p in itertools.product("abc", repeat=size)]
    passed = 0
    for first, second in itertools.product(sequences, repeat=2):
        rings = [(depot, *stops) for depot, stops in (("P", first), ("Q", second)) if stops]
        rest = [customer for customer in "abc" if customer not in first + second]
        for servers in itertools.product("PQabc", repeat=len(rest)):
            passed += verdict(rings, **dict(zip(rest, servers, strict=True))).feasible
    # Order k customers, cut the order in two, and give each other customer one of k + 2 servers.
    assert passed == sum(math.perm(3, k) * (k + 1) * (k + 2) ** (3 - k) for k in range(4))
