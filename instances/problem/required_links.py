"""The links that are already built, refused where they contradict each other."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from instances.errors import InputError, naming
from instances.options.kinds import Link
from instances.problem.sites import Site

Pairs = list[tuple[int, int]]


def required_links(sites: Sequence[Site], links: Iterable[tuple[Link, int, int]]) -> tuple[Pairs, Pairs]:
    """The ring edges, and the spokes from their customers. Each link comes with its two sites' positions."""
    partners, servers, hubs = defaultdict[int, set[int]](set), dict[int, int](), set[int]()
    for link, a, b in links:
        with naming(link.place):
            if link.kind == "ring":
                if sites[a].is_depot and sites[b].is_depot:
                    raise InputError("a ring has one depot, so no ring edge joins two")
                partners[a].add(b)
                partners[b].add(a)
                hubs |= {a, b}
            else:
                a, b = (a, b) if sites[a].role == "customer" else (b, a)
                if sites[a].role != "customer":
                    raise InputError("a spoke starts at a customer, and neither site is one")
                if (server := servers.setdefault(a, b)) != b:
                    raise InputError(
                        f"{sites[a].id!r} already has a spoke, to {sites[server].id!r}. "
                        "A spoke runs from its customer to the site that serves it"
                    )
                hubs.add(b)
            for site in (a, b):
                if len(partners[site]) > 2 and not sites[site].is_depot:
                    raise InputError(f"{sites[site].id!r} has a third ring edge, and a ring gives it two")
                if site in hubs and site in servers:
                    raise InputError(f"the links put {sites[site].id!r} both on a ring and on a spoke")
    return [(a, b) for a, others in partners.items() for b in others if a < b], list(servers.items())
