"""Time `mdrsp verify` on small packed files that cannot be a proof.

.venv/bin/python -m benchmarks.refusals
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.reading import measured
from tests.certificates import bogus

VALUES = 900_000


def write(folder, kind, n):
    points = bogus.instance(n).coordinates.tolist()
    rows = zip(bogus.head(n)["sites"], points, strict=True)
    (folder / "sites.csv").write_text("id,x,y\n" + "".join(f"{site},{x},{y}\n" for site, (x, y) in rows))
    return (folder / "c.gz").write_bytes(bogus.certificate(kind, n, VALUES))


def main():
    print("| Sites | File | kB | Seconds | MB |\n|---:|---|---:|---:|---:|")
    # Files are written in another process, since a child's peak memory starts from its parent's.
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor(1) as writer:
        for n in (100, 1000, 3000):
            for kind in bogus.KINDS:
                size = writer.submit(write, Path(name), kind, n).result()
                seconds, peak = measured(name, 1, "verify", "sites.csv", "c.gz", "--depot-ids", "D1")
                print(
                    f"| {n:,} | {kind.__name__} | {size / 1e3:.0f} | {seconds:.1f} | {peak:.0f} |", flush=True
                )


if __name__ == "__main__":
    main()
