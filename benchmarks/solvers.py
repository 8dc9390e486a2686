"""The solver's benchmark: `make bench ARGS="[--quick] [PART ...]"`. Summaries go to standard output."""

import argparse
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean, mean, median

from benchmarks import concorde, limited, long_solves, sets
from benchmarks.parts import cap, each, few, has_outside_data, summarise
from benchmarks.record import Record

ROUNDING = 0.02
"""CP-SAT's costs are rounded to four decimals."""


def compare(title, fast, other):
    for ours, theirs in zip(fast, other, strict=True):
        if theirs.bound - ROUNDING > ours.objective or ours.bound > theirs.objective + ROUNDING:
            raise SystemExit(f"fast and {title} contradict each other: {ours}, {theirs}")
    proven, seconds = sum(m.proven for m in other), sum(m.cpu for m in other)
    qualifier = "" if proven == len(other) else ", with the rest stopped at their limit"
    ratio = seconds / sum(m.cpu for m in fast)
    print(f"{title}: {proven} of {len(other)} proven, {seconds:.1f} CPU s, {ratio:.1f} times fast{qualifier}")


def with_other_checkout(record, options, title, cases, limit):
    others = [options.against.resolve()] if options.against else []
    fast, *theirs = record.compare(["fast", *others], cases, limit)
    summarise(title, fast)
    for other in theirs:
        compare("The other checkout", fast, other)
    return fast


def sixty(record, options):
    fast = with_other_checkout(record, options, "The paper's instances", list(sets.paper_grid()), 7200)
    alone = record.measure("heuristic", sets.paper_grid(), 7200)
    excess = [found.objective / best.objective - 1 for found, best in zip(alone, fast, strict=True)]
    print(
        f"The heuristic alone: {mean(excess):.3%} above the optimum on average, {max(excess):.2%} at worst, "
        f"slowest {max(m.wall for m in alone):.3f} s"
    )


def baselines(record, options):
    cases, limit = few(sets.paper_grid(), options, 4), cap(options, 10, 2)
    fast, paper, cp_sat = record.compare(["fast", "paper", "cp-sat"], cases, limit)
    summarise("fast", fast)
    compare("paper", fast, paper)
    compare("cp-sat", fast, cp_sat)
    record.draw(limit)


def frontier(record, options):
    if has_outside_data():
        cases = few(sets.frontier(), options, 3)
        with_other_checkout(record, options, "The frontier", cases, cap(options, 60, 10))


def tours(record, options):
    if not has_outside_data():
        return
    cases, limit = few(sets.tours(), options, 3), cap(options, 300, 30)
    seeds = (1, 2, 3) if concorde.library_file() else ()
    fast, *runs = record.compare(["fast", *seeds], cases, limit)
    summarise("Plain tours", fast)
    if not seeds:
        print(f"Concorde is left out. For academic use: {concorde.INSTALL}")
        return
    theirs = [median(m.cpu for m in measures) for measures in zip(*runs, strict=True)]
    for ours, seconds in zip(fast, theirs, strict=True):
        print(f"{ours.label}: {ours.cpu:.1f} CPU s, and Concorde {seconds:.1f}")
    ratio = geometric_mean(ours.cpu / seconds for ours, seconds in zip(fast, theirs, strict=True))
    print(f"fast takes {ratio:.2f} times Concorde's time, in the geometric mean")


def hard(record, options):
    cases = [*sets.drawn("line", 100, 5, [3]), *sets.drawn("clusters", 300, 10, [7, 9])]
    if has_outside_data():
        cases += [sets.places("sardinia"), *sets.hundreds()]
    each(record, few(cases, options, 2), cap(options, 300, 15))


def stubborn(record, options):
    """Many depots, short spokes, a grid of paths, and a long root."""
    cases = [*sets.drawn("uniform", 300, 30, [7]), *sets.awkward()]
    if has_outside_data():
        cases += [*sets.tsplib(["gr666"], 5, [9]), *sets.tsplib(["ts225"], 5, [3])]
    each(record, few(cases, options, 3), cap(options, 120, 15))


def large(record, options):
    if has_outside_data():
        each(record, few(sets.tsplib(["pr1002"], 10), options, 3), cap(options, 60, 15))
    each(record, few(sets.drawn("uniform", 3000, 10, [5, 9]), options, 2), cap(options, 120, 30))


