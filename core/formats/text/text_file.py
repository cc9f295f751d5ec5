"""The one place where a user's file becomes bytes and text."""

from __future__ import annotations

import codecs
import gzip
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...errors import FileError
from .limits import MB, ZIP_EXPANSION, check_size

GZIP_MARK = b"\x1f\x8b"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_WEB_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html|head|body|h1|title)\b", re.IGNORECASE)


@contextmanager
def reading(name: object) -> Iterator[None]:
    """Turns what the system and the unpackers raise into a `FileError` that names the file."""
    try:
        yield
    except FileNotFoundError as error:
        raise FileError(f"{name} does not exist.") from error
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise FileError(f"{name} is damaged or cut short: download or copy it again.") from error
    except OSError as error:
        raise FileError(f"{name} could not be read: {error.strerror or error}.") from error


def first_bytes(path: Path, count: int = 4096) -> bytes:
    """The start of a file, by which its format is told."""
    with reading(path):
        if path.is_dir():
            raise FileError(f"{path} is a folder: give a file.")
        if path.exists() and not path.is_file():
            raise FileError(f"{path} is not an ordinary file.")
        with path.open("rb") as file:
            return file.read(count)


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    """A whole file, unpacked if it is gzipped."""
    packed = first_bytes(path, 2) == GZIP_MARK
    with reading(path):
        size_bytes = path.stat().st_size
        check_size(path.name, size_bytes, limit_bytes)
        if not packed:
            return path.read_bytes()
        allowed_bytes = min(limit_bytes, max(size_bytes * ZIP_EXPANSION, 10 * MB))
        with gzip.open(path) as file:
            data = file.read(allowed_bytes + 1)
    check_size(f"{path.name}, unpacked,", len(data), limit_bytes)
    if len(data) > allowed_bytes:
        raise FileError(f"{path.name} unpacks to more than the limit of {ZIP_EXPANSION} times its size.")
    return data


def decode(data: bytes, name: str) -> str:
    """Text with LF line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    if data.startswith(_OLD_OFFICE):
        raise FileError(f"{name} is an old or locked Excel workbook: save it as .xlsx or CSV.")
    wide = next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if not wide and b"\0\0\0" in data[:4096].rstrip(b"\0"):
        raise FileError(f"{name} is not a text file.")
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        # Byte by byte, so that one Latin-1 name in a UTF-8 file spoils no other.
        text = data.decode(wide, "replace") if wide else data.decode("utf-8", "surrogateescape")
        text = _NOT_UTF8.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
    text = unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x00\x1a"))
    if "\x00" in text:
        raise FileError(f"{name} is not a text file.")
    if not text or text.isspace():
        raise FileError(f"{name} is empty.")
    return with_line_feeds(text)


def with_line_feeds(text: str) -> str:
    """The text with LF in place of CR and CRLF."""
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def is_web_page(text: str) -> bool:
    """Whether the text is HTML, as an error page saved in place of data is."""
    return _WEB_PAGE.match(text) is not None


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) * 0.4 and min(even, odd) < len(head) * 0.05:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
