"""Sets whose crossings are worth branching on."""

import numpy as np

from solver.jit import Floats, Ints
from solver.model.builder import new_cuts
from solver.model.inequality import ACROSS, Inequalities, terms_of
from solver.model.rows import expand
from solver.model.variables import Columns

# A set that is crossed often is a long row and a weak branching.
_FAR_FROM_EVEN = 0.3
_PENALTY_PER_CROSSING = 0.05


def odd_crossings(cuts: Inequalities, columns: Columns, values: Floats, most: int) -> Inequalities:
    """x(δ(S)) for those of the cuts' first sets that this point crosses nearest to an odd number of times."""
    sets: dict[bytes, Ints] = {}
    for cut in cuts:
        operator, _, sites, _ = next(terms_of(cut))
        if operator == ACROSS:
            sets[sites.tobytes()] = sites
    sums = new_cuts(columns.m)
    for sites in sets.values():
        sums.crossing(1, sites.tolist())
        sums.at_most(0)
    crossings = Inequalities(sums.written())
    times = expand(crossings, columns).violations(values)
    oddness = np.abs(times - 2 * np.rint(times / 2))
    chosen = np.argsort(_PENALTY_PER_CROSSING * times - oddness, kind="stable")[:most]
    return crossings.where(np.isin(np.arange(len(times)), chosen) & (oddness > _FAR_FROM_EVEN))
