"""The columns that several tables share: heading, meaning, format and value, each given once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter, methodcaller

from instances.internal import AXES
from reports.findings.runs import CellRun
from reports.presentation.amounts import CostFormat
from reports.store.records import rule_text
from reports.tables.model import Column, Value

cost = CostFormat().figure


def decimal(value: float) -> str:
    return f"{value:.2f}"


def count(value: float) -> str:
    """A count as it is, and an average of counts with two decimals."""
    return str(value) if isinstance(value, int) else decimal(value)


def nonzero(value: float) -> str:
    """Two decimals, unless they would show an open gap or a short time as 0.00."""
    return f"{value:.1g}" if 0 < value < 0.005 else decimal(value)


def plain(value: float) -> str:
    return f"{value:.12g}"


NAME = Column("name", "Name", "The instance.", of=attrgetter("cell.name"))
CLASS = Column(
    "class",
    "Class",
    "I: both costs are the distance. II: they are weighted by α.",
    of=attrgetter("cell.cost_class"),
)
DEPOTS = Column("depots", "|D|", "The number of depots.", count, attrgetter("cell.depots"))
ALPHA = Column(
    "alpha",
    "α",
    "Routing costs α times the distance, and assignment 10 − α times.",
    plain,
    attrgetter("cell.alpha"),
)
DISTANCE = Column("distance", "Distance", "The rule for distances.", of=attrgetter("cell.distance"))
SEED = Column(
    "seed", "Seed", "The draw of the depots: a number, or the paper's own.", of=attrgetter("cell.seed")
)
PROFILE = Column("profile", "Profile", "The algorithm, or a variant of one.", of=attrgetter("cell.profile"))
SOLVER_SEED = Column(
    "solver_seed",
    "Run",
    "The solver seed, which changes only the search.",
    count,
    attrgetter("cell.solver_seed"),
)
OPT = Column(
    "opt",
    "opt",
    "The optimal cost. In a row that is not optimal, the best cost found.",
    cost,
    attrgetter("objective"),
)
ROOT = Column(
    "pct_lb",
    "%-LB",
    "The bound when cutting at the root ends, as a percentage of the cost.",
    decimal,
    attrgetter("root_percent"),
)
NODES = Column(
    "nodes",
    "Nodes",
    "Branch-and-bound nodes after the root: as in the paper, 0 means no branching.",
    count,
    attrgetter("nodes"),
)
TIME = Column("seconds", "Time", "Wall time of the whole solve, in seconds.", nonzero, attrgetter("seconds"))
CPU_TIME = Column(
    "cpu_seconds",
    "CPU ‡",
    "Only in a row that several workers shared: the processor time of them all, in seconds.",
    nonzero,
    attrgetter("cpu_seconds"),
)
STATUS = Column(
    "status",
    "Status",
    "Optimal; infeasible; the limit that stopped it; interrupted, if it has not ended; failed; "
    "invalid, if it fails its check; or missing.",
    of=attrgetter("status"),
)
VERIFIED = Column(
    "verified",
    "Verified",
    "Whether a certificate proves this row in exact arithmetic. Bound: it proves a limited run's bound. "
    "Weaker: it holds, but proves a lower bound than the row's, as it may with limits or candidates.",
    of=attrgetter("verified"),
)
VERIFIED_BOUND = Column(
    "verified_bound",
    "Verified bound",
    "Where a certificate is weaker than its row: it proves that no solution costs less than this.",
    CostFormat().bound,
    lambda run: run.proof.lower if run.proof and run.verified == "weaker" else None,
)
GAP = Column(
    "pct_gap",
    "Gap %",
    "How far the bound is below the best cost, as a percentage of that cost.",
    nonzero,
    attrgetter("gap_percent"),
)

_FAMILIES = {
    "pair": ("Pair", "Inequalities (15) added."),
    "sec": ("SEC", "Sub-tour elimination inequalities (4) added."),
    "two_matching": ("2mat", "2-matching inequalities (17) added. The fast profile has parity cuts instead."),
    "pec": ("PEC", "Path elimination inequalities (5) and (6) added."),
    "lone_ring": ("Lone ring", "Cuts added on rings with a single customer."),
    "return": ("Return", "Cuts added that make a ring come back to the depot it left."),
    "parity": ("Parity", "Cuts added that make rings cross a boundary an even number of times."),
    "chain": ("Chain", "Cuts added that stop half-rings from two depots meeting in the middle."),
    "comb": ("Comb", "Parity cuts added whose teeth are sets of customers."),
    "two_path": ("2-path", "Rows added that forbid a path from one depot through one customer to another."),
    "local": ("Local", "Local cuts added, which hold for all walks through a few sets of customers."),
    "odd_hole": ("Odd hole", "Inequalities (18) and (19) added, which the paper's own runs leave off."),
    "capacity": ("Capacity", "Cuts added that give a set of customers as many rings as its load needs."),
    "subset_row": ("Subset row", "Cuts added on how many rings can each serve two of a few customers."),
    "no_good": ("No-good", "Cuts added that each rule out one choice that breaks a limit."),
}
_LABELS = (NAME, CLASS, DEPOTS, ALPHA, DISTANCE, SEED, PROFILE, SOLVER_SEED)
_OUTCOMES = (OPT, ROOT, NODES, TIME, CPU_TIME, STATUS, GAP, VERIFIED, VERIFIED_BOUND)
_TAKEN = {*AXES, *(column.name for column in (*_LABELS, *_OUTCOMES))}


def cut_column(family: str) -> Column:
    """A plug-in's is headed by its name. In CSV that gets a prefix if another column has it."""
    heading, meaning = _FAMILIES.get(family, (family, f"Cuts that {family} added."))
    return Column(
        f"cuts_{family}" if family in _TAKEN else family,
        heading,
        meaning,
        count,
        methodcaller("cuts", family),
    )


