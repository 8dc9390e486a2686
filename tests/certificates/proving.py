"""Certificates to test with. Weak settings force the trees that the default ones seldom need."""

import json
import time
from functools import cache

import instances
import solver
from solver.search.driver import drive
from solver.search.request import Request
from tests.solver import shapes

FAST = solver.Profile.named("fast")
BARE = FAST.variant("bare", heuristic="none")
WEAK = BARE.variant("weak", cuts=dict.fromkeys(("parity", "comb", "chain", "lone_ring"), False))


def certified(instance, profile=FAST):
    """`solve` would prove a variant of the cuts in a second search, with all of them."""
    solver.warm_up()
    return drive(Request(instance, profile, time.perf_counter(), 120, 0, None, True), None, None)


def assert_verified(instance, result, optimum):
    proof = instances.verify(instance, result.certificate)
    assert proof.fault is None
    assert result.status == "optimal" and proof.optimal
    assert proof.lower <= optimum * (1 + 1e-14) and abs(proof.upper - optimum) <= 1e-9 * optimum
    return proof


def verify_document(instance, document):
    return instances.verify(instance, json.dumps(document).encode())


@cache
def _with_a_tree():
    instance = shapes.non_metric(0, 20).instance()
    return instance, certified(instance, BARE).certificate


def with_a_tree():
    """An instance, and a copy of its certificate's JSON."""
    instance, certificate = _with_a_tree()
    return instance, json.loads(certificate)
