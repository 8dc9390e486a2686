"""The verifier as the solver's opponent: damage is refused, or leaves only a claim that is true."""

import copy
import gzip
import json
import math
import random
import re
from collections import Counter
from dataclasses import replace

import pytest

import instances
from instances import InputError, Instance, Solution, limits
from instances.checking.verifier import cuts
from tests.certificates.proving import BARE, WEAK, certified, verify_document, with_a_tree
from tests.solver.brute_force import brute_force
from tests.solver.tiny import KINDS, tiny


def closings(document):
    return [step["close"] for step in document["steps"] if "close" in step]


def first_cut(document, family):
    return next(cut for cut in document["cuts"] if cut[0] == family)


def change_a_dual(document):
    closings(document)[0]["degrees"][-1] += 2**60


def negate_a_weight(document):
    closings(document)[0]["weights"][0] *= -1


def turn_a_branch_round(document):
    closings(document)[0]["cases"][0] = -1


def drop_the_last_leaf(document):
    document["steps"].pop()


def drop_a_branch(document):
    document["steps"].remove(next(step for step in document["steps"] if "branch" in step))


def add_a_leaf(document):
    document["steps"].append(document["steps"][-1])


def drop_a_tooth(document):
    next(cut for cut in document["cuts"] if cut[0] == "comb" and cut[2])[2].pop()


def put_a_depot_inside(document):
    first_cut(document, "sec")[2] = "0 " + first_cut(document, "sec")[2]


def give_a_row_of_its_own(document):
    document["cuts"][0] = ["row", [[1, 0, 0, 5]], -1]


def claim_a_cheaper_solution(document):
    document["upper"] = document["lower"] = document["upper"] * (1 - 1e-13)


def claim_a_higher_bound(document):
    document["lower"] = document["upper"] * 1.001


def deny_that_there_is_a_solution(document):
    document.update(lower=1e9, upper=None, rings=None, assignments=None)


def raise_the_bound_without_a_solution(document):
    document.update(lower=document["upper"] * 1.001, upper=None, rings=None, assignments=None)


def leave_a_customer_out(document):
    document["rings"][0].pop()


def pass_a_customer_off_as_a_depot(document):
    document["sites"].reverse()


def invent_a_discount(document):
    document["reductions"] = [["discount", *[5.0] * 20]]


DAMAGE = {
    change_a_dual: r"step \d+: its bound falls .* short",
    negate_a_weight: r"step \d+: -\d+ is not a weight",
    turn_a_branch_round: r"step \d+: -1 is not a weight",
    drop_the_last_leaf: r"1 case\(s\) still open",
    drop_a_branch: r"step \d+: 'cases' must be a list of",
    add_a_leaf: r"step \d+: no case is open",
    drop_a_tooth: r"cut \d+: comb: it has an even number of teeth",
    put_a_depot_inside: r"cut \d+: sec: a depot is inside",
    give_a_row_of_its_own: r'cut 0: "row" is none of pair',
    claim_a_cheaper_solution: r"the solution: it costs .* and not the claimed",
    claim_a_higher_bound: "the solution: it costs less than the claimed bound",
    deny_that_there_is_a_solution: "the claim: a spoke from each customer to a depot costs less",
    raise_the_bound_without_a_solution: r"step \d+: its bound falls",
    leave_a_customer_out: "the solution: ",
    pass_a_customer_off_as_a_depot: "the sites: they do not start with",
    invent_a_discount: r"step \d+: its bound falls",
}


@pytest.mark.parametrize("damage", DAMAGE, ids=lambda damage: damage.__name__)
def test_damage_is_refused_at_its_step(damage):
    instance, document = with_a_tree()
    assert verify_document(instance, document).optimal
    damage(document)
    proof = verify_document(instance, document)
    assert (bool(proof), proof.optimal, proof.lower, proof.upper) == (False, False, 0, math.inf)
    assert re.search(DAMAGE[damage], proof.fault), proof.fault


def test_a_lower_claim_gives_only_that_bound():
    instance, document = with_a_tree()
    proof = verify_document(instance, document | {"lower": 100.5})
    assert (proof.valid, proof.optimal, proof.lower) == (True, False, 100.5)


def test_a_bound_without_a_solution_does_not_make_the_instance_infeasible():
    required = Instance.from_costs([[0, 7], [7, 0]], [[0, 0], [1, 0]], 1, require=["1"])
    for instance, document in (with_a_tree(), (required, json.loads(certified(required).certificate))):
        proof = verify_document(instance, document | dict.fromkeys(("upper", "rings", "assignments")))
        assert (proof.valid, proof.lower, proof.upper) == (True, document["lower"], math.inf)


def test_another_instance_is_refused_even_where_the_solution_costs_the_same():
    instance, document = with_a_tree()
    routing, assignment = instance.routing_cost, instance.assignment_cost.copy()
    _, one, other, *_ = max(document["rings"], key=len)
    assignment[instance.ids.index(one), instance.ids.index(other)] = 0
    assert "its bound falls" in verify_document(replace(instance, assignment_cost=assignment), document).fault
    smaller = Instance.from_costs(routing[:-1, :-1], assignment[:-1, :-1], 3)
    assert "not those of this instance" in verify_document(smaller, document).fault


