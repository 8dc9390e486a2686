"""Which column of a table tells its sites apart. If none does, the rows are numbered."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from instances.errors import InputError, listing
from instances.options.reading import ReadingOptions
from instances.readers.columns.languages import is_foreign_name
from instances.readers.columns.table import Column, Table
from instances.readers.columns.vocabulary import plain, tiers, words
from instances.readers.raw.read_log import ReadLog

_OF_A_GIS = ("objectid", "fid", "oid", "gid", "ogcfid", "featureid", "globalid", "uuid", "guid", "uid")
_NO_ID = {"", "0", "0.0", "-1", "NULL", "null", "<Null>", "NA", "N/A", "None", "nan"}
_KEY_WORDS = {"id", "identifier", "code", "key", "ref"}
_NAME_WORDS = {"name", "label", "title", "nom", "nome", "nombre", "naam"}


@dataclass(frozen=True)
class Ids:
    """Each row's id and label, and their columns."""

    ids: Sequence[str]
    labels: Sequence[str]
    column: Column | None
    label_column: Column | None


def find_ids(table: Table, taken: Collection[Column], options: ReadingOptions, log: ReadLog) -> Ids:
    """`taken` are the columns that mean something else."""
    free = [column for column in table.columns if not _is_unfilled(column) and column not in taken]
    usual = _usual(table, free)
    if "id" in options.columns:
        chosen = table.named(options.columns["id"], "--columns") if options.columns["id"] else None
        passed_over: list[Column] = []
    else:
        if usual and plain(usual[0].heading) == "id":
            _refuse_repeats(usual[0], table.places)
        ranked = [*usual, *_others(free)]
        chosen = next((column for column in ranked if _fault(column) is None), None)
        passed_over = [c for c in (ranked[: ranked.index(chosen)] if chosen else ranked) if c in usual]

    if "label" in options.columns:
        label = table.named(options.columns["label"], "--columns") if options.columns["label"] else None
    else:
        names = [column for column in (*passed_over, *free) if _is_name(column)]
        is_telling = chosen is not None and (chosen in names or not passed_over) and chosen in usual
        label = None if is_telling or chosen in names else next(iter(names), None)
        if not names:
            label = next((c for c in free if c is not chosen and is_foreign_name(c.heading)), None)

    log.id = str(chosen) if chosen else f"the rows are numbered from 1 to {len(table.places):,}"
    if passed_over:
        log.id += f", since {passed_over[0]} {_fault(passed_over[0])}"
        if chosen is None or not _is_name(passed_over[0]):
            log.warn(f"{'the ids are from ' if chosen else ''}{log.id}; choose with --columns id=NAME")
    if label:
        log.id += f"; labels from {label}"
    log.columns |= {key: column.name for key, column in (("id", chosen), ("label", label)) if column}
    ids = chosen.texts if chosen else [str(row + 1) for row in range(len(table.places))]
    return Ids(ids, label.texts if label else [""] * len(ids), chosen, label)


def _is_unfilled(column: Column) -> bool:
    """ArcGIS gives a new layer a column Id, and each feature that is drawn a 0 in it."""
    is_default = plain(column.heading) == "id" and len(column.values) == 1 < len(column.texts)
    return not column.values or (is_default and column.values[0] in _NO_ID)


def _usual(table: Table, free: Sequence[Column]) -> list[Column]:
    step = 1 if table.points is None else -1  # of a layer's `name` and `NAME`, the later counts
    usual = [free[at] for tier in tiers("id", [column.heading for column in free]) for at in tier[::step]]
    if (own := table.own_ids) is None or not own.values:
        return usual
    # GIS tools number the features as they export them. Such numbers yield to a name.
    are_row_numbers = any(own.texts == [str(k + first) for k in range(len(own.texts))] for first in (0, 1))
    if usual and (usual[0].heading.strip().lower().endswith("id") or "" in own.texts or are_row_numbers):
        return [*usual, own]
    return [own, *usual]


def _others(free: Sequence[Column]) -> list[Column]:
    return [
        *(column for name in _OF_A_GIS for column in free if plain(column.heading) == name),
        *(
            column
            for column in free
            if column.heading.endswith(("ID", "Id")) or _last_word(column) in _KEY_WORDS
        ),
        *(column for column in free if _is_name(column)),
    ]


def _last_word(column: Column) -> str:
    return next((word for word in reversed(words(column.heading)) if not word.isdigit()), "")


def _is_name(column: Column) -> bool:
    name = plain(column.heading)
    return _last_word(column) in _NAME_WORDS or name.endswith("name") or name in ("site", "place", "location")


def _fault(column: Column) -> str | None:
    if not all(text.strip() for text in column.texts):
        return "is empty in some rows"
    ((commonest, count),) = Counter(column.texts).most_common(1)
    return f"repeats {listing([commonest])}" if count > 1 else None


def _refuse_repeats(column: Column, places: Sequence[str]) -> None:
    first: dict[str, str] = {}
    for text, place in zip(column.texts, places, strict=True):
        if text.strip() not in _NO_ID and first.setdefault(text, place) != place:
            raise InputError(
                f"{place}: id {text!r} is repeated, first at {first[text]}. "
                "Mend it, or choose another column with --columns id=NAME"
            )
