import csv
import importlib.util
import json
import os
import pty
import re
import resource
import select
import signal
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import numba
import numpy as np
import pytest

import instances
import solver
from mdrsp.commands.solve_progress import compilation_notice, live_line
from reports.presentation.amounts import CostFormat
from tests.command_line import AS_A_PROCESS, mdrsp
from tests.solver.waiting import endless, stuck_at_the_start

ROOT = Path(__file__).parents[2]
MATRICES = ROOT / "tests" / "instances" / "samples" / "instance_matrices.json"
ERROR = "RuntimeError: a kernel broke"
ENDLESS_COMMAND = f"""
import sys
sys.path.append({str(ROOT)!r})
from mdrsp.cli import main
from tests.solver.waiting import endless
with endless():
    main()
"""
SHEET = """id,role,x,y,weight
=1+1,depot,0,0,
[red]Zoë,customer,3,4,4
"$\\oops$, 北",customer,6,0,4
-farm\x1b[2J,customer,9,4,1
"""


@pytest.fixture(scope="module", autouse=True)
def compiled():
    solver.warm_up()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_text(SHEET, encoding="utf-8")


@pytest.fixture
def hard():
    """So many sites that a limit or a signal is likely to find the solver at work."""
    points = np.random.default_rng(0).uniform(0, 1000, (700, 2))
    Path("hard.csv").write_text("id,x,y\n" + "".join(f"{k},{x},{y}\n" for k, (x, y) in enumerate(points)))
    return ("hard.csv", "--depots", "5", "--alpha", "7")


def broken_kernel():
    """Within this, a kernel raises after the first LP. By then the solver has an incumbent and a bound."""
    return patch("solver.root.pricing.Prices.eliminate", side_effect=RuntimeError("a kernel broke"))


def test_the_summary_holds_the_whole_solution_with_ids_as_text():
    run = mdrsp("solve", "sites.csv")
    assert (run.status, run.remarks) == (0, [])
    lines = run.out.splitlines()
    assert lines[:4] == [
        "sites: 1 depot, 3 customers",
        "Status  optimal (proven)",
        "Cost    21.0000 = routing 16.0000 + assignment 5.0000",
        "Bound   21.0000, gap 0.00%",
    ]
    assert lines[6] == "Ring 1: 2 customers, routing 16.0000"
    ring = ["=1+1", "[red]Zoë", "$\\oops$, 北", "=1+1"]
    assert lines[7].strip().split(" -> ") in (ring, ring[::-1])
    assert lines[8:] == ["Assigned: 1 customer", "  to $\\oops$, 北: -farm\\x1b[2J"]


@pytest.mark.parametrize(("currency", "suffix"), [((), ""), (("--currency", "EUR"), " EUR")])
def test_money_has_commas_and_cents_and_a_closed_gap_one_figure(currency, suffix):
    lines = mdrsp(
        "solve", "sites.csv", "--ring-price", 1000.0008, "--spoke-price", 1000.0008, *currency
    ).out.splitlines()
    assert lines[2:4] == [
        f"Cost    21,000.02{suffix} = routing 16,000.01 + assignment 5,000.01",
        f"Bound   21,000.02{suffix}, gap 0.00%",
    ]
    assert lines[6] == f"Ring 1: 2 customers, routing 16,000.01{suffix}"


def test_the_live_line_shows_money(capsys, monkeypatch):
    monkeypatch.setattr("mdrsp.commands.progress_line._LOG_SECONDS", 0)
    with live_line(CostFormat("EUR")) as update:
        update(solver.Progress(60.0, 1234567.891, 999999.999))
    assert capsys.readouterr().err.startswith("incumbent 1,234,567.89  bound 999,999.99  gap 19.00%")


def test_compiling_is_announced_once_and_loading_from_the_cache_never(capsys, monkeypatch):
    Path("kernel.py").write_text("def double(x):\n    return 2 * x\n")
    for notices in (1, 0):
        module = importlib.util.module_from_spec(
            spec := importlib.util.spec_from_file_location("kernel", "kernel.py")
        )
        spec.loader.exec_module(module)
        monkeypatch.setitem(sys.modules, "kernel", module)
        with compilation_notice():
            double = numba.njit(cache=True)(module.double)
            assert (double(2), double(0.5)) == (4, 1.0)
        assert capsys.readouterr().err.count("compiling the solver") == notices