def places(value):
    for key, item in enumerate(value) if isinstance(value, list) else value.items():
        yield value, key
        if isinstance(item, list | dict):
            yield from places(item)


def mutate(rng, document):
    holder, key = rng.choice(
        list(places(document[rng.choice(["cuts", "steps", "steps"])])) or [(document, "cuts")]
    )
    old = holder[key]
    if rng.random() < 0.1:
        holder[key] = rng.choice([None, True, 0.5, "", "x", "1-", "9 2", [], {}, [[]], -1, 10**50])
    elif type(old) is int:
        holder[key] = rng.choice([old + 1, old - 1, 2 * old, old // 2, -old, 0])
    elif isinstance(old, str):
        holder[key] = " ".join(str(k) for k in range(12) if rng.random() < 0.3)
    elif isinstance(holder, list):
        holder[key : key + 1] = rng.choice(
            [[], [old, copy.deepcopy(old)], [copy.deepcopy(rng.choice(holder))]]
        )


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_no_mutation_proves_a_bound_above_the_optimum(kind):
    """Each claims just above the optimum, with a dearer solution that lets the claim reach the steps."""
    rng, seen = random.Random(kind.__name__), Counter()
    for seed in range(5, 12):
        instance = tiny(kind, seed)
        optimum, content = brute_force(instance), certified(instance, rng.choice([BARE, WEAK])).certificate
        no_rings = Solution((), dict.fromkeys(instance.customer_ids, instance.depot_ids[0]))
        dearer = {"rings": [], "assignments": dict(no_rings.assignments)}
        dearer["upper"] = instances.check(instance, no_rings).cost
        for turn in range(40):
            document = json.loads(content)
            if turn % 4:
                document |= rng.choice([dearer, dict.fromkeys(dearer)])
                document["lower"] = optimum * (1 + rng.choice([1e-13, 1e-6, 0.01])) + 1e-300
            for _ in range(turn % 3):
                mutate(rng, document)
            try:
                proof = verify_document(instance, document)
            except InputError:
                continue
            assert proof.lower <= optimum * (1 + 1e-14), (seed, turn)
            seen["valid" if proof else "short" if "bound falls" in proof.fault else "refused"] += 1
    assert min(seen["valid"], seen["short"], seen["refused"]) > 10


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not valid JSON"),
        (b"\xff\xfe{\0}\0", "not in UTF-8"),
        (b'{"format": 1, "steps": [{"close": ', "may have been cut short"),
        (b"[1]", "must be a JSON object"),
        (b'{"format": 5}', "has format 5, and this mdrsp reads up to format 4"),
        (b'{"format": 1, "rings": [], "assignments": {}}', "not a certificate.* no 'lower'"),
        (b'{"lower": 1, "lower": 2}', "appears twice"),
        (b"[" * 100_000, "nested deeper than the limit"),
        (gzip.compress(b'{"format": 1}' * 100)[:-9], "truncated"),
    ],
    ids=range(9),
)
def test_what_is_no_certificate_is_bad_input(tmp_path, content, message):
    (tmp_path / "c.json").write_bytes(content)
    with pytest.raises(InputError, match=rf"c\.json: .*{message}"):
        instances.verify(with_a_tree()[0], tmp_path / "c.json")


@pytest.mark.parametrize("claim", [math.nan, math.inf, "1", None, True, 10**400])
def test_a_claim_must_be_a_finite_number(claim):
    instance, document = with_a_tree()
    with pytest.raises(InputError, match="'lower' must be a finite number"):
        verify_document(instance, document | {"lower": claim})


@pytest.mark.parametrize("limit", ["BYTES", "VALUES", "CONTAINERS"])
def test_a_packed_file_is_held_to_the_limits(tmp_path, monkeypatch, limit):
    instance, document = with_a_tree()
    (tmp_path / "c.gz").write_bytes(gzip.compress(json.dumps(document).encode()))
    sources = tmp_path / "c.gz", (tmp_path / "c.gz").read_bytes()
    assert all(instances.verify(instance, source) for source in sources)
    monkeypatch.setattr(limits, f"MAX_CERTIFICATE_{limit}", 50)
    for source in sources:
        with pytest.raises(InputError, match="than the limit"):
            instances.verify(instance, source)


def test_short_witnesses_may_not_make_endless_rows(monkeypatch):
    monkeypatch.setattr(cuts, "_MOST_JOINS", 2)
    assert re.match(r"cut \d+: .*than the limit", verify_document(*with_a_tree()).fault)


def test_branches_may_not_nest_without_end():
    instance, document = with_a_tree()
    proof = verify_document(instance, document | {"steps": [{"branch": ["edge", 5, 6]}] * 2000})
    assert proof.fault == "step 1000: branches nest deeper than 1,000"
