"""The loop that the exact root and each node of our own tree run on their LP."""

from abc import ABC, abstractmethod
from enum import Enum, auto

from solver.cuts.separation import Separator, cuts_for_columns
from solver.cuts.whole_point import point_at
from solver.jit import Ints
from solver.model.inequality import Inequalities
from solver.root.exact_lp import ExactLP
from solver.root.pricing import Prices
from solver.run import Run


class End(Enum):
    """Why the loop ended."""

    CLOSED = auto()
    """The bound has reached the cutoff."""
    SETTLED = auto()
    """No cut and no column is left to add."""
    FAILED = auto()
    """HiGHS gave no solution."""
    STOPPED = auto()


class CutAndPrice(ABC):
    """A subclass says what a bound is used for, and which cuts and columns a round adds."""

    def __init__(self, run: Run, prices: Prices, lp: ExactLP, separator: Separator) -> None:
        self.run, self.prices, self.lp, self.separator = run, prices, lp, separator
        self.bound = 0.0
        """That of the last prices."""

    def loop(self) -> End:
        """Solve, price, separate and extend the LP, until one of the ends."""
        run, lp = self.run, self.lp
        while run.searching and (bound := lp.solve(run.cutoff)) is not None:
            self.bound = bound
            if self.closes():
                return End.CLOSED
            cuts, new = self.cuts(), self.columns()
            if not cuts and not len(new):
                return End.SETTLED
            self.make_room()
            if len(new):
                lp.add_columns(new)
            lp.add_cuts(cuts + cuts_for_columns(run, self.separator.families, new))
        return End.FAILED if run.searching else End.STOPPED

    @abstractmethod
    def closes(self) -> bool:
        """Use the round's bound, and return whether no better solution is left."""

    def cuts(self) -> Inequalities:
        """Those that the round adds."""
        run, lp = self.run, self.lp
        return self.separator.separate(point_at(run, self.prices.model, lp.columns, lp.values, run.halt))

    @abstractmethod
    def columns(self) -> Ints:
        """The variables that the round adds."""

    def make_room(self) -> None:  # noqa: B027
        """Before the LP grows."""
