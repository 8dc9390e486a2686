"""Which idle worker helps which running cell."""

from collections.abc import Collection, Mapping

Allotment = Mapping[str, list[str]]
"""The workers' addresses, by the key of the cell's task."""


def allot(earlier: Allotment, cells: Collection[str], idle: Collection[str]) -> Allotment:
    """Evenly. A worker stays with its cell where it can, since a change costs it the time to get ready."""
    allotment = {key: [worker for worker in earlier.get(key, ()) if worker in idle] for key in cells}
    free = sorted(set(idle).difference(*allotment.values()))
    while allotment:
        fewest, most = min(allotment.values(), key=len), max(allotment.values(), key=len)
        if not free and len(most) - len(fewest) < 2:
            break
        fewest.append((free or most).pop())
    return {key: workers for key, workers in allotment.items() if workers}
