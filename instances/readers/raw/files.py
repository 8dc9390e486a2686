"""A file's bytes, unzipped, and refused as soon as they pass a limit."""

import gzip
import io
import os
import zlib
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from pathlib import Path

from instances.errors import InputError
from instances.limits import MAX_BYTES, MAX_LINE, MAX_LINES, MIB, check_size

Watcher = Callable[[bytes], None]
"""Sees each piece of a file and then an empty one, and may refuse the file before it is in memory."""

_HEAD = 1 << 16


def read_bytes(path: Path, most: int = MAX_BYTES, watch: Watcher | None = None) -> bytes:
    """The content. A large file is read twice, so that one past its limits never takes much memory."""
    kept: list[bytes] = []
    size = 0
    for piece in _pieces(path, most):
        size += len(piece)
        check_size(size, most)
        if watch:
            watch(piece)
        kept = [*kept, piece] if size <= MAX_BYTES else []
    if watch:
        watch(b"")
    return _joined(kept if size <= MAX_BYTES else _pieces(path, most))


def read_head(path: Path, most: int) -> bytes:
    """The first bytes, of a file that has at most so many."""
    with closing(_pieces(path, most)) as pieces:
        return next(pieces, b"")[:_HEAD]


def without_gz(path: Path) -> Path:
    """The name that a file had before it was zipped, whose suffix tells its format."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


class LineLimits:
    """A watcher of a text's lines: their number, and roughly their length."""

    def __init__(self, more_lines: int = 0) -> None:
        self._most, self._lines = MAX_LINES + more_lines, 0

    def __call__(self, piece: bytes) -> None:
        ends = max(piece.count(b"\n"), piece.count(b"\r"))
        self._lines += ends
        if self._lines > self._most:
            raise InputError(f"the file has more lines than the limit of {self._most:,}")
        if len(piece) > MAX_LINE and not ends:
            raise InputError(f"a line is longer than the limit of {MAX_LINE:,} characters")


def unpacked(content: bytes, watch: Watcher) -> bytes:
    """The content of a file that is in memory already, unzipped. Only the watcher limits it."""
    whole = io.BytesIO()
    for piece in _unzipped(io.BufferedReader(io.BytesIO(content))):
        watch(piece)
        whole.write(piece)
    return whole.getvalue()


def _joined(pieces: Iterable[bytes]) -> bytes:
    """`bytes.join` would hold everything twice."""
    whole = io.BytesIO()
    whole.writelines(pieces)
    return whole.getvalue()


def _unzipped(file: io.BufferedReader) -> Generator[bytes]:
    stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
    try:
        yield from iter(lambda: stream.read(4 * MIB), b"")
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is truncated or damaged: {error}") from None


def _pieces(path: Path, most: int) -> Generator[bytes]:
    try:
        with path.open("rb") as file:
            check_size(os.fstat(file.fileno()).st_size, most)
            yield from _unzipped(file)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None
