import csv
import io
from dataclasses import replace

import pytest

from reports.findings.headline import headline_of
from reports.findings.published import published_rows
from reports.findings.runs import CellRun, common_instances
from reports.tables import columns
from reports.tables.comparison import comparison_table
from reports.tables.latex import escape, to_latex
from reports.tables.profiles import ablation_table, summary_table
from reports.tables.results import further_cuts_table, result_tables
from reports.tables.seeds import seeds_table
from reports.tables.text import to_csv, to_markdown
from tests.reports.sweeps import (
    bundled,
    cell_of,
    failed,
    known_difference,
    record_of,
    solved,
    without_solution,
)


def read(table, *names):
    return [tuple(row[name] for name in names) for row in csv.DictReader(io.StringIO(to_csv(table)))]


def headings(table):
    return [column.heading for column in table.printed_columns]


def test_tables_1_and_2_have_the_papers_columns_order_and_averages(merged):
    results = [solved(n, 3, a, seconds=s) for a in (7, 3, None) for n, s in (("eil101", 1.0), ("eil51", 4.0))]
    first, second = result_tables(merged(results).runs)
    assert headings(first) == ["Name", "|D|", "opt", "%-LB", "Pair", "SEC", "2mat", "PEC", "Nodes", "Time"]
    assert headings(second) == [*headings(first)[:2], "α", *headings(first)[2:]]
    assert read(second, "name", "alpha", "nodes", "seconds") == [
        ("eil51", "3", "2", "4.00"),
        ("eil51", "7", "2", "4.00"),
        ("eil101", "3", "2", "1.00"),
        ("eil101", "7", "2", "1.00"),
        ("Averages", "3", "2.00", "2.50"),
        ("Averages", "7", "2.00", "2.50"),
    ]


def test_a_solve_that_ends_at_the_root_has_no_node_and_at_most_100_percent():
    record = solved(nodes=1)[1]
    run = CellRun(record.cell, "", replace(record, root_bound=record.objective * (1 + 1e-9)))
    assert (run.nodes, run.root_percent) == (0, 100)
    assert (
        CellRun(record.cell, "", replace(record, objective=0.0, bound=0.0, root_bound=0.0)).root_percent
        == 100
    )


def test_further_cuts_stand_apart(merged):
    runs = merged([solved(cuts={"pair": 1, "my_family": 9})]).runs
    assert result_tables(runs)[0].page_columns[-1].group == "Further cuts"
    assert read(further_cuts_table(runs), "my_family") == [("9",)]


def test_rows_that_are_not_optimal_are_marked_and_left_out_of_averages(merged):
    results = [solved(seconds=2.0), solved(depots=4, seconds=100.0, gap=0.025), failed(depots=5)]
    table = result_tables(merged(results, missing=[solved("eil51")]).runs)[0]
    assert read(table, "status", "pct_gap", "seconds") == [
        ("optimal", "0.00", "2.00"),
        ("time limit", "2.50", "100.00"),
        ("failed", "", ""),
        ("missing", "", ""),
        ("1 of 4 optimal", "", "2.00"),
    ]
    for text in (to_markdown(table), to_latex(table)):
        assert f"{results[1][1].objective:.4f}*" in text
        assert f"{results[0][1].objective:.4f}*" not in text
        assert "2.50" in text


def test_averages_never_mix_profiles_or_seeds(merged):
    times = {("fast", "paper"): 1.0, ("fast", "1"): 2.0, ("paper", "paper"): 4.0}
    table = result_tables(merged([solved(profile=p, seed=s, seconds=t) for (p, s), t in times.items()]).runs)[
        0
    ]
    assert {(r.values["profile"], r.values["seed"]): r.values["seconds"] for r in table.averages} == times
    assert {"Seed", "Profile"} <= set(headings(table))
    assert [row.marked for row in table.rows] == [True, True, False]


def test_an_instance_of_neither_class_gets_a_third_table(merged):
    record = record_of(bundled(), cell_of(bundled(), cost_class=None, seed=None))
    assert [len(table.rows) for table in result_tables(merged([(bundled(), record)]).runs)] == [0, 0, 1]


@pytest.mark.parametrize(
    ("objective", "bound", "verdict"),
    [
        (0.0009, 0.0009, "matches"),
        (0.002, 0.002, "differs"),
        (5, -5, "brackets"),
        (5, 1, "differs"),
        (-1, -5, "differs"),
    ],
)
def test_the_verdict_against_a_published_optimum(objective, bound, verdict):
    published = published_rows()[0]
    record = replace(
        solved()[1],
        status="optimal" if objective == bound else "time_limit",
        objective=published.optimum + objective,
        bound=published.optimum + bound,
    )
    run = CellRun(record.cell, "", record, published)
    assert read(comparison_table([run]), "verdict", "difference") == [(verdict, f"{objective:.4f}")]
    assert headline_of([run]).matches == (verdict == "matches")


