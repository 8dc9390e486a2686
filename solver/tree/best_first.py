"""What all of our own trees have in common, and how a search is made of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic

from solver.base_run import BaseRun
from solver.settings import TreeSettings
from solver.tree.branching import Chooser
from solver.tree.frontier import Frontier, N


class Tree(ABC, Generic[N]):
    """Each tree covers all solutions, so the run's bound is that of the best one.

    Solving a node needs nothing but the node. What a tree remembers between nodes only guides its choices.
    """

    most_waiting: int
    """Nodes, which together take about a gigabyte."""
    writes_proof = False
    """Whether each of its nodes has a case in the run's proof."""

    def __init__(self, run: BaseRun, probing: TreeSettings) -> None:
        self.run, self.chooser, self.solved = run, Chooser(probing), 0
        self.units, self.frontier = run.units, Frontier[N](self.most_waiting)
        self.first_start: Any = None
        """That of the first node below a branching."""

    @property
    def bound(self) -> float:
        """The lowest among the open nodes, but for one that is being solved here."""
        return self.frontier.bound

    def add(self, nodes: Iterable[N]) -> None:
        """Those that may hold a better solution."""
        for node in nodes:
            if self.first_start is None and node.branches:
                self.first_start = node.start
            if node.bound < self.run.cutoff:
                self.frontier.push(node)

    def restart_from(self, nodes: Iterable[N], is_depth_first: bool = False) -> None:
        """Have only these open nodes."""
        self.frontier = Frontier[N](0 if is_depth_first else self.most_waiting)
        self.add(nodes)

    def advance(self) -> None:
        """Solve the next node. One that is cut short stays as it was, since its LP may be half done."""
        run, node = self.run, self.frontier.pop()
        left = self.solve(node) if node.bound < run.cutoff else []
        is_solved = run.searching
        self.solved += is_solved
        self.add(left if is_solved else [node])
        run.prove(self.bound)

    @abstractmethod
    def solve(self, node: N) -> list[N]:
        """Return the nodes that are left of it."""

    @abstractmethod
    def without_lp(self, node: N) -> N:
        """The same solutions, in a node that takes little room because it starts from `first_start`."""


class Explorer:
    """Solves the nodes of trees, in this thread."""

    forest: "Forest | None" = None
    """The one that is being explored, or was last."""

    def explore(self, forest: "Forest") -> None:
        """Until its run stops or outgrows its units."""
        self.forest = forest
        forest.explore(self)

    def advance(self, tree: Tree[Any]) -> None:
        """By one node."""
        tree.advance()

    def work_on(self, tree: Tree[Any], goes_on: Callable[[], bool] = lambda: True) -> None:
        """While the condition holds."""
        while tree.run.searching and goes_on():
            self.advance(tree)


class Forest(ABC):
    """The trees of one search, in one set of working units."""

    trees: Sequence[Tree[Any]]

    @abstractmethod
    def explore(self, explorer: Explorer) -> None:
        """Decide which tree gets the work, from the root or from where `resume` has left them."""

    def notes(self) -> Any:
        """As plain data, what another process needs to set up the same trees."""
        return None

    def resume(self, notes: Any) -> None:  # noqa: B027
        """Set up the trees that these notes came from. Their nodes follow."""