def test_json_is_printed_and_written_and_passes_check():
    options = ("--depots", 4, "--alpha", 7)
    printed = json.loads(mdrsp("solve", "eil51", *options, "--json", "--out", "plan.json").out)
    assert printed == json.loads(Path("plan.json").read_text())
    assert (printed["status"], round(printed["objective"], 4)) == ("optimal", 1822.9502)
    assert mdrsp("check", "eil51", "plan.json", *options).status == 0


def test_a_depot_id_with_a_comma_can_be_quoted():
    assert "2 depots" in mdrsp("solve", "sites.csv", "--depot-ids", '"$\\oops$, 北"').out


def test_the_csv_is_inert_and_its_costs_add_up():
    assert mdrsp("solve", "sites.csv", "--out", "plan.CSV").status == 0
    rows = list(csv.DictReader(Path("plan.CSV").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["id"] for row in rows] == ["'=1+1", "[red]Zoë", "$\\oops$, 北", "'-farm\x1b[2J"]
    assert [row["position"] for row in rows] in (["0", "1", "2", ""], ["0", "2", "1", ""])
    assert (rows[3]["assigned_to"], rows[3]["x"]) == ("$\\oops$, 北", "9.0")
    assert sum(float(row["cost"]) for row in rows) == 21 and float(rows[3]["cost"]) == 5


def test_the_geojson_has_closed_rings_in_longitude_and_latitude():
    run = mdrsp("solve", ROOT / "examples" / "sites.csv", "--out", "plan.geojson")
    layer = json.loads(Path("plan.geojson").read_text())
    points = [f for f in layer["features"] if f["geometry"]["type"] == "Point"]
    lines = [f for f in layer["features"] if f["geometry"]["type"] == "LineString"]
    rings = [f["geometry"]["coordinates"] for f in lines if f["properties"]["role"] == "ring"]
    assert not run.remarks and len(points) == 28 and points[0]["geometry"]["coordinates"] == [-2.742, 54.312]
    at = {
        (f["properties"]["ring"], f["properties"]["position"]): f["geometry"]["coordinates"] for f in points
    }
    assert len(rings) == 3
    for number, ring in enumerate(rings, 1):
        assert ring == [at[number, position] for position in (*range(len(ring) - 1), 0)]
    assert sum(f["properties"]["cost"] for f in lines) == pytest.approx(layer["objective"])


@pytest.mark.parametrize(
    ("name", "mark"), [("m.png", b"\x89PNG"), ("m.pdf", b"%PDF"), ("m.svg", "$\\oops$, 北".encode())]
)
def test_pictures(name, mark):
    run = mdrsp("solve", "sites.csv", "--plot", name)
    assert run.status == 0 and mark in Path(name).read_bytes()
    assert ("drawn as boxes" in run.err) == (name != "m.svg")


@pytest.mark.parametrize(
    ("options", "algorithm"),
    [(("--profile", "paper"), ("paper", "local_search")), (("--heuristic", "none"), ("fast", "none"))],
)
def test_other_algorithms_agree(options, algorithm):
    with patch.object(solver, "solve", wraps=solver.solve) as solve:
        assert json.loads(mdrsp("solve", MATRICES, "--json", *options).out)["objective"] == 10.5
    profile = solve.call_args.kwargs["profile"]
    assert (profile.base, profile.heuristic) == algorithm


def test_a_gap_stops_early(hard):
    with endless():
        result = json.loads(mdrsp("solve", *hard, "--json", "--gap", 0.9, "--time-limit", 60).out)
    assert result["status"] == "gap_limit" and 0 < result["gap"] <= 0.9


def test_a_start_is_kept_when_there_is_no_time_to_better_it():
    options = ("eil76", "--depots", 3, "--json")
    best = json.loads(mdrsp("solve", *options, "--out", "plan.json").out)
    with stuck_at_the_start():
        run = mdrsp("solve", *options, "--start", "plan.json", "--time-limit", 1e-6)
    assert run.status == 0 and json.loads(run.out)["status"] == "time_limit"
    assert json.loads(run.out)["objective"] == pytest.approx(best["objective"])


def test_a_failed_solve_gives_its_error_and_a_solution_to_check_and_to_start_from():
    options = ("eil51", "--depots", 4, "--alpha", 7)
    with broken_kernel():
        run = mdrsp("solve", *options, "--json", "--out", "plan.json")
    assert (run.status, run.remarks) == (1, [f"mdrsp: the solver failed: {ERROR}"])
    printed = json.loads(run.out)
    assert printed == json.loads(Path("plan.json").read_text())
    assert (printed["status"], printed["error"]) == ("failed", ERROR)
    assert printed["rings"] and 0 < printed["bound"] < 1822.95 < printed["objective"]
    assert mdrsp("check", "eil51", "plan.json", *options[1:]).status == 0
    with stuck_at_the_start():
        again = mdrsp("solve", *options, "--start", "plan.json", "--json", "--time-limit", 1e-6)
    assert again.status == 0 and json.loads(again.out)["objective"] <= printed["objective"] + 1e-6


def test_a_failed_solve_is_summarised_drawn_and_exported():
    with broken_kernel():
        run = mdrsp("solve", ROOT / "examples" / "sites.csv", "--out", "plan.geojson", "--plot", "map.svg")
    assert (run.status, run.remarks) == (1, [f"mdrsp: the solver failed: {ERROR}"])
    assert "Status  failed (the best solution found before the error)" in run.out and "Ring 1" in run.out
    layer = json.loads(Path("plan.geojson").read_text())
    assert (layer["status"], layer["error"]) == ("failed", ERROR)
    assert f"cost {layer['objective']:.4f}, gap" in Path("map.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "absent.csv: no such file"),
        (["sites.csv", "--depot-ids", "z"], "sites.csv: unknown depot id 'z'"),
        (["sites.csv", "--depot-ids", ","], "--depot-ids needs ids"),
        (["sites.csv", "--time-limit", "nan"], "--time-limit must be"),
        (["sites.csv", "--gap", 5], "--gap must be"),
        (["sites.csv", "--profile", "quick"], "unknown profile"),
        (["sites.csv", "--heuristic", "lkh"], "paper profile"),
        (
            ["sites.csv", "--start", MATRICES.with_name("solution.json")],
            "solution.json: the start is not a solution",
        ),
        (["sites.csv", "--out", "plan.ods"], "must end in one of .json, .csv, .xlsx, .geojson, .kml"),
        (["sites.csv", "--out", "plan.kml"], "needs longitude and latitude"),
        (["sites.csv", "--out", "./sites.csv"], "this is the input file"),
        (["sites.csv", "--out", "absent/plan.json"], "folder does not exist"),
        (["sites.csv", "--out", "x" * 300 + ".json"], "cannot write there"),
        (["sites.csv", "--plot", "map.jpg"], "must end in one of .png, .svg, .pdf"),
        ([MATRICES, "--plot", "map.png"], "needs coordinates"),
        ([MATRICES, "--out", "plan.geojson"], "needs coordinates"),
    ],
)
def test_bad_input_gets_one_message_before_any_solve(arguments, message):
    run = mdrsp("solve", *arguments)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1) and message in run.err
    assert os.listdir() == ["sites.csv"] and Path("sites.csv").read_text(encoding="utf-8") == SHEET