def cost_column(runs: Sequence[CellRun]) -> Column:
    """The paper's column, or one of money if that is what every run costs."""
    formats = {run.terms.costs for run in runs}
    if not formats or not all(costs.is_money for costs in formats):
        return OPT
    currency, *others = {costs.currency for costs in formats}
    heading = f"Cost ({currency})" if currency and not others else "Cost"
    return replace(OPT, heading=heading, format=formats.pop().figure, csv_format=cost)


def rule_columns(runs: Sequence[CellRun], amount: Callable[[float], str] | None = None) -> list[Column]:
    """One for each rule or price that a spec gave."""

    def column(rule: str) -> Column:
        def of(run: CellRun) -> Value:
            value = run.cell.rule_values.get(rule)
            return value if value is None or isinstance(value, float) else rule_text(value)

        is_number = rule in AXES and (AXES[rule].kind.is_amount or AXES[rule].kind.is_whole)
        text = amount or partial(rule_text, rule=rule)
        return Column(rule, rule, f"The spec's value of {rule}.", text if is_number else None, of)

    return list(map(column, dict.fromkeys(rule for run in runs for rule in run.cell.rule_values)))


def verified(runs: Sequence[CellRun], costs: CostFormat | None = None) -> list[Column]:
    """That column, if any run's certificate has been checked, and the bounds of any weaker ones."""
    if any(run.verified == "weaker" for run in runs):
        return [VERIFIED, replace(VERIFIED_BOUND, format=costs.bound) if costs else VERIFIED_BOUND]
    return [VERIFIED] if any(run.proof is not None for run in runs) else []


def shared(runs: Sequence[CellRun]) -> tuple[list[Column], list[str]]:
    """The column that marks the rows whose time is not that of one core, and its note, if there are any."""
    if all(run.cpu_seconds is None for run in runs):
        return [], []
    return [CPU_TIME], ["‡ Several workers shared this row. Its Time is wall time, and CPU is theirs in all."]


def solver_seed(runs: Sequence[CellRun]) -> list[Column]:
    """That column, if any run has another seed than 0."""
    return [SOLVER_SEED] if any(run.cell.solver_seed for run in runs) else []


def varying(columns: Sequence[Column], runs: Sequence[CellRun]) -> list[Column]:
    """The columns, hidden except in CSV where every run has the same value."""
    return [
        column.shown_if(column.of is not None and len({column.of(run) for run in runs}) > 1)
        for column in columns
    ]


def labels(runs: Sequence[CellRun]) -> list[Column]:
    """The columns that name a run in a table with several classes."""
    return [
        NAME,
        CLASS,
        DEPOTS,
        ALPHA,
        *varying([*rule_columns(runs), DISTANCE, SEED, PROFILE], runs),
        *solver_seed(runs),
    ]
