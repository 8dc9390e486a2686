"""Write a proof as a certificate. docs/certificate-format.md gives the format."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from instances import InputError, Instance
from instances.internal import check_limits
from solver.jit import Ints
from solver.model.inequality import DEGREES, terms_of
from solver.model.witness import Witness, as_runs, read_witness
from solver.proof.record import Case, Proof, Step
from solver.result import Result

_RETREAT = 0.75
"""Too large a certificate is tried again with this share of what its tree adds to the root's bound."""


def write_certificate(
    proofs: Sequence[Proof],
    instance: Instance,
    order: Ints,
    result: Result,
    form: dict[str, Any],
    share: float,
) -> bytes:
    """The best of these proofs, with as high a bound as the format's limits allow.

    `order` has the instance's number for each of the solver's sites, and `form` the format with its own keys.
    The file claims this share of the bound.
    """
    solution, ids = result.solution, instance.ids
    proof = max(proofs, key=lambda proof: proof.claim(proof.bound()))
    bound = proof.bound()
    floor = min(bound, proof.root.best.bound)
    head = {
        "upper": result.objective,
        "rings": solution and solution.rings,
        "assignments": solution and dict(solution.assignments),
        "sites": [ids[site] for site in order],
        "reductions": [reduction.witness for reduction in proof.reductions],
    }
    while True:
        writer = _Writer(proof, len(order))
        steps = list(writer.steps(bound))
        fields = {**form, "lower": share * proof.claim(bound), **head}
        content = as_json(fields, {"cuts": list(writer.cuts), "steps": steps})
        try:
            check_limits(content)
            return content
        except InputError:
            if bound == floor:
                raise
            bound = floor if len(steps) < 10 else floor + _RETREAT * (bound - floor)


class _Writer:
    """Numbers the cuts in the order in which the steps need them."""

    def __init__(self, proof: Proof, n: int) -> None:
        self._proof, self._n = proof, n
        self.cuts: dict[Witness, int] = {}
        self._known: dict[bytes, tuple[int, list[tuple[int, list[int]]]]] = {}

    def steps(self, bound: float) -> Iterator[dict[str, Any]]:
        """Depth first, and only as deep as this bound needs."""
        cases = [self._proof.root]
        while cases:
            case = cases.pop()
            for step in case.eliminations:
                yield {"eliminate": self._weights(step, case)}
            if case.branch and case.best.bound < bound:
                yield {"branch": case.branch[0]}
                cases += case.branch[1][::-1]
            else:
                yield {"close": self._weights(case.best, case)}

    def _weights(self, step: Step, case: Case) -> dict[str, Any]:
        """The duals lie on a grid on which these sums are exact."""
        degrees, branches, weights = -step.degrees, np.zeros(len(case.rows)), defaultdict[int, float](float)
        depth = {row: k for k, row in enumerate(case.rows)}
        for row, dual in step.weighted():
            if row in depth:
                branches[depth[row]] -= dual
                continue
            number, equations = self._known.get(row) or self._learn(row)
            weights[number] -= dual
            for coefficient, sites in equations:
                degrees[sites] += dual * coefficient
        values = np.concatenate([degrees, branches, [weights[number] for number in sorted(weights)]])
        exponent = math.frexp(np.abs(values).max())[1] - 53
        whole = np.ldexp(values, -exponent).astype(np.int64)
        bits = int(np.bitwise_or.reduce(whole))
        spare = max(0, (bits & -bits).bit_length() - 1)
        parts = np.split(whole >> spare, [self._n, self._n + len(branches)])
        return {
            "exponent": exponent + spare - self._proof.exponent if bits else 0,
            "degrees": parts[0].tolist(),
            "cases": parts[1].tolist(),
            "cuts": as_runs(weights),
            "weights": parts[2].tolist(),
        }

    def _learn(self, row: bytes) -> tuple[int, list[tuple[int, list[int]]]]:
        """The cut's number, and the degree equations that `sparsify` took off it."""
        words = np.frombuffer(row, np.int64)
        witness = read_witness(words)
        equations = [(times, sites.tolist()) for kind, times, sites, _ in terms_of(words) if kind == DEGREES]
        self._known[row] = self.cuts.setdefault(witness, len(self.cuts)), equations
        return self._known[row]


def as_json(fields: dict[str, Any], lists: dict[str, list[Any]]) -> bytes:
    """A line for each field, each cut and each step."""
    encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode
    lines = [f'"{key}":{encode(value)}' for key, value in fields.items()]
    lines += [f'"{key}":[\n' + ",\n".join(map(encode, items)) + "\n]" for key, items in lists.items()]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()
