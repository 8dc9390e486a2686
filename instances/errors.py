"""The one error that bad input raises, and the one warning that doubtful input gives."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cause."""


class InputWarning(UserWarning):
    """Input that was read, but perhaps not as it was meant. The message names the doubt and its remedy."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file, or a place in it, before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def listing(names: Iterable[object], most: int = 6) -> str:
    """Some names in quotes, short enough for a message."""
    texts = [str(name) for name in names]
    shown = ", ".join(repr(text if len(text) <= 40 else text[:39] + "…") for text in texts[:most])
    return shown + (f" and {len(texts) - most:,} more" if len(texts) > most else "")
