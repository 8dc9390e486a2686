"""Small files that stand for much work. What they cost is counted here, and timed in the benchmarks."""

import gzip
import json
import random
import tracemalloc

import numpy as np
import pytest

import instances
from instances import InputError, Instance
from instances.checking.verifier import replay, tree
from instances.checking.verifier.variables import Costs
from instances.readers.raw import json_lists
from tests.certificates import bogus
from tests.certificates.proving import BARE, WEAK, assert_verified, certified, verify_document, with_a_tree
from tests.solver.brute_force import brute_force
from tests.solver.tiny import KINDS, tiny

SITES = 120


@pytest.mark.parametrize("kind", bogus.KINDS, ids=lambda kind: kind.__name__)
def test_what_cannot_be_a_proof_is_refused_before_the_variables_are_listed(monkeypatch, kind):
    tables, prices, priced = Costs.tables, tree.Prices, []
    monkeypatch.setattr(Costs, "tables", lambda self, few: tables(self, few))
    monkeypatch.setattr(tree, "Prices", lambda *arguments: priced.append(1) or prices(*arguments))
    instance, content = bogus.instance(SITES), bogus.certificate(kind, SITES, 20_000)
    tracemalloc.start()
    try:
        assert not instances.verify(instance, content)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(priced) <= 3 and peak < 40e6 + 3 * len(gzip.decompress(content))


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_a_true_proof_passes_the_trial_on_few_links(monkeypatch, kind):
    monkeypatch.setattr(replay, "_TRIAL_ABOVE_SITES", 0)
    for seed in range(6, 12):
        monkeypatch.setattr(replay, "_TRIAL_LINKS", seed % 3)
        instance = tiny(kind, seed)
        assert_verified(instance, certified(instance, (BARE, WEAK)[seed % 2]), brute_force(instance))


def test_a_proof_with_idle_steps_and_unused_cuts_holds():
    instance, document = with_a_tree()
    idle = {"eliminate": bogus.weights(len(instance.ids), degree=0)}
    padded = {"steps": [idle] * 5000 + document["steps"], "cuts": document["cuts"] * 100}
    assert verify_document(instance, document | padded).optimal


def test_what_one_case_eliminates_is_there_again_for_the_next():
    """The ring costs 2 and the spoke 10. Only the case without the ring may eliminate it."""
    instance = Instance.from_costs([[0, 1], [1, 0]], [[0, 0], [10, 0]], 1)
    weights = {"exponent": 0, "degrees": [0, -5], "cuts": "", "weights": []}
    no_ring = [{action: weights | {"cases": [20]}} for action in ("eliminate", "close")]
    steps = [{"branch": ["use", 0, 1]}, *no_ring, {"close": weights | {"cases": [0]}}]
    document = bogus.head(2) | {"sites": list(instance.ids), "lower": 10, "steps": steps}
    assert verify_document(instance, document).fault.startswith("step 3: its bound falls")


def test_long_lists_are_split_as_json_reads_them(monkeypatch):
    rng = random.Random(0)

    def value(depth):
        if depth == 0 or rng.random() < 0.4:
            return rng.choice([1, None, "".join(rng.choices('\\\\"[]{},:é', k=rng.randrange(6)))])
        items = [value(depth - 1) for _ in range(rng.randrange(4))]
        return items if rng.random() < 0.5 else {f'"{k}:': item for k, item in enumerate(items)}

    for _ in range(300):
        monkeypatch.setattr(json_lists, "_PIECE", rng.randrange(2, 40))
        whole = {key: value(3) for key in rng.sample(["cuts", "steps", "a", 'b"cuts'], 3)}
        content = json.dumps(whole, indent=rng.choice([None, 1])).replace("steps", "\\u0073teps").encode()
        found = json_lists.parse_around_lists(content, ("cuts", "steps"))
        for key in {"cuts", "steps"} & {key for key in whole if isinstance(whole[key], list)}:
            assert isinstance(found[key], json_lists.JsonList)
            found[key] = [json_lists.parse_item(text) for text in found[key]]
        assert found == whole


@pytest.mark.parametrize("place", ["cuts", "steps", "note"])
def test_no_piece_may_be_parsed_into_much_memory(place):
    instance, document = with_a_tree()
    document[place] = [np.zeros(1_100_000, int).tolist(), *document.get(place, [])]
    with pytest.raises(InputError, match="more values in one piece than the limit"):
        verify_document(instance, document)
