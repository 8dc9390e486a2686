"""What the pipeline costs beside the solver: `python -m benchmarks.pipeline`.

It runs the real command with its own server and two workers, and prints the tables of docs/benchmarks.md.
"""

import json
import os
import random
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import psutil

import reports

MDRSP = Path(sys.executable).with_name("mdrsp")
WORKERS = 2
CUSTOMERS = 10
WAITING_WORKERS, WAITING_ROUNDS = 32, 15
COST_STRUCTURES = 5  # Class I and four values of α


@dataclass(frozen=True)
class Measured:
    cells: int
    wall: float
    start_up: float
    solver: float
    overhead: float
    """Seconds a cell: first solve to last stored cell, less the solver's time shared among the workers."""
    driver_mb: float
    worker_mb: float


def start(folder, spec, out, *options, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "PREFECT_API_URL"}
    return subprocess.Popen(
        [MDRSP, "sweep", spec, "--out", out, *(options or ("--workers", str(WORKERS)))],
        cwd=folder,
        env=environment | {"PREFECT_HOME": str(folder / "prefect")} | variables,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def stored_files(directory):
    return list(directory.glob("cells/*.parquet"))


def span(directory):
    """When the first solve began, and when the last cell was stored."""
    starts = reports.load_results(directory)["started"].to_pylist()
    first = min(datetime.fromisoformat(text).timestamp() for text in starts)
    return first, max(file.stat().st_mtime for file in stored_files(directory))


def seconds_to_end(process, status):
    began = time.monotonic()
    if process.wait() != status:
        sys.exit(f"{' '.join(map(str, process.args))} ended with {process.returncode}, not {status}")
    return time.monotonic() - began


def small_spec(folder, cells):
    draw = random.Random(0).random
    sites = [f"{k},{1000 * draw():.1f},{1000 * draw():.1f}" for k in range(CUSTOMERS)]
    (folder / "small.csv").write_text("\n".join(["id,x,y", *sites]))
    seeds = list(range(cells // COST_STRUCTURES))
    lines = ['instances = ["small.csv"]', "depots = [2]", 'classes = ["I", "II"]', f"seeds = {seeds}"]
    (folder / f"{cells}.toml").write_text("\n".join(lines))
    return f"{cells}.toml"


def measure(folder, spec, out, cells):
    began = time.time()
    process = start(folder, spec, out)
    driver, driver_peak, worker_peak = psutil.Process(process.pid), 0, 0
    while process.poll() is None:
        with suppress(psutil.Error):
            own = driver.memory_info().rss
            workers = [
                p for p in driver.children(recursive=True) if "multiprocessing" in " ".join(p.cmdline())
            ]
            worker_peak = max([worker_peak, *(worker.memory_info().rss for worker in workers)])
            if workers:  # the report, which comes after them, holds every row at once
                driver_peak = max(driver_peak, own)
        with suppress(subprocess.TimeoutExpired):
            process.wait(1)
    wall = time.time() - began
    seconds_to_end(process, 0)
    table = reports.load_results(folder / out)
    assert table["status"].to_pylist() == ["optimal"] * cells
    first, last = span(folder / out)
    solver = sum(table["seconds"].to_pylist())
    overhead = (last - first - solver / WORKERS) / cells
    return Measured(cells, wall, first - began, solver, overhead, driver_peak / 1e6, worker_peak / 1e6)


def share_kept_busy(folder):
    """Of the workers' time from the first solve to the last stored cell, with cells that only wait."""
    preload = json.dumps([str(Path(__file__).with_name("waiting.py"))])
    spec, options = small_spec(folder, WAITING_WORKERS * WAITING_ROUNDS), ["--workers", str(WAITING_WORKERS)]
    seconds_to_end(start(folder, spec, "waiting", *options, DASK_DISTRIBUTED__WORKER__PRELOAD=preload), 0)
    table = reports.load_results(folder / "waiting")
    first, last = span(folder / "waiting")
    return sum(table["seconds"].to_pylist()) / (WAITING_WORKERS * (last - first))


def seconds_from_a_fresh_clone(folder):
    subprocess.run(["git", "clone", "--quiet", Path(__file__).parents[1], folder / "clone"], check=True)
    environment = os.environ | {"PREFECT_HOME": str(folder / "new")}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return seconds_to_end(
        subprocess.Popen(["make", "tables"], cwd=folder / "clone", env=environment, **quiet), 0
    )


def seconds_after_ctrl_c(folder):
    process = start(folder, "paper", "interrupted")
    while not stored_files(folder / "interrupted") and process.poll() is None:
        time.sleep(0.1)
    process.send_signal(signal.SIGINT)
    return seconds_to_end(process, 130)


def seconds_without_scheduler(folder):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        return seconds_to_end(start(folder, "smoke", "unreachable", "--scheduler", address), 2)


def main():
    print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f}, {WORKERS} workers\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds_to_end(start(folder, "smoke", "first"), 0)  # compiles, and makes Prefect's database
        few, many = (measure(folder, small_spec(folder, n), f"small-{n}", n) for n in (600, 6000))
        paper = measure(folder, "paper", "paper", 60)
        figures = {
            "Overhead a cell, 600 small cells (s)": few.overhead,
            "Overhead a cell, 6,000 small cells (s)": many.overhead,
            "Driver's memory, 6,000 against 600 (ratio)": many.driver_mb / few.driver_mb,
            "Worker's memory, 6,000 against 600 (ratio)": many.worker_mb / few.worker_mb,
            "32 workers kept busy by cells that wait 5 s (%)": 100 * share_kept_busy(folder),
            "The paper's sweep again, when finished (s)": seconds_to_end(start(folder, "paper", "paper"), 0),
            "Ctrl-C to exit (s)": seconds_after_ctrl_c(folder),
            "Message for an unreachable scheduler (s)": seconds_without_scheduler(folder),
            "`make tables` in a fresh clone (s)": seconds_from_a_fresh_clone(folder),
        }

    print("| Sweep | Wall (s) | Start-up (s) | Solver (s) | Driver (MB) | Worker (MB) |")
    print("|---|---:|---:|---:|---:|---:|")
    for label, m in (("600 small cells", few), ("6,000 small cells", many), ("paper", paper)):
        times = f"{m.wall:.1f} | {m.start_up:.1f} | {m.solver:.1f}"
        print(f"| {label} | {times} | {m.driver_mb:.0f} | {m.worker_mb:.0f} |")
    print("\n| Figure | Measured |\n|---|---:|")
    for label, value in figures.items():
        print(f"| {label} | {value:.3g} |")


if __name__ == "__main__":
    main()