def test_the_known_difference_is_explained_and_other_instances_are_not_compared(merged):
    runs = merged([known_difference(), solved("eil76", 5, 9, seed="1")]).runs
    table = comparison_table(runs)
    assert read(table, "opt", "paper_opt", "paper_seconds") == [("1191.3481", "1184.0794", "4.65")]
    assert "hardware differs" in table.notes[0]
    for explained in (table, result_tables(runs)[1]):
        assert "the printed value cannot be reached" in to_markdown(explained)


def test_another_difference_on_that_instance_is_not_excused(merged):
    text = to_markdown(comparison_table(merged([solved("eil76", 5, 9)]).runs))
    assert "no known reason: 1" in text
    assert "1191.3481" not in text


def test_the_mean_is_shifted_charges_unsolved_runs_and_counts_a_shared_solve_once(merged):
    results = [solved(seconds=3.0), solved(label="copy", seconds=3.0), solved(alpha=3, seconds=7.0, gap=0.1)]
    runs = merged(results).runs
    assert headline_of(runs).mean_seconds == pytest.approx((4 * 101) ** 0.5 - 1)
    assert read(summary_table(runs), "cells", "optimal", "limited", "total_seconds") == [
        ("3", "2", "1", "10.00")
    ]


def test_an_infeasible_run_counts_with_its_own_time_as_the_note_says(merged):
    table = summary_table(merged([without_solution(seconds=3.0)]).runs)
    assert read(table, "mean_seconds") == [("3.00",)]
    assert "that there is no solution, counts with its own time" in table.notes[0]


def test_the_ablation_uses_only_instances_that_every_profile_has_run(merged):
    fast = [solved(alpha=alpha, seconds=1.0) for alpha in (3, 5, 7)]
    paper = [
        solved(alpha=3, profile="paper", seconds=3.0, nodes=8),
        solved(alpha=5, profile="paper", gap=0.1),
    ]
    runs = merged(fast + paper).runs
    table = ablation_table(common_instances(runs))
    assert read(table, "profile", "instances", "optimal", "mean_seconds", "ratio", "nodes") == [
        ("fast", "2", "2", "1.00", "1.00", "2.00"),
        ("paper", "2", "1", "19.10", "19.10", "7.00"),
    ]
    assert headline_of(runs).mean_seconds is None


def test_seeds_give_median_and_range_of_the_optimal_runs(merged):
    results = [solved(seed=seed, seconds=time) for seed, time in (("paper", 9.0), ("1", 1.0), ("2", 2.0))]
    results += [solved(seed="3", seconds=100.0, gap=0.1), solved(profile="paper", seconds=50.0)]
    names = ("seeds", "optimal", "seconds_median", "seconds_min", "seconds_max", "seconds_paper_seed")
    assert read(seeds_table(merged(results).runs), *names) == [("4", "3", "2.00", "1.00", "9.00", "9.00")]


def test_small_costs_and_gaps_do_not_print_as_zero():
    assert (columns.cost(1.23456e-6), columns.GAP.text(0.0004)) == ("1.23456e-06", "0.0004")


@pytest.mark.parametrize(
    ("name", "markdown", "latex", "spreadsheet"),
    [
        ("<script>", "&lt;script&gt;", r"\textless{}script\textgreater{}", "<script>"),
        ("_a_b & 5%", r"\_a_b &amp; 5%", r"\_a\_b \& 5\%", "_a_b & 5%"),
        ("a|b\nc", r"a\|b c", r"a\textbar{}b c", "a|b c"),
        ('=A1,"x"', '=A1,"x"', r"=A1,\texttt{\char34}x\texttt{\char34}", '\'=A1,"x"'),
        ("-1--2", "-1--2", "-1-{}-2", "'-1--2"),
        (r"[$\x]", r"\[\$\\x\]", r"{[}\$\textbackslash{}x{]}", r"[$\x]"),
        ("Łódź 北", "Łódź 北", r"\L{}\'{o}d\'{z} (U+5317)", "Łódź 北"),
    ],
)
def test_a_name_stays_text(name, markdown, latex, spreadsheet):
    record = solved(label=name)[1]
    table = result_tables([CellRun(record.cell, "", record)])[0]
    assert f"\n| {markdown} " in to_markdown(table)
    assert f"\n{latex} & " in to_latex(table)
    assert escape(name).isascii()
    assert read(table, "name")[0] == (spreadsheet,)


def test_a_row_that_workers_shared_is_marked_and_counts_with_its_processor_time(merged):
    runs = merged([solved("bays29", seconds=2.0, cpu_seconds=7.0), solved("eil51", seconds=1.0)]).runs
    for table in (result_tables(runs)[0], comparison_table(runs)):
        assert read(table, "name", "cpu_seconds")[:2] == [("bays29", "7.00"), ("eil51", "")]
        assert "CPU ‡" in to_markdown(table) and any(note.startswith("‡") for note in table.notes)
    assert headline_of(runs).total_seconds == 8.0
