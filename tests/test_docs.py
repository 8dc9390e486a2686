"""The manual's examples run, and its links lead somewhere."""

import re

import pytest

from tests.doc_examples import ROOT, run_page

PAGES = [
    "README.md",
    "CONTRIBUTING.md",
    "docs/certificate-format.md",
    "docs/certificates.md",
    "docs/formats.md",
    "docs/instances.md",
    "docs/matrices.md",
    "docs/python-api.md",
    "docs/results.md",
    "docs/rules.md",
    "docs/sites.md",
    "docs/solving.md",
]


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run_page(page), f"{page} has no example that was run"


@pytest.mark.parametrize(
    "page", ["README.md", "CONTRIBUTING.md", *sorted(f"docs/{p.name}" for p in ROOT.glob("docs/*.md"))]
)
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
