"""XML within limits, and without entities, which could name other files or grow without end."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from instances.errors import InputError
from instances.limits import MAX_DEPTH

MAX_MARKUP = 1_000_000


def read_tree(data: bytes, root_tag: str, most: int = MAX_MARKUP) -> Element:
    """The document, with no namespace in its tags."""
    data = data.lstrip()
    check_markup(data.count(b"<") + data.count(b"="), most)
    check_xml(data)
    try:
        root = ElementTree.fromstring(data)
    except ElementTree.ParseError as error:
        raise InputError(f"not valid XML: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != root_tag:
        raise InputError(f"this is not {root_tag.upper()}: its outermost element is {root.tag[:40]!r}")
    return root


def check_markup(count: int, most: int = MAX_MARKUP) -> None:
    """Refuse so many tags and attributes, if they are too many."""
    if count > most:
        raise InputError(f"the XML has more tags and attributes than the limit of {most:,}")


def check_xml(data: bytes) -> None:
    """Refuse XML that is malformed, too deep or declares anything. What passes is safe for any parser."""
    depth = 0

    def start(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise InputError(f"the XML is nested deeper than the limit of {MAX_DEPTH}")

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def doctype(_: str, system: str | None, __: str | None, has_subset: int) -> None:
        if system or has_subset:
            raise InputError("the XML has a DOCTYPE, whose entities are never resolved; remove it")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, doctype
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:  # the last two are unknown encodings
        raise InputError(f"not valid XML: {error}") from None


def child_text(element: Element, path: str) -> str:
    """The trimmed text of a child, or nothing."""
    return (element.findtext(path) or "").strip()
