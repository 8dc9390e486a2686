"""The solver's benchmark: `make bench ARGS="[--quick] [PART ...]"`. Summaries go to standard output."""

import argparse
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from statistics import mean, median

from solver import Profile
from tests.benchmarks import sets
from tests.benchmarks.measure import measure


def summarise(title, measures):
    slowest = max(measures, key=lambda m: m.wall)
    print(
        f"{title}: {sum(m.proven for m in measures)} of {len(measures)} proven, "
        f"{sum(m.wall for m in measures):.1f} s in all ({sum(m.cpu for m in measures):.1f} s of CPU), "
        f"slowest {slowest.wall:.1f} s ({slowest.label}), widest gap {max(m.gap for m in measures):.2%}, "
        f"mean root bound {mean(m.root_bound / m.objective for m in measures):.3%}",
        flush=True,
    )


def paper_cases(options):
    return [
        c for c in sets.paper_grid() if not options.quick or c.label.startswith(("bays29/d5", "eil51/d5"))
    ]


def sixty(options):
    cases = paper_cases(options)
    fast = measure("fast", cases, 7200)
    summarise("The paper's instances", fast)
    alone = measure("heuristic", cases, 7200)
    excess = [found.objective / best.objective - 1 for found, best in zip(alone, fast, strict=True)]
    print(
        f"The heuristic alone: {mean(excess):.3%} above the optimum on average, {max(excess):.2%} at worst, "
        f"slowest {max(m.wall for m in alone):.3f} s",
        flush=True,
    )


def against(method, cap, options):
    cases, cap = paper_cases(options), options.cap or (3 if options.quick else cap)
    fast = measure("fast", cases, 7200)
    summarise("fast", fast)
    other = measure(method, cases, cap)
    for ours, theirs in zip(fast, other, strict=True):
        # CP-SAT's costs are rounded to four decimals.
        if not theirs.bound - 0.02 <= ours.objective <= theirs.objective + 0.02:
            raise SystemExit(f"fast and {method} contradict each other: {ours}, {theirs}")
    proven, seconds = sum(m.proven for m in other), sum(m.cpu for m in other)
    ratio = seconds / sum(m.cpu for m in fast)
    qualifier = "" if proven == len(cases) else f", a lower bound, as the rest were stopped at {cap:g} s"
    print(
        f"{method}: {proven} of {len(cases)} proven, {seconds:.0f} CPU s, {ratio:.0f} times fast{qualifier}",
        flush=True,
    )


def families(options):
    named = {
        "Depot seeds 1 to 3": sets.paper_grid((1, 2, 3)),
        "Clustered sites": sets.clustered(),
        "Grids with repeated points": sets.grids(),
    }
    if has_outside_data():
        named |= {"Ring star, one depot": sets.ring_star(), "Multi-depot TSP": sets.multi_depot_tsp()}
    for title, cases in named.items():
        summarise(title, measure("fast", list(cases)[:: 8 if options.quick else 1], 120))


def large(options):
    limited = [(case, 60) for case in sets.uniform()]
    if has_outside_data():
        limited += [(case, 300) for case in sets.tsplib(["pr1002"], 10)]
        limited += [(case, 600) for case in sets.tsplib(["rd400", "d493"], 5)]
    for case, limit in limited[:: 4 if options.quick else 1]:
        limit = min(limit, options.cap or (10 if options.quick else limit))
        [m] = measure("fast", [case], limit)
        print(
            f"{m.label}: gap {m.gap:.2%} after {m.wall:.1f} s of {limit:g}, {m.gigabytes:.2f} GB", flush=True
        )


def ablation(options):
    """`fast` without each of our own cut families, on cases that need more than the paper's cuts."""
    cases = [c for c in sets.clustered((1, 2)) if "/d10/" in c.label and "/a9" not in c.label]
    cases += [c for c in sets.paper_grid((1,)) if c.label.startswith("eil101/d5") and "/a9" not in c.label]
    if has_outside_data():
        cases += sets.tsplib(["kroB150"], 5, (3, 5))
    fast = Profile.named("fast")
    for off in ((), ("lone_ring",), ("return",), ("chain",), ("parity",), ("comb",), ("pec",)):
        profile = fast.variant(f"no {off[0]}" if off else "fast", cuts=dict.fromkeys(off, False))
        summarise(profile.name, measure(profile, cases[:: 4 if options.quick else 1], options.cap or 10))


def shell(options):
    command = [Path(sys.executable).with_name("mdrsp"), "solve", "bays29", "--depots", "3"]
    seconds = []
    for _ in range(6):
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
    print(f"mdrsp solve bays29 --depots 3: {median(seconds[1:]):.2f} s, the median of five", flush=True)


def has_outside_data():
    if "MDRSP_DATA" not in os.environ:
        print("MDRSP_DATA is unset, so the TSPLIB and multi-depot TSP cases are left out")
    return "MDRSP_DATA" in os.environ


PARTS = {part.__name__: part for part in (sixty, shell, families, ablation, large)}
PARTS |= {"paper": partial(against, "paper", 60), "cp-sat": partial(against, "cp-sat", 40)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; all by default")
    parser.add_argument("--quick", action="store_true", help="a few cases of each part, with short limits")
    parser.add_argument("--cap", type=float, help="seconds for each baseline, ablation or large solve")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    for name in options.parts or PARTS:
        PARTS[name](options)


if __name__ == "__main__":
    main()
