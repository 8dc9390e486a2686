"""Zip archives: workbooks, KMZ and zipped shapefiles. Nothing is unpacked before its size is known."""

import io
import zipfile
import zlib
from collections.abc import Iterable

from instances.errors import InputError, listing
from instances.limits import MAX_BYTES, check_size

_MAX_MEMBERS = 10_000
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError, OverflowError)


class Archive:
    """`names` leaves out folders, and the shadow files that macOS adds."""

    def __init__(self, data: bytes, kind: str) -> None:
        if data.count(b"PK\1\2") > _MAX_MEMBERS:
            raise InputError(f"the archive has more members than the limit of {_MAX_MEMBERS:,}")
        try:
            self._file = zipfile.ZipFile(io.BytesIO(data))
        except _FAULTS as error:
            raise InputError(f"this is not {kind}, or it is damaged: {error}") from None
        self.names = [n for n in self._file.namelist() if not n.endswith("/") and "__MACOSX/" not in n]

    def read(self, names: Iterable[str], most: int = MAX_BYTES) -> dict[str, bytes]:
        """These members, unless together they are too large."""
        members = [self._file.getinfo(name) for name in names]
        check_size(sum(member.file_size for member in members), most, "unpacked, the archive")
        return {member.filename: self._unpacked(member) for member in members}

    def _unpacked(self, member: zipfile.ZipInfo) -> bytes:
        try:
            # With other methods, or with no size given, zipfile would unpack more than the member declares.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("it is not packed with the usual method, deflate")
            with self._file.open(member) as file:
                return file.read(member.file_size + 1)
        except _FAULTS as error:
            raise InputError(f"cannot unpack {listing([member.filename])}: {error}") from None
