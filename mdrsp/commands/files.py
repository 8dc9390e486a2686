"""A file that a command writes: checked before the work starts, and replaced whole when it ends."""

import os
import shutil
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from instances import InputError


def replace_file(path: Path, content: bytes) -> None:
    """In one step, so that a failure leaves an older one intact."""
    target = Path(os.path.realpath(path))
    draft = _draft_beside(target)
    try:
        draft.write_bytes(content)
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def checked_suffix(option: str, path: Path, suffixes: Collection[str], inputs: Sequence[Path]) -> str:
    """The file's ending, once it is known to be one of these, and the file to be writable."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{option} {path}: the name must end in one of {', '.join(suffixes)}")
    check_writable(option, path, inputs)
    return path.suffix.lower()


def check_writable(option: str, path: Path, inputs: Sequence[Path]) -> None:
    """Refuse a file that could not be written, or is one of the inputs."""
    try:
        fault = _write_fault(Path(os.path.realpath(path)), inputs)
    except OSError as error:
        fault = f"cannot write there: {error.strerror}"
    if fault:
        raise InputError(f"{option} {path}: {fault}")


def _write_fault(target: Path, inputs: Sequence[Path]) -> str | None:
    if not target.parent.is_dir():
        return "its folder does not exist"
    if target.exists():
        if not target.is_file():
            return "this is a folder or a device, not a file"
        if any(os.path.exists(path) and target.samefile(path) for path in inputs):
            return "this is the input file, which would be overwritten"
        if not os.access(target, os.W_OK):
            return "the file is read-only"
    draft = _draft_beside(target)
    draft.touch()
    draft.unlink()
    return None


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".mdrsp-{os.getpid()}.tmp")
