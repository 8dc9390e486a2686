"""`mdrsp report`: tables, figures and a page from stored results."""

import gc
from pathlib import Path
from typing import Annotated

import typer

from flows.display import say
from instances import InputError

DEFAULT_HELP = "Default: results/paper, or else the only sweep in results/."

# Thousands of records make millions of long-lived objects. Collecting as often as Python does by default
# would take a tenth of the time, and free nothing.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def report(
    directories: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="DIR", help=f"Sweep directories. Several merge into one report. {DEFAULT_HELP}"
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: report/ in the first DIR.")
    ] = None,
    cell_figures: Annotated[
        bool, typer.Option("--cell-figures", help="Also write figures/cells.pdf, with a page for each cell.")
    ] = False,
    with_: Annotated[
        list[str] | None,
        typer.Option(
            "--with", metavar="NAME=FILE.csv", help="Add another code's results as one more profile."
        ),
    ] = None,
) -> None:
    """Check a sweep's results again, and write its tables, figures and index.html."""
    from reports import Store, write_report

    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    directories = directories or [default_directory()]
    written = write_report(directories, out, cell_figures=cell_figures, outside=_named_files(with_ or []))
    # A sweep that was killed has its cells, but not yet the file that holds them all.
    if out is None and not (directories[0] / "results.parquet").exists():
        Store(directories[0]).consolidate()
    typer.echo(str(written))
    for line in (*written.warnings, written.summary, f"Report: {written.directory / 'index.html'}"):
        typer.echo(line, err=True)
    if written.failed:
        raise typer.Exit(1)


def _named_files(given: list[str]) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for text in given:
        name, _, file = text.partition("=")
        if not (name.strip() and file):
            raise InputError(f"--with needs a name and a file, such as theirs=results.csv, not {text!r}")
        if name in files:
            raise InputError(f"--with names {name!r} twice")
        files[name] = Path(file).expanduser()
    return files


def default_directory() -> Path:
    """The sweep that a command means if it is given none. Raises InputError."""
    marks = ("plan.parquet", "results.parquet", "cells")
    sweeps = sorted({path.parent for mark in marks for path in Path("results").glob(f"*/{mark}")})
    if (paper := Path("results", "paper")) in sweeps:
        sweeps = [paper]
    if not sweeps:
        raise InputError(
            "there is no sweep in results/: give a sweep's directory, or run `mdrsp sweep paper` first"
        )
    if sweeps[1:]:
        raise InputError(f"there is no {paper}: give one of {', '.join(map(str, sweeps))}")
    say(f"Reading {sweeps[0]}")
    return sweeps[0]
