"""Choose the search for an instance."""

from solver.search.request import Request, Search


def prepare(request: Request) -> Search:
    """Only the one that is needed is imported, since its kernels take a while to load."""
    if request.instance.is_limited:
        from solver.search.limited import limited_search

        return limited_search(request)
    from solver.search.plain import plain_search

    return plain_search(request)
