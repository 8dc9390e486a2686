"""Writing a file so that a crash or a full disk leaves either the old content or the new."""

import errno
import os
import uuid
from contextlib import suppress
from pathlib import Path

from instances import InputError

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the folder is read-only",
    errno.EACCES: "the folder is read-only or not yours",
    errno.EEXIST: "a file is where a folder should be",
    errno.ENOTDIR: "a file is where a folder should be",
}


class StoreError(InputError):
    """A sweep's directory cannot be read or written. The message names the file and the cause."""


def write_atomically(path: Path, content: bytes, *, durable: bool = True) -> None:
    """Replace `path` in one step. If `durable`, it also survives a power cut once this returns."""
    # The leading dot and the suffix keep a killed writer's leftover out of every listing.
    scratch = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        new_folder = not path.parent.is_dir()
        path.parent.mkdir(parents=True, exist_ok=True)
        with scratch.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        os.replace(scratch, path)
        if durable:
            _sync_folder(path.parent)
            if new_folder:
                _sync_folder(path.parent.parent)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
        raise StoreError(f"cannot write {path}: {cause}. What was stored before is intact.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _sync_folder(folder: Path) -> None:
    # Windows and some network file systems cannot sync a folder; the file itself is synced already.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
