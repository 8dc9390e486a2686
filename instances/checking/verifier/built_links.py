"""Required links: the variables that they leave, and the row that each ring edge gives."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from instances.checking.verifier.rows import ARC, EDGE, USE, Row, Term
from instances.checking.verifier.witness import Numbering, require
from instances.problem.rules import Rules


class BuiltLinks:
    """In a certificate's numbering, where `order` has the instance's number for each site."""

    def __init__(self, rules: Rules, order: Sequence[int], m: int) -> None:
        number = {site: k for k, site in enumerate(order)}
        self.server = {number[i]: number[j] for i, j in rules.pairs("required_spokes")}
        self._partners = defaultdict[int, set[int]](set)
        for a, b in rules.pairs("required_edges"):
            self._partners[number[a]].add(number[b])
            self._partners[number[b]].add(number[a])
        self.hubs = {*self._partners, *self.server.values()}
        """They must be on a ring, unless they are depots."""
        self._full = {site: two for site, two in self._partners.items() if site >= m and len(two) == 2}

    def fitting(self, a: int, others: list[int]) -> list[int]:
        """Those to which a site may have an edge. One that is no depot has room for two edges."""
        full = self._full
        return [b for b in others if b in full.get(a, (b,)) and a in full.get(b, (a,))] if full else others

    def families(self) -> dict[str, Callable[..., Row]]:
        """By the name that a certificate gives it."""
        return {"required": lambda v, a, b: self._row(v, a, b)} if self._partners else {}

    def _row(self, v: Numbering, a: Any, b: Any) -> Row:
        """x_ab + w_ab ≥ y_bb."""
        one, other = v.site(a), v.customer(b)
        require(a in self._partners.get(b, ()), "that edge is not required")
        lone = [Term(-1, USE, one, other)] if a < v.m else []
        return Row([Term(1, ARC, other, other), Term(-1, EDGE, one, other), *lone])
