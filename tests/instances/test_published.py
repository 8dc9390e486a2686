"""Invented sites in the shapes of files that people publish.

Each run of published/cases.json must prove its `objective`, which is that of a clean file with the same
sites, and say its `named` words in a warning or a refusal. One that has no words must give no warning.
"""

import json

import pytest

from tests.command_line import mdrsp
from tests.instances.published_files import FOLDER

CASES = json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_gives_its_optimum_or_names_the_doubt(case, monkeypatch):
    pytest.importorskip("pyogrio")
    monkeypatch.chdir(FOLDER)
    run = mdrsp("solve", case["file"], *case["args"], "--json")
    if case["named"]:
        assert all(word in " ".join(run.remarks).lower() for word in case["named"])
    if case["objective"]:
        result = json.loads(run.out)
        assert (result["status"], result["objective"]) == (
            "optimal",
            pytest.approx(case["objective"], rel=1e-6),
        )
    if not case["named"]:
        assert run.remarks == []
