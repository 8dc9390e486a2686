"""The benchmark's results as Parquet, and the picture that is drawn from them."""

from dataclasses import asdict

import pyarrow as pa
import pyarrow.parquet as pq
from matplotlib.figure import Figure

from benchmarks.measure import measure, name_of
from reports.plots.style import report_style

CURVES = {"fast": ("fast", "#0072b2"), "paper": ("paper", "#d55e00"), "cp-sat": ("CP-SAT", "#009e73")}


class Record:
    """Measures, and stores all that it has measured after each set."""

    def __init__(self, folder):
        self.folder, self.part, self.rows = folder, None, []
        folder.mkdir(parents=True, exist_ok=True)

    def measure(self, method, cases, limit):
        return self.compare([method], cases, limit)[0]

    def compare(self, methods, cases, limit):
        results = measure(methods, list(cases), limit)
        for method, measures in zip(methods, results, strict=True):
            shared = {"part": self.part, "method": name_of(method), "limit": float(limit)}
            self.rows += [shared | asdict(m) for m in measures]
        pq.write_table(pa.Table.from_pylist(self.rows), self.folder / "solvers.parquet")
        return results

    def draw(self, limit):
        """This part's instances proven against time."""
        rows = [row for row in self.rows if row["part"] == self.part]
        with report_style():
            ax = Figure(figsize=(6.4, 3.2), layout="constrained").add_subplot()
            for method, (label, colour) in CURVES.items():
                times = sorted(row["wall"] for row in rows if row["method"] == method and row["proven"])
                counts = [0, *range(1, len(times) + 1), len(times)]
                ax.step([1e-3, *times, limit], counts, where="post", color=colour, linewidth=2)
                ax.annotate(f" {label}: {len(times)}", (limit, len(times)), color=colour, va="center")
            ax.set(xscale="log", xlim=(0.005, limit), xlabel="Seconds for each instance, on one core")
            ax.set(ylabel="The paper's instances proven", ylim=(0, None))
            ax.xaxis.set_major_formatter("{x:g}")
            ax.figure.savefig(self.folder / "proven.png", dpi=130)
