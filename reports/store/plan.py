"""Which rows a directory's tables have, as one spec after another is run in it.

A row of an earlier spec stays as long as it has a result. It is superseded, and so kept out of the tables,
once its instance's name or its profile's name has come to mean something else.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from reports.store.records import Cell


@dataclass(frozen=True)
class Entry:
    """A cell, and whether the latest spec wants it or has given its labels another meaning."""

    cell: Cell
    planned: bool = False
    superseded: bool = False


def revise(earlier: Iterable[Entry], cells: Sequence[Cell], is_stored: Callable[[str], bool]) -> list[Entry]:
    """The entries after a spec that wants `cells` follows the `earlier` ones."""
    entries = {(cell.labels, cell.key): Entry(cell, planned=True) for cell in cells}
    labels = {cell.labels for cell in cells}
    settings, sources, contents = defaultdict(set), defaultdict(set), defaultdict(set)
    for cell in cells:
        settings[cell.profile].add(cell.settings)
        sources[cell.name].add(cell.source_hash)
        contents[cell.instance_labels].add(cell.instance_hash)

    def outdated(entry: Entry) -> bool:
        cell = entry.cell
        same_content = contents.get(cell.instance_labels)
        if cell.labels in labels or cell.settings not in settings.get(cell.profile, {cell.settings}):
            return True
        # Content decides where it can: an edit to a file's comments changes no instance.
        if same_content is not None and cell.instance_hash not in same_content:
            return True
        if same_content is None and cell.source_hash not in sources.get(cell.name, {cell.source_hash}):
            return True
        restored = cell.profile in settings and cell.name in sources and cell.source_hash is not None
        return entry.superseded and not restored

    # A spec that spells out a file's default distance, or stops doing so, wants the same rows as before.
    wanted = {_apart_from_distance(cell) for cell in cells}
    for entry in earlier:
        identity = (entry.cell.labels, entry.cell.key)
        if _apart_from_distance(entry.cell) in wanted:
            continue
        if identity not in entries and is_stored(entry.cell.key):
            entries[identity] = Entry(entry.cell, superseded=outdated(entry))
    return list(entries.values())


def _apart_from_distance(cell: Cell) -> tuple[object, ...]:
    return (*replace(cell, distance=None).labels, cell.key)
