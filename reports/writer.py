"""From sweep directories to the files of a report."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from reports.findings.families import by_family
from reports.findings.headline import headline_of
from reports.findings.merge import merge
from reports.findings.notices import notices_of
from reports.findings.outside import with_outside
from reports.findings.runs import common_instances
from reports.findings.study import Study
from reports.findings.verifying import Finding
from reports.page.render import render_page
from reports.plots.figures import draw_figures
from reports.plots.style import report_style
from reports.store.certificates import write_verified
from reports.store.directory import Store, read_sweep
from reports.store.files import StoreError, write_atomically
from reports.tables import latex
from reports.tables.comparison import comparison_table
from reports.tables.differences import differences_table
from reports.tables.families import families_table
from reports.tables.loads import load_tables
from reports.tables.model import Table
from reports.tables.plans import plans_table
from reports.tables.plugins import plugins_table
from reports.tables.profiles import ablation_table, summary_table
from reports.tables.results import further_cuts_table, result_tables
from reports.tables.seeds import seeds_table
from reports.tables.text import one_line, to_csv, to_markdown

StrPath = str | os.PathLike[str]

_MANIFEST = ".report-files"
_PRINTED = ("table1", "table2", "table3", "plans", "families", "plugins", "differences")


@dataclass(frozen=True)
class Report:
    """A written report. `str` gives the Markdown of its tables of results, to print."""

    directory: Path
    tables: Mapping[str, str]
    """Markdown, by file stem. It always holds table1 and table2."""
    summary: str
    """The headline, in one line."""
    warnings: tuple[str, ...]
    """One line for each kind of cell that is invalid, failed, damaged, unchecked, unfinished or left out."""
    failed: bool
    """Whether a cell failed, or a result did not pass its check."""
    _shown: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join(self.tables[name] for name in self._shown)


def write_report(
    directories: StrPath | Iterable[StrPath],
    out: StrPath | None = None,
    *,
    cell_figures: bool = False,
    outside: Mapping[str, StrPath] | None = None,
) -> Report:
    """Check and merge the directories' results, and write tables, figures and index.html into `out`.

    `out` defaults to report/ in the first directory. `cell_figures` adds figures/cells.pdf, which is slow.
    `outside` has a name and a CSV file for each other code whose results are to stand in the tables.
    """
    given = [directories] if isinstance(directories, str | os.PathLike) else list(directories)
    if not given:
        raise StoreError("a report needs at least one sweep's directory")
    unique = {Path(directory).resolve(): directory for directory in given}
    merged = merge({path: read_sweep(directory) for path, directory in unique.items()})
    headline = headline_of(merged.runs)
    merged = with_outside(merged, outside) if outside else merged
    headline, notices = replace(headline, profiles=headline.profiles + len(outside or ())), notices_of(merged)

    common = common_instances(merged.runs)
    common = common if len(common) > 1 else {}
    study, results = Study.of(merged.runs), result_tables(merged.runs)
    others = [
        plans_table(study),
        *load_tables(merged.runs, study),
        further_cuts_table(merged.runs),
        comparison_table(merged.runs),
        summary_table(merged.runs),
        ablation_table(common) if common else None,
        differences_table(merged.runs),
        plugins_table(merged.runs),
        families_table(by_family(merged.runs)),
        seeds_table(merged.runs),
    ]
    tables = {table.name: table for table in (*results, *others) if table is not None}
    markdown = {name: to_markdown(table) for name, table in tables.items()}

    figures = draw_figures(merged, study, common)
    files = {name: text.encode(errors="replace") for name, text in _table_files(tables, markdown).items()}
    files |= {f"figures/{name}.pdf": figure.pdf for name, figure in figures.items()}
    page = render_page(merged, study, headline, notices, tables, figures, files)
    if cell_figures:
        from reports.plots.cell import cells_pdf

        with report_style():
            if content := cells_pdf(merged):
                files["figures/cells.pdf"] = content
    folder = Path(given[0]) / "report" if out is None else Path(out)
    _write(folder, files | {"index.html": page.encode(errors="replace")})
    return Report(
        directory=folder,
        tables=markdown,
        summary=str(headline),
        warnings=tuple(one_line(str(notice)) for notice in notices),
        failed=any(notice.level == "error" for notice in notices),
        _shown=_printed(tables),
    )


def _printed(tables: Mapping[str, Table]) -> tuple[str, ...]:
    """The tables of results. Table 3 is left out if the table of plans has all its rows."""
    names = [name for name in _PRINTED if name in tables and tables[name].rows]
    if "table3" in names and all(row.run and row.run.is_plan for row in tables["table3"].rows):
        names.remove("table3")
    return tuple(names)


def _table_files(tables: Mapping[str, Table], markdown: Mapping[str, str]) -> dict[str, str]:
    texts = {"tables.tex": latex.document(name for name, table in tables.items() if table.rows)}
    for name, table in tables.items():
        texts |= {
            f"{name}.md": markdown[name],
            f"{name}.tex": latex.to_latex(table),
            f"{name}.csv": to_csv(table),
        }
    return texts


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, and remove only those that an earlier report wrote and that no longer apply."""
    earlier: list[str] = []
    with suppress(OSError, ValueError):
        earlier = (folder / _MANIFEST).read_text(encoding="utf-8").split()
    for name, content in files.items():
        write_atomically(folder / name, content, durable=False)
    # Only files found here can go, so a manifest from someone else cannot point outside the folder.
    for path in (*folder.glob("*.*"), *folder.glob("figures/*.pdf")):
        name = path.relative_to(folder).as_posix()
        if name in earlier and name not in files:
            with suppress(OSError):
                path.unlink()
    write_atomically(
        folder / _MANIFEST, "".join(f"{name}\n" for name in sorted(files)).encode(), durable=False
    )


def mark_report(directory: Path, findings: Iterable[Finding]) -> Path | None:
    """Note what was found and write the report again, if any certificate was checked. Return its page."""
    checked = {
        f.run.cell.key: (f.digest, f.run.proof) for f in findings if f.digest and f.run.proof is not None
    }
    if not checked:
        return None
    write_verified(Store(directory), checked)
    return write_report(directory).directory / "index.html"