def families(record, options):
    named = {
        "Depot seeds 1 to 3": sets.paper_grid((1, 2, 3)),
        "Clustered sites": sets.clustered(),
        "Grids with repeated points": sets.grids(),
    }
    if has_outside_data():
        named |= {"Ring star, one depot": sets.ring_star(), "Multi-depot TSP": sets.multi_depot_tsp()}
    for title, cases in named.items():
        summarise(title, record.measure("fast", few(cases, options, 4), 120))


def rules(record, options):
    labelled = list(sets.with_rules())[: 16 if options.quick else None]
    measures = record.measure("fast", [case for _, case in labelled], cap(options, 120, 15))
    by_rule = {
        rule: [m for (r, _), m in zip(labelled, measures, strict=True) if r == rule] for rule, _ in labelled
    }
    plain, ratios = by_rule.pop("none"), []
    summarise("No rule", plain)
    for rule, ruled in by_rule.items():
        ratios.append(geometric_mean(a.cpu / b.cpu for a, b in zip(ruled, plain, strict=True)))
        summarise(f"{rule}, {ratios[-1]:.2f} times as long", ruled)
    print(f"With rules, a solve takes {geometric_mean(ratios):.2f} times as long, in the geometric mean")


def ablation(record, options):
    """`fast` without each of our own cut families, on cases that need more than the paper's cuts."""
    from solver import Profile  # not at the top, where it would hide another checkout's solver

    cases = [c for c in sets.clustered((1, 2)) if "/d10/" in c.label and "/a9" not in c.label]
    cases += [c for c in sets.paper_grid((1,)) if c.label.startswith("eil101/d5") and "/a9" not in c.label]
    if has_outside_data():
        cases += sets.tsplib(["kroB150"], 5, (3, 5))
    fast = Profile.named("fast")
    own = ("lone_ring", "return", "chain", "parity", "comb", "pec")
    profiles = [fast, *(fast.variant(f"no {family}", cuts={family: False}) for family in own)]
    results = record.compare(profiles, few(cases, options, 4), cap(options, 10, 5))
    for profile, measures in zip(profiles, results, strict=True):
        summarise(profile.name, measures)


def certificates(record, options):
    named = {"The paper's instances": sets.paper_grid(), "Grids with repeated points": sets.grids()}
    if has_outside_data():
        named |= {"Ring star, one depot": sets.ring_star(), "The frontier": sets.frontier()}
        named |= {case.label: [case] for case in sets.tsplib(["pr1002"], 10, [5, 9])}
    for title, cases in named.items():
        plain, certified = record.compare(["fast", "certify"], few(cases, options, 8), cap(options, 60, 10))
        seconds = [sum(m.wall for m in measures) for measures in (plain, certified)]
        print(
            f"{title}: {sum(m.proven for m in certified)} of {len(certified)} verified optimal, "
            f"widest gap {max(m.gap for m in certified):.2%}, {seconds[1]:.1f} s, "
            f"{seconds[1] / seconds[0]:.2f} times a plain solve, "
            f"{sum(m.certificate_megabytes for m in certified):.2f} MB, "
            f"verified in {sum(m.verify_seconds for m in certified):.1f} s"
        )


def shell(record, options):
    command = [Path(sys.executable).with_name("mdrsp"), "solve", "bays29", "--depots", "3"]
    seconds = []
    for _ in range(6):
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
    print(f"mdrsp solve bays29 --depots 3: {median(seconds[1:]):.2f} s, the median of five")


PARTS = {
    p.__name__: p
    for p in (
        sixty,
        shell,
        frontier,
        tours,
        hard,
        stubborn,
        large,
        families,
        rules,
        certificates,
        ablation,
        baselines,
    )
} | {p.__name__: p for p in (*limited.PARTS, *long_solves.PARTS)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; all by default")
    parser.add_argument("--quick", action="store_true", help="a few cases of each part, with short limits")
    parser.add_argument("--cap", type=float, help="seconds for each solve, in place of a part's own limit")
    parser.add_argument("--against", type=Path, help="another checkout, to run beside sixty and frontier")
    parser.add_argument("--out", type=Path, default=Path("results/bench"), help="the folder for the results")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    sys.stdout.reconfigure(line_buffering=True)
    record = Record(options.out)
    for name in options.parts or PARTS:
        record.part = name
        PARTS[name](record, options)


if __name__ == "__main__":
    main()