def test_a_failed_write_keeps_the_old_file_and_the_printed_result():
    Path("plan.json").write_text("old")
    run = subprocess.run(
        [*AS_A_PROCESS, "solve", "sites.csv", "--out", "plan.json"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50)),  # as on a full disk
        env={
            **os.environ,
            "PYTHONIOENCODING": "ascii",
            "PYTHONDONTWRITEBYTECODE": "1",
            "PYTHONPROFILEIMPORTTIME": "1",
        },
        capture_output=True,
        text=True,
    )
    assert run.returncode == 2 and "mdrsp: plan.json: cannot write it" in run.stderr
    assert "[red]Zo\\xeb" in run.stdout and "compiling" not in run.stderr
    assert Path("plan.json").read_text() == "old" and sorted(os.listdir()) == ["plan.json", "sites.csv"]
    imported = set(re.findall(r"\| +(\w+)$", run.stderr, re.M))
    assert "numba" in imported and not imported & {"prefect", "dask", "distributed", "matplotlib"}


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_the_live_line_with_the_best_solution(hard, number, status):
    terminal, stderr = pty.openpty()
    command = [sys.executable, "-c", ENDLESS_COMMAND, "solve", *hard, "--out", "plan.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stderr, text=True) as process:
        try:
            os.close(stderr)
            shown = b""
            while not re.search(rb"\r\S*incumbent \S+  bound \S+  gap \S+%  time", shown):
                assert select.select([terminal], [], [], 120)[0], shown
                shown += os.read(terminal, 4096)
            process.send_signal(number)
            out = process.communicate(timeout=120)[0]
        finally:
            process.kill()
            os.close(terminal)
    assert process.returncode == status and "Status  interrupted" in out
    stated = instances.load_solution("plan.json")
    verdict = instances.check(instances.load("hard.csv", depots=5, alpha=7), stated.solution)
    assert verdict.feasible and stated.bound < stated.objective == pytest.approx(verdict.cost)
