"""The table of cut families. Importing it loads no kernel, so a profile can be checked without numba."""

from solver.cuts.family import Family, Stage

_FAST, _PAPER = ("fast",), ("paper",)
_BOTH = _FAST + _PAPER
_FIRST, _DEPOTS, _ODD = (stage | Stage.SIMPLEX for stage in (Stage.FIRST, Stage.DEPOTS, Stage.ODD))
_SUBTOURS, _PATHS = "rings without a depot", "paths between two depots"

_TABLE = (
    Family("two_path", "two_path", _FIRST, ("two_path",)),  # the split formulation always has it
    Family("pair", "pair", _FIRST, ("pair",), on_in=_BOTH, comes_with_columns=True),
    Family("sec", "subtour", _FIRST, ("sec",), on_in=_BOTH, rules_out=_SUBTOURS),
    Family("lone_ring", "lone_ring", _DEPOTS, ("lone_edge", "lone_ring"), on_in=_FAST),
    Family("return", "ring_return", _DEPOTS, ("return",), on_in=_FAST, rules_out=_PATHS),
    Family("chain", "chain", Stage.LABELS, ("label_edge", "label_sum", "chain"), on_in=_FAST),
    Family("parity", "parity", _ODD, ("comb",), on_in=_FAST),
    Family("comb", "comb", _ODD, ("comb",), on_in=_FAST, is_costly=True),
    Family("pec", "path", Stage.SIMPLEX, (), on_in=_BOTH, rules_out=_PATHS, stands_in_for="return"),
    Family("two_matching", "two_matching", Stage.SIMPLEX, ("comb",), on_in=_PAPER),
    Family("odd_hole", "odd_hole", Stage.SIMPLEX, (), off_in=_BOTH),
    Family("local", "local", Stage.LATE, (), on_in=_FAST, is_costly=True),
)

FAMILIES = {family.name: family for family in _TABLE}
"""In the order in which a round separates them."""
