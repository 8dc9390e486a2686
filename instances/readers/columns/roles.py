"""Which rows of a table are depots."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from instances.errors import InputError, listing
from instances.options.columns import Where
from instances.options.reading import ReadingOptions
from instances.readers.columns.table import Column, Table
from instances.readers.columns.vocabulary import plain, tiers
from instances.readers.raw.read_log import ReadLog

IS_DEPOT = {
    **dict.fromkeys(("depot", "depots", "hub", "warehouse", "d"), True),
    **dict.fromkeys(("customer", "customers", "client", "terminal", "c"), False),
}


@dataclass(frozen=True)
class Roles:
    """Which rows are depots, by the column of roles and by those of `--depots-where`."""

    is_depot: Sequence[bool]
    column: Column | None
    where_columns: Sequence[Column]


def find_roles(table: Table, options: ReadingOptions, log: ReadLog) -> Roles:
    """Both kinds of column count, where there are both."""
    where_columns = [table.named(where.heading, "--depots-where") for where in options.depots_where]
    column = _role_column(table, where_columns, options, log)
    is_depot = _flags(column, table.places) if column else [False] * len(table.places)
    if column:
        log.add_role(str(column))
        log.columns["role"] = column.name
        if hedged := [value for value in column.values if "(" in value and IS_DEPOT[plain(value)]]:
            log.warn(f"in {column}, {listing(hedged)} is read as depot")
    for where, where_column in zip(options.depots_where, where_columns, strict=True):
        log.add_role(f"depots where {where_column} is {listing(where.values)}")
        is_depot = [a or b for a, b in zip(is_depot, _matches(where_column, where), strict=True)]
    return Roles(is_depot, column, where_columns)


def where_option(column: Column, value: str = "VALUE") -> str:
    """The option to suggest, ready for a shell."""
    return "--depots-where " + shlex.quote(f"{column.name[:40]}={value[:40]}")


def _role_column(
    table: Table, where: Sequence[Column], options: ReadingOptions, log: ReadLog
) -> Column | None:
    if "role" in options.columns:
        named = table.named(options.columns["role"], "--columns") if options.columns["role"] else None
        return None if named in where else named
    free = [column for column in table.columns if column.values and column not in where]
    for tier in tiers("role", [column.heading for column in free]):
        found = [free[at] for at in tier if _holds_roles(free[at], options, log)]
        if len({tuple(_flags(column, table.places)) for column in found}) > 1:
            rivals = listing(column.name for column in found)
            raise InputError(f"{rivals} could each be the role; choose with --columns role=NAME")
        if found:
            return found[0]
    return None


def _holds_roles(column: Column, options: ReadingOptions, log: ReadLog) -> bool:
    """A `type` column may be about something else: schools, pumps, masts, or grades from A to D."""
    heading = plain(column.heading)
    known = [value for value in column.values if plain(value) in IS_DEPOT]
    if heading == "role":
        return bool(known) or not options.choose_depots
    if len(known) < len(column.values):
        if depots := [value for value in known if IS_DEPOT[plain(value)] and plain(value) != "d"]:
            others = listing(value for value in column.values if value not in known)
            log.warn(
                f"{column} gives no roles, since it has {others} beside {depots[0]!r}; "
                f"if those are the depots, use {where_option(column, depots[0])}"
            )
        return False
    if any(len(plain(value)) > 1 for value in known) or not any(IS_DEPOT[plain(value)] for value in known):
        return True
    if heading == "category" and options.choose_depots:
        log.warn(f"{column} is taken for grades; if its D means depot, use --columns role={column.name}")
        return False
    log.warn(
        f"in {column}, D is read as depot and C as customer. Confirm that with --columns "
        f"{shlex.quote('role=' + column.name)}, or if they are grades, use --columns role="
    )
    return True


def _flags(column: Column, places: Sequence[str]) -> list[bool]:
    roles = [text.strip() for text in column.texts]
    flags = [IS_DEPOT.get(plain(role)) for role in roles]
    # Where only the depots are marked, a blank is a customer. Beside marked customers it is an omission.
    blank_is_customer = False not in flags
    for role, flag, place in zip(roles, flags, places, strict=True):
        if flag is None and (role or not blank_is_customer):
            raise InputError(
                f"{place}: {column.name} is {listing([role]) if role else 'empty'}; write depot or customer, "
                f"or choose the depots with {where_option(column)}"
            )
    return [bool(flag) for flag in flags]


def _matches(column: Column, where: Where) -> list[bool]:
    def folded(text: str) -> str:
        return re.sub(r"^(\d+)\.0+$", r"\1", " ".join(text.casefold().split()))

    cells = [folded(text) for text in column.texts]
    if folded(where.whole) in cells:  # such as "Flag, Blue"
        return [cell == folded(where.whole) for cell in cells]
    for value in where.values:
        if folded(value) not in cells:
            raise InputError(
                f"--depots-where: no row has {value!r} in {column}, only {listing(column.values, 12)}"
            )
    wanted = set(map(folded, where.values))
    return [cell in wanted for cell in cells]
