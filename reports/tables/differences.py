"""Each profile against the one that it varies, with an interval and a paired test."""

from collections.abc import Iterator, Sequence

from reports.findings.paired import LEVEL, Difference, difference
from reports.findings.runs import MEAN_TIME, NODE_SHIFT, TIME_SHIFT, CellRun, ended_by_profile
from reports.tables import columns as col
from reports.tables.model import Column, Row, Table, Value

_INTERVAL = f"{LEVEL:.0%} interval"
_COLUMNS = (
    col.PROFILE,
    Column(
        "against", "Against", "Its base if that has run, and otherwise the first built-in or other profile."
    ),
    Column("measure", "Measure", "Time in seconds, or nodes where both runs ended optimal."),
    Column("pairs", "Pairs", "Two runs with the same instance and solver seed make a pair.", col.count),
    Column("mean", "own", "The profile's shifted geometric mean.", col.nonzero, group="Mean"),
    Column("other_mean", "other", "That of the profile it is compared with.", col.nonzero, group="Mean"),
    Column("ratio", "Ratio", "The first mean over the second.", col.decimal),
    Column("low", "low", "The ratio's lower end.", col.decimal, group=_INTERVAL),
    Column("high", "high", "The ratio's upper end.", col.decimal, group=_INTERVAL),
    Column("p", "p", "Of Student's paired test, on both sides.", lambda p: f"{p:.4f}"),
    Column("verdict", "Verdict", "A difference is within the noise if its interval holds 1."),
)


def differences_table(runs: Sequence[CellRun]) -> Table | None:
    """None if no two profiles have a pair of runs."""
    ended, rows = ended_by_profile(runs), list[Row]()
    first = next((name for name in ("fast", "paper", *ended) if name in ended), "")
    for profile, own in ended.items():
        base = next(iter(own.values())).cell.base
        against = base if base in ended and base != profile else first
        pairs = [(run, ended[against][key]) for key, run in own.items() if key in ended[against]]
        rows += _rows(profile, against, pairs) if against != profile else ()
    notes = [
        f"Means are geometric, shifted by {TIME_SHIFT:g} s or {NODE_SHIFT:g} nodes. The interval and p are "
        "Student's, on the pairs' differences in the shifted logarithm. Each test stands alone.",
        MEAN_TIME,
    ]
    if len({run.cell.solver_seed for run in runs}) == 1:
        notes.append("There is one solver seed, so the spread is only that between instances.")
    if any(run.cell.constraints for run in runs):
        notes.append("A profile with constraints solves another problem.")
    return Table("differences", "Differences between profiles", _COLUMNS, rows, notes=notes) if rows else None


def _rows(profile: str, against: str, pairs: Sequence[tuple[CellRun, CellRun]]) -> Iterator[Row]:
    times = [(a.charged_seconds, b.charged_seconds) for a, b in pairs]
    nodes = [(a.nodes, b.nodes) for a, b in pairs if a.solved and b.solved and None not in (a.nodes, b.nodes)]
    for measure, values, shift, words in (
        ("time", times, TIME_SHIFT, ("faster", "slower")),
        ("nodes", nodes, NODE_SHIFT, ("fewer", "more")),
    ):
        if values:
            found = difference([a or 0 for a, _ in values], [b or 0 for _, b in values], shift)
            labels: dict[str, Value] = {"profile": profile, "against": against, "measure": measure}
            yield Row(labels | vars(found) | {"verdict": _verdict(found, words)})


def _verdict(found: Difference, words: tuple[str, str]) -> str:
    if found.p is None:
        return "one pair is too few"
    return "within the noise" if found.is_noise else words[found.mean > found.other_mean]
