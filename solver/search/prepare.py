"""Choose the search for an instance, and give its run what every kind of run takes."""

from solver.hosting.host import Host
from solver.hosting.numbering import Numbering
from solver.hosting.root_log import RootLog
from solver.model.required import open_edges
from solver.search.request import Request, Search


def prepare(request: Request) -> Search:
    """With its seed, its required edges, its plug-ins, its log and its starting solution."""
    search, instance, profile = _search_for(request), request.instance, request.profile
    run, numbering = search.run, Numbering(instance, search.order)
    run.seed = profile.solver_seed
    place = {site: k for k, site in enumerate(search.order.tolist())}
    ends = ((place[a], place[b]) for a, b in open_edges(instance))
    run.required = tuple((min(pair), max(pair)) for pair in ends)
    if profile.plugins:
        kinds = profile.separators, profile.constraints, profile.heuristics
        run.plugins = Host(instance, numbering, *kinds, search.incumbent)
    if request.logs_root:
        run.root_log = RootLog(numbering)
    if request.start and len(search.order) == len(instance.ids):  # a search that merges twins has done this
        run.offer_links(*numbering.numbers(request.start))
    return search


def _search_for(request: Request) -> Search:
    """Only the one that is needed is imported, since its kernels take a while to load."""
    if request.instance.is_protected:
        from solver.search.protected import protected_search

        return protected_search(request)
    if request.instance.is_limited:
        from solver.search.limited import limited_search

        return limited_search(request)
    from solver.search.plain import plain_search

    return plain_search(request)
