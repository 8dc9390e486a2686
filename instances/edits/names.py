"""The site that a cell names, after a spreadsheet or a person has had their way with it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from unicodedata import normalize


class Names:
    """A name stands for a site only if it can mean no other."""

    def __init__(self, ids: Sequence[str], labels: Mapping[str, str]) -> None:
        self._ids, self._meant = set(ids), defaultdict[str, set[str]](set)
        for site in ids:
            for spelling in (*_spellings(site), *_spellings(labels.get(site, ""))):
                self._meant[spelling].add(site)

    def __contains__(self, site: str) -> bool:
        return site in self._ids

    def site(self, text: str) -> str:
        """Its id, or else the text as it is."""
        if text in self._ids or not text:
            return text
        meant = self._meant.get(_plain(text), set())
        return next(iter(meant)) if len(meant) == 1 else text


def _spellings(name: str) -> Iterator[str]:
    """Our CSV puts an apostrophe before what looks like a formula, and a spreadsheet drops leading zeros."""
    if plain := _plain(name):
        yield from (plain, _plain(f"'{name}"))
        if plain.isascii() and plain.isdigit():
            yield plain.lstrip("0") or "0"


def _plain(text: str) -> str:
    return " ".join(normalize("NFKC", text).split())
