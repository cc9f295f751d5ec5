"""ZIP files, opened within the limits."""

from __future__ import annotations

import zipfile
from pathlib import Path, PurePosixPath
from typing import IO

from ...errors import FileError
from .limits import MB, ZIP_EXPANSION, ZIP_MEMBERS, check_size
from .text_file import reading

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")


class Archive(zipfile.ZipFile):
    """An open ZIP file. `zipfile` stops at a member's declared size, so checking that size is enough."""

    def __init__(self, file: Path | IO[bytes], name: str) -> None:
        self.label = name
        self.fp = None  # lets a failed open be collected quietly
        with reading(name):
            try:
                super().__init__(file)
            except (NotImplementedError, ValueError) as error:
                raise zipfile.BadZipFile from error
        if len(self.infolist()) > ZIP_MEMBERS:
            self.close()
            raise FileError(f"{name} holds more than the limit of {ZIP_MEMBERS:,} files.")

    def members(self, *suffixes: str) -> list[zipfile.ZipInfo]:
        """Its files, or those with one of these endings, less the shadows that macOS adds."""
        return [
            member
            for member in self.infolist()
            if member.filename.lower().endswith(suffixes or "")
            and not member.is_dir()
            and not member_name(member).startswith(".")
        ]

    def check(self, member: zipfile.ZipInfo, limit_bytes: int) -> None:
        """Refuses a member that is too large, or that unpacks to too many times its size."""
        name = f"{member_name(member)} in {self.label}"
        check_size(name, member.file_size, limit_bytes)
        if member.file_size > max(member.compress_size * ZIP_EXPANSION, 10 * MB):
            raise FileError(f"{name} unpacks to more than the limit of {ZIP_EXPANSION} times its size.")

    def stream(self, member: zipfile.ZipInfo, limit_bytes: int) -> IO[bytes]:
        """A member opened for reading, once its size has been checked."""
        self.check(member, limit_bytes)
        if member.flag_bits & 1:
            raise FileError(f"{self.label} needs a password: unpack it first.")
        try:
            with reading(self.label):
                return self.open(member)
        except (NotImplementedError, ValueError) as error:
            raise FileError(
                f"{self.label} is packed in a way that cannot be read: unpack it first."
            ) from error

    def contents(self, member: zipfile.ZipInfo, limit_bytes: int) -> bytes:
        """A whole member, unpacked."""
        with self.stream(member, limit_bytes) as file, reading(self.label):
            return file.read(member.file_size + 1)


def member_name(member: zipfile.ZipInfo) -> str:
    """A member's file name, without its folders."""
    return PurePosixPath(member.filename.replace("\\", "/")).name
