"""A tree's open nodes, and the order in which they are solved."""

import heapq
import math
from collections.abc import Iterable
from typing import Any, Generic, Protocol, TypeVar


class OpenNode(Protocol):
    """What the nodes of all trees have. They sort by their bounds."""

    @property
    def bound(self) -> float: ...

    @property
    def path(self) -> tuple[int, ...]: ...

    @property
    def start(self) -> Any: ...

    @property
    def branches(self) -> tuple[Any, ...]: ...

    def __lt__(self, other: Any) -> bool: ...


N = TypeVar("N", bound=OpenNode)


class Frontier(Generic[N]):
    """The lowest bound goes first. While too many nodes wait, a node's whole subtree goes before the next."""

    def __init__(self, most_waiting: int) -> None:
        self.most_waiting = most_waiting
        self._heap: list[N] = []
        self._stack: list[N] = []
        self.lent: dict[Any, list[N]] = {}
        """The nodes of each task that is under way. They stay open until its answer replaces them."""

    def __len__(self) -> int:
        """The nodes that wait."""
        return len(self._heap) + len(self._stack)

    @property
    def is_full(self) -> bool:
        """Whether new nodes go depth first."""
        return len(self._heap) >= self.most_waiting

    @property
    def bound(self) -> float:
        """The lowest of all."""
        return min((node.bound for node in (*self._heap[:1], *self._stack, *self._lent())), default=math.inf)

    def nodes(self) -> list[N]:
        """All, the lowest bound first."""
        return sorted((*self._heap, *self._stack, *self._lent()), key=lambda node: node.bound)

    def push(self, node: N) -> None:
        """Add a node."""
        if self.is_full:
            self._stack.append(node)
        else:
            heapq.heappush(self._heap, node)

    def pop(self) -> N:
        """Remove the next node."""
        return self._stack.pop() if self._stack else heapq.heappop(self._heap)

    def _lent(self) -> Iterable[N]:
        return (node for nodes in self.lent.values() for node in nodes)
