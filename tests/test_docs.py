"""The manual's examples run, and its links, paths and settings are real."""

import re
from dataclasses import asdict

import pytest

import mdrsp
from tests.doc_examples import ROOT, run_page

PAGES = [
    "README.md",
    "CONTRIBUTING.md",
    "docs/certificate-format.md",
    "docs/certificates.md",
    "docs/editing.md",
    "docs/experiments.md",
    "docs/formats.md",
    "docs/instances.md",
    "docs/limits.md",
    "docs/long-solves.md",
    "docs/looking-inside.md",
    "docs/matrices.md",
    "docs/plug-ins.md",
    "docs/power-network.md",
    "docs/python-api.md",
    "docs/results.md",
    "docs/rules.md",
    "docs/sites.md",
    "docs/solving.md",
    "docs/streets.md",
    "docs/variants.md",
]
ALL_PAGES = [
    "README.md",
    "CONTRIBUTING.md",
    "examples/README.md",
    *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md")),
]
FOLDERS = ("mdrsp", "instances", "solver", "reports", "flows", "tests", "benchmarks", "examples", ".ci")


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run_page(page), f"{page} has no example that was run"


@pytest.mark.parametrize("page", ALL_PAGES)
def test_links_lead_somewhere(page):
    path = ROOT / page
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def missing_paths(text):
    """A path may be cut short, as in the table of one folder, if it is the end of a real one."""
    real = [f"/{path.relative_to(ROOT)}" for folder in FOLDERS for path in (ROOT / folder).rglob("*")]
    for path in re.findall(r"`([\w./-]+)`", text):
        if "/" in path and path.split("/")[0] in FOLDERS:
            if not (ROOT / path).exists():
                yield path
        elif re.fullmatch(r"[\w/]+\.py|(?!results/|report/)[a-z_/]+/", path) and not any(
            one.endswith(f"/{path.rstrip('/')}") for one in real
        ):
            yield path


def test_source_paths_exist():
    text = "`solver/gone.py` `gone.py` `gone/` `solver/api.py` `api.py` `cuts/` `plan.json`"
    assert list(missing_paths(text)) == ["solver/gone.py", "gone.py", "gone/"]
    assert not list(missing_paths("".join((ROOT / page).read_text("utf-8") for page in ALL_PAGES)))


@pytest.mark.parametrize("group", ["heuristic_settings", "root_settings", "tree_settings", "limit_settings"])
def test_each_setting_is_listed_with_its_default(group):
    table = (ROOT / "docs/variants.md").read_text("utf-8").split(f"| `{group}` |")[1].split("\n\n")[0]
    listed = {}
    for names, defaults in re.findall(r"^\| (`.*?) \| (.*?) \|", table, re.M):
        listed |= zip(re.findall(r"\w+", names), map(float, defaults.split(",")), strict=True)
    assert listed == asdict(getattr(mdrsp.Profile.named("fast"), group))
