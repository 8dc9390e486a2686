"""The order of a ring's sites. Its route gives that, except among sites that share a foot."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from instances.problem.rules import Rules

_NOBODY = -1


class _Partial(NamedTuple):
    """An order so far. Only its ends matter to what may follow."""

    group: int
    left: frozenset[int]
    first: tuple[int, ...]
    """The first two sites."""
    last: tuple[int, ...]


class LinkRules:
    """The forbidden and the required links, as they apply to neighbours on a ring."""

    def __init__(self, rules: Rules, depots: int) -> None:
        self._banned, self._partners = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
        for name, others in (("forbidden", self._banned), ("required_edges", self._partners)):
            for a, b in rules.pairs(name):
                others[a].add(b)
                others[b].add(a)
        self.ruled = frozenset({*self._banned, *self._partners})
        for depot in range(depots):  # its partners may be on several rings, and each of them sees to it
            self._partners.pop(depot, None)

    def order(self, groups: Sequence[Sequence[int]], *, is_closed: bool) -> list[int] | None:
        """The sites, group by group, in an order that keeps the rules. None if there is none.

        If it is not closed, it is a stretch of a ring, and anything may come before and after it.
        """
        if self.ruled.isdisjoint(site for group in groups for site in group):
            return [site for group in groups for site in group]
        before: dict[_Partial, _Partial] = {}
        waiting = [start := _Partial(0, frozenset(groups[0]), (), ())]
        while waiting:
            now = waiting.pop()
            if not now.left and now.group == len(groups) - 1 and self._may_end(now, is_closed):
                sites = []
                while now is not start:
                    sites.append(now.last[-1])
                    now = before[now]
                return sites[::-1]
            for following in self._followers(now, groups):
                if following not in before:
                    before[following] = now
                    waiting.append(following)
        return None

    def _followers(self, now: _Partial, groups: Sequence[Sequence[int]]) -> Iterator[_Partial]:
        group = now.group + (not now.left)
        left = now.left or frozenset(groups[group] if group < len(groups) else ())
        for site in (*sorted(left - self.ruled)[:1], *sorted(left & self.ruled)):  # the others are all alike
            if not now.last or self._fits((_NOBODY, *now.last)[-2], now.last[-1], site):
                yield _Partial(group, left - {site}, (*now.first, site)[:2], (*now.last, site)[-2:])

    def _may_end(self, now: _Partial, is_closed: bool) -> bool:
        if len(now.last) < 2:
            return not is_closed
        if not is_closed:
            return self._fits(now.last[0], now.last[1], _NOBODY)
        return self._fits(now.last[0], now.last[1], now.first[0]) and self._fits(now.last[1], *now.first)

    def _fits(self, before: int, site: int, after: int) -> bool:
        """An unknown neighbour may be any one partner."""
        missing = self._partners.get(site, set()) - {before, after}
        return after not in self._banned.get(site, ()) and len(missing) <= (_NOBODY in (before, after))
