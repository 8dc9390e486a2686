"""A search that stores its tree as it goes, and shares it with helpers when there are some."""

from collections.abc import Callable
from typing import Any

from solver.outside import Keeper, Team
from solver.profiles import portable
from solver.proof.record import Proof
from solver.search.request import Request, Search
from solver.search.sharing.coordinator import Coordinator
from solver.search.sharing.helper import Helper
from solver.search.sharing.tasks import Brief
from solver.search.state.capture import OtherUnits, State, capture, restore
from solver.search.state.tree_file import write_tree
from solver.tree.best_first import Explorer, Tree

SHORTEST_PAUSE, _LONGEST_PAUSE, _PAUSE_PER_COST = 10.0, 45.0, 100
"""Between two stores, in seconds. Within these, it is so many times as long as the last store took."""


class LongSearch(Explorer):
    """`proofs` is the list that the search's stages add to."""

    def __init__(
        self, request: Request, search: Search, proofs: list[Proof], keeper: Keeper | None, team: Team | None
    ) -> None:
        self._request, self._search, self._run, self._proofs = request, search, search.run, proofs
        self._keeper, self._team, self._helper = keeper, team, Helper(request.instance)
        self._due = SHORTEST_PAUSE

    def resume(self, state: State) -> None:
        """Before the search starts."""
        assert self._keeper
        try:
            self.forest, proof = restore(self._search, state)
        except OtherUnits:
            return self._keeper.note(lost_tree("was made where the costs come out differently"))
        if proof:
            self._proofs.append(proof)

    def run(self) -> None:
        """Solve until the run stops."""
        try:
            if self.forest and self._run.searching:
                self.explore(self.forest)
            if not self._run.stopped:
                self._search.stages(self._proofs, self)
        finally:
            self._helper.stop()

    def advance(self, tree: Tree[Any]) -> None:
        super().advance(tree)
        self._store_if_due()

    def work_on(self, tree: Tree[Any], goes_on: Callable[[], bool] = lambda: True) -> None:
        """Alone, until there are helpers and more than one node."""
        team = self._team
        super().work_on(tree, lambda: goes_on() and not (team and team.size and len(tree.frontier) > 1))
        if team and self.forest and self._run.searching and goes_on():
            state = capture(self._search, self._request.certify, self.forest, self._proof).without_nodes()
            brief = Brief(portable(self._request.profile), state, self.forest.trees.index(tree))
            proof = self._proof if tree.writes_proof else None
            Coordinator(tree, proof, brief, team, self._helper).work(goes_on, self._store_if_due)

    def store(self) -> None:
        """Between two nodes, or once the search has ended. An unfinished root is not worth it."""
        run, request, forest, started = self._run, self._request, self.forest, self._run.seconds
        if (
            self._keeper
            and forest
            and forest.trees[0].solved
            and forest.trees[0].units is run.units
            and not run.outgrown
        ):
            state = capture(self._search, request.certify, forest, self._proof)
            self._keeper.put(write_tree(state, forest, request.instance, request.profile))
            pause = _PAUSE_PER_COST * (run.seconds - started)
            self._due = run.seconds + min(max(pause, SHORTEST_PAUSE), _LONGEST_PAUSE)

    @property
    def _proof(self) -> Proof | None:
        return self._proofs[-1] if self._run.certifying else None

    def _store_if_due(self) -> None:
        if self._run.searching and self._run.seconds >= self._due:
            self.store()


def lost_tree(reason: str) -> str:
    """The note for a tree that cannot be used."""
    return f"the stored tree {reason}, so the search starts again from the stored solution and bound"
