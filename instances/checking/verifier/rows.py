"""Inequalities over the variables, which stand in four tables with a row and a column for each site."""

from collections.abc import Sequence
from typing import NamedTuple

from instances.checking.verifier.witness import Numbering, Sites

EDGE = 0
"""[a][b] with a < b: x_ab, set if a and b are neighbours on a ring of two or more customers."""
ARC = 1
"""[i][j]: y_ij, set if j serves customer i. A customer on a ring serves itself."""
USE = 2
"""[r][r]: z_r, set if depot r has a ring of two or more customers. [r][j]: w_rj, the lone ring r–j–r."""
LABEL = 3
"""[i][r]: t_ir, set if customer i's server is a customer on depot r's ring of two or more."""


class Term(NamedTuple):
    """A coefficient times the sum of a table over A × B. An edge counts once for each way that it fits."""

    coefficient: int
    table: int
    a: Sites
    b: Sites


class Row(NamedTuple):
    """The terms sum to at most `rhs`."""

    terms: Sequence[Term]
    rhs: int = 0


def crossing(coefficient: int, v: Numbering, sites: Sites) -> Term:
    """x(δ(S)), which leaves out lone rings."""
    return Term(coefficient, EDGE, sites, v.all ^ sites)


def lone(coefficient: int, v: Numbering, customers: Sites) -> Term:
    """W(S), the lone rings through these customers."""
    return Term(coefficient, USE, v.depots, customers)


def visited(coefficient: int, v: Numbering, i: Sites, customers: Sites) -> list[Term]:
    """y(i : S) − W(S). It is at most 1, and is 1 only if a ring of two or more customers visits S."""
    return [Term(coefficient, ARC, i, customers), lone(-coefficient, v, customers)]


def degree(v: Numbering, site: int) -> Row:
    """This one holds with equality: a site has two edges if a ring of two or more visits it, else none."""
    own = 1 << site
    visits = [Term(-2, USE, own, own)] if site < v.m else visited(-2, v, own, own)
    return Row([crossing(1, v, own), *visits])
