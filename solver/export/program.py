"""A mixed-integer program with named variables and rows, and its file."""

import math
import string
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np

SUFFIXES = (".lp", ".mps")

Terms = Iterable[tuple[int, float]]
"""Variables, by the numbers that `variable` gave them, each with its coefficient."""

_PLAIN = frozenset((string.ascii_letters + string.digits).encode())
_LONGEST_SITE_NAME = 60
"""A name holds up to three, and CPLEX and Gurobi take 255 characters."""


def site_name(site: str, position: int) -> str:
    """Its id, with each byte that is no letter or digit as a dot and two hex digits. No two ids share one."""
    name = "".join(chr(byte) if byte in _PLAIN else f".{byte:02X}" for byte in site.encode(errors="replace"))
    is_whole = len(name) <= _LONGEST_SITE_NAME and site.encode(errors="replace").decode() == site
    return name if is_whole else f"{name[: _LONGEST_SITE_NAME - 10]}..{position + 1}"


def scaled(factor: float, terms: Terms) -> list[tuple[int, float]]:
    """With each coefficient times the factor."""
    return [(variable, factor * amount) for variable, amount in terms]


class Program:
    """It minimises, and no variable is negative."""

    def __init__(self) -> None:
        self.variables: list[tuple[str, float, float, bool]] = []
        self.rows: list[tuple[str, float, float]] = []
        self._start, self._column, self._value = [0], list[int](), list[float]()

    def variable(self, name: str, upper: float = 1.0, cost: float = 0.0, *, is_whole: bool = True) -> int:
        """Add one, and return its number."""
        self.variables.append((name, upper, cost, is_whole))
        return len(self.variables) - 1

    def at_most(self, name: str, terms: Terms, limit: float = 0.0) -> None:
        """Add the row, unless its limit is infinite."""
        if limit < math.inf:
            self._add(name, terms, -math.inf, limit)

    def equal(self, name: str, terms: Terms, value: float = 0.0) -> None:
        """Add the equation."""
        self._add(name, terms, value, value)

    def _add(self, name: str, terms: Terms, low: float, high: float) -> None:
        sums: dict[int, float] = {}
        for variable, amount in terms:
            sums[variable] = sums.get(variable, 0.0) + amount
        sums = {variable: amount for variable, amount in sums.items() if amount}
        if sums or not low <= 0 <= high:
            self._column += sums
            self._value += sums.values()
            self._start.append(len(self._column))
            self.rows.append((name, low, high))

    def content(self, suffix: str) -> bytes:
        """The file, as HiGHS writes it for one of SUFFIXES."""
        import highspy

        lp, kinds = highspy.HighsLp(), highspy.HighsVarType
        lp.num_col_, lp.num_row_, lp.model_name_ = len(self.variables), len(self.rows), "mdrsp"
        lp.col_names_, lp.col_upper_, lp.col_cost_, are_whole = map(list, zip(*self.variables, strict=True))
        lp.col_lower_ = np.zeros(len(self.variables))
        lp.integrality_ = [kinds.kInteger if is_whole else kinds.kContinuous for is_whole in are_whole]
        lp.row_names_, lp.row_lower_, lp.row_upper_ = map(list, zip(*self.rows, strict=True))
        matrix = lp.a_matrix_
        matrix.format_, matrix.num_col_, matrix.num_row_ = (
            highspy.MatrixFormat.kRowwise,
            lp.num_col_,
            lp.num_row_,
        )
        matrix.start_, matrix.index_, matrix.value_ = self._start, self._column, self._value
        highs = highspy.Highs()
        # By default HiGHS would drop small coefficients, and take large costs for infinite.
        options = {"small_matrix_value": 1e-12, "large_matrix_value": math.inf, "infinite_cost": math.inf}
        for option, value in {"output_flag": False, **options}.items():
            highs.setOptionValue(option, value)
        with tempfile.TemporaryDirectory(prefix="mdrsp-") as folder:
            path = Path(folder, f"model{suffix}")
            if highspy.HighsStatus.kError in (highs.passModel(lp), highs.writeModel(str(path))):
                raise OSError(0, "HiGHS could not write the model to the temporary folder")
            return path.read_bytes()
