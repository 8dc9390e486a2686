"""Time `mdrsp inspect` on files past their limits, and on the largest that it reads.

.venv/bin/python -m benchmarks.reading
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.instances.oversized import CASES

MDRSP = Path(sys.executable).with_name("mdrsp")
LARGE_MIB = 200
SITES = 3000
# In a process of its own, since a child's peak memory starts from its parent's.
WRITE_LARGEST = f"""
import json, numpy as np
points = np.random.default_rng(0).uniform(0, 1e5, ({SITES}, 2))
rows = np.linalg.norm(points[:, None] - points, axis=2).tolist()
ids = [f"s{{k}}" for k in range({SITES})]
with open("full.json", "w") as file:
    costs = dict(routing_cost=rows, assignment_cost=rows)
    json.dump(dict(depots=ids[:5], customers=ids[5:], **costs), file, indent=2)
with open("sites.csv", "w") as file:
    file.writelines(["id,x,y\\n", *(f"{{i}},{{x}},{{y}}\\n" for i, (x, y) in zip(ids, points))])
with open("square.csv", "w") as file:
    print("", *ids, sep=",", file=file)
    file.writelines(f"{{i}},{{','.join(f'{{d:.1f}}' for d in row)}}\\n" for i, row in zip(ids, rows))
with open("long.csv", "w") as file:
    print("from,to,distance", file=file)
    file.writelines(f"{{i}},{{j}},{{d:.1f}}\\n" for i, row in zip(ids, rows) for j, d in zip(ids, row))
"""


def measured(folder, status, *arguments):
    """Seconds, and the peak memory in MB."""
    began = time.monotonic()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([MDRSP, *arguments], cwd=folder, **quiet)
    _, ending, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(ending) != status:
        sys.exit(f"mdrsp {json.dumps(list(map(str, arguments)))} did not end with status {status}")
    return time.monotonic() - began, usage.ru_maxrss * 1024 / 1e6


def main():
    print("| File | Seconds | MB |\n|---|---:|---:|")
    with tempfile.TemporaryDirectory() as name:
        folder, refusals = Path(name), {}
        for case in CASES:
            for size in sorted({case.least, max(case.least, 31), LARGE_MIB}):
                path = case.write(folder, size)
                arguments = ("bays29", "--depots", "3", "--matrix", path) if case.is_matrix else (path,)
                refusals[f"{case.name}, {size:g} MiB"] = measured(folder, 2, "inspect", *arguments)
                path.unlink()
        for what, column in (("slowest", 0), ("largest", 1)):
            label, (seconds, peak) = max(refusals.items(), key=lambda item: item[1][column])
            print(f"| The {what} of {len(refusals)} refusals: {label} | {seconds:.1f} | {peak:.0f} |")
        subprocess.run([sys.executable, "-c", WRITE_LARGEST], cwd=folder, check=True)
        for file in ("sites.csv", "square.csv", "long.csv", "full.json"):
            matrix = ("--matrix", file) if file in ("square.csv", "long.csv") else ()
            arguments = (file,) if file == "full.json" else ("sites.csv", "--depot-ids", "s0", *matrix)
            seconds, peak = measured(folder, 0, "inspect", *arguments)
            size = (folder / file).stat().st_size / 1e6
            print(f"| {SITES:,} sites: {file}, {size:.1f} MB | {seconds:.1f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
