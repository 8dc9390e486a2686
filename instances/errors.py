"""The one error that bad input raises, and the one warning that doubtful input gives."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place and the cause."""


class InputWarning(UserWarning):
    """Input that was read, but perhaps not as it was meant. The message says why, and gives a remedy."""


@contextmanager
def naming(place: object, kind: type[Exception] = InputError) -> Iterator[None]:
    """Put a file, or a place in it, before the message of any error of this kind raised inside."""
    try:
        yield
    except kind as error:
        raise kind(f"{place}: {error}") from None


def listing(names: Iterable[object], most: int = 6) -> str:
    """Some names in quotes, short enough for a message."""
    texts = [str(name) for name in names]
    shown = ", ".join(repr(text if len(text) <= 40 else text[:39] + "…") for text in texts[:most])
    return shown + (f" and {len(texts) - most:,} more" if len(texts) > most else "")
