"""Write inequalities term by term, in a kernel or in Python.

cuts = new_cuts(m)
cuts.witness(SEC)              # for a certificate, before the terms
cuts.witness(i)
cuts.witness_set(sites)
cuts.served(2, i, sites)       #   2 y(i : S)
cuts.crossing(-1, sites)       # − x(δ(S))
cuts.at_most(0)                # ≤ 0
return cuts.written()
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.jit import Ints, anywhere, kernel_methods
from solver.model.inequality import ACROSS, AWAY, DEGREES, FIRST_TERM, HEADER, RHS
from solver.model.variables import ARC, DOUBLED, EDGE, LABEL, LONE, RING
from solver.model.witness import CLOSE, SET

Sites = Ints | Sequence[int]


@kernel_methods
class Cuts(NamedTuple):
    """Each method adds a coefficient times a sum to the open inequality, and `at_most` closes that."""

    depots: Ints
    words: list[int]
    opened: Ints
    """One entry: where the open inequality starts."""

    def witness(self, word: int) -> None:
        """The witness's name, and then each of its sites and marks. All come before the first term."""
        self.words.append(word)
        self.words[self.opened[0] + FIRST_TERM] += 1

    def witness_set(self, sites: Sites) -> None:
        """A set as the witness's next argument."""
        self.words.append(SET)
        for site in sites:
            self.words.append(site)
        self.words.append(CLOSE)
        self.words[self.opened[0] + FIRST_TERM] += len(sites) + 2

    def edge(self, coefficient: int, a: int, b: int) -> None:
        """x_ab, or u_ab if one end is a depot."""
        self.variable(EDGE, coefficient, a, b)

    def arc(self, coefficient: int, i: int, j: int) -> None:
        """y_ij."""
        self.variable(ARC, coefficient, i, j)

    def on_ring(self, coefficient: int, j: int) -> None:
        """y_jj."""
        self.variable(ARC, coefficient, j, j)

    def has_ring(self, coefficient: int, depot: int) -> None:
        """z_r."""
        self.variable(RING, coefficient, depot, 0)

    def doubled(self, coefficient: int, depot: int, j: int) -> None:
        """The mark of an unsplit x_rj = 2."""
        self.variable(DOUBLED, coefficient, depot, j)

    def artificial(self, coefficient: int) -> None:
        """The column at whose price an LP may break a branch's row."""
        self.variable(DOUBLED, coefficient, 0, 0)

    def edges(self, coefficient: int, a: Sites, b: Sites) -> None:
        """x(A : B). An edge inside both sets counts twice."""
        self.term(EDGE, coefficient, a, b)

    def crossing(self, coefficient: int, sites: Sites) -> None:
        """x(δ(S)), without lone rings."""
        self.term(ACROSS, coefficient, sites, sites[:0])

    def served(self, coefficient: int, i: int, sites: Sites) -> None:
        """y(i : S)."""
        self.term(ARC, coefficient, only(i), sites)

    def served_outside(self, coefficient: int, i: int, sites: Sites) -> None:
        """y(i : V∖S)."""
        self.term(AWAY, coefficient, only(i), sites)

    def lone_rings(self, coefficient: int, sites: Sites) -> None:
        """W(S)."""
        self.term(LONE, coefficient, self.depots, sites)

    def lone_rings_from(self, coefficient: int, depots: Sites, sites: Sites) -> None:
        """w(D′ : S)."""
        self.term(LONE, coefficient, depots, sites)

    def labels(self, coefficient: int, i: int, depots: Sites) -> None:
        """t_i(D′)."""
        for depot in depots:
            self.variable(LABEL, coefficient, depot, i)

    def degree_equations(self, coefficient: int, sites: Sites) -> None:
        """The sum of these sites' degree equations, which is 0 at every point of an LP."""
        self.term(DEGREES, coefficient, sites, sites[:0])

    def at_most(self, rhs: int) -> None:
        """Close the inequality, and open the next."""
        start = self.opened[0]
        self.words[start], self.words[start + RHS] = len(self.words) - start, rhs
        self.words[start + FIRST_TERM] += HEADER
        self.opened[0] = len(self.words)
        for _ in range(HEADER):
            self.words.append(0)

    def written(self) -> Ints:
        """The closed inequalities, as one run of words."""
        words = np.empty(self.opened[0], np.int64)
        for at in range(len(words)):
            words[at] = self.words[at]
        return words

    def variable(self, kind: int, coefficient: int, a: int, b: int) -> None:
        """One variable of any kind."""
        for word in (kind, coefficient, 1, 1, a, b):
            self.words.append(word)

    def term(self, operator: int, coefficient: int, a: Sites, b: Sites) -> None:
        """A term of any kind."""
        for word in (operator, coefficient, len(a), len(b)):
            self.words.append(word)
        for site in a:
            self.words.append(site)
        for site in b:
            self.words.append(site)


@anywhere
def new_cuts(m: int) -> Cuts:
    """A builder for a problem with m depots."""
    return Cuts(np.arange(m), [0 for _ in range(HEADER)], np.zeros(1, np.int64))


@anywhere
def only(site: int) -> Ints:
    """The set of one site."""
    sites = np.empty(1, np.int64)
    sites[0] = site
    return sites
