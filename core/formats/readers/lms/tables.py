"""Finding the LMS tables in ZIP files and folders, and streaming their records by column name."""

from __future__ import annotations

import zipfile
from collections import Counter
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ....errors import FileError
from ....progress import Progress
from ...text.archive import ZIP_MARKS, Archive, member_name
from ...text.limits import LMS_RECORD_BYTES, LMS_TABLE_BYTES, MB, check_size
from ...text.text_file import first_bytes, reading

REQUIRED = (
    "facility",
    "license_filing_version",
    "application_facility",
    "application",
    "app_location",
    "app_antenna",
    "app_antenna_frequency",
    "app_antenna_field_value",
)
CATALOG = ("lkp_antenna", "lkp_antenna_field_value")
RECORD_END = "|^|"
_CHUNK_BYTES = 1 << 21
_HEADER_BYTES = 1 << 16
_Record = dict[str, str]


@dataclass(frozen=True)
class _Location:
    """A table's file, and the members that lead to it through one or two ZIP files."""

    path: Path
    size_bytes: int
    members: tuple[zipfile.ZipInfo, ...] = ()


def is_lms(path: Path) -> bool:
    """Whether this is a folder or ZIP with LMS tables in it, or one table, needed or not."""
    if path.is_dir():
        return bool(_locate(path))
    head = first_bytes(path)
    if head.startswith(ZIP_MARKS):
        with Archive(path, path.name) as archive:
            return any(map(_table_of, map(member_name, archive.members()))) or _holds_any_table(archive)
    return head.split(b"\n")[0].rstrip().endswith(RECORD_END.encode()) or bool(
        path.suffix.lower() == ".dat" and _table_of(path.name)
    )


def _holds_any_table(archive: Archive) -> bool:
    for member in archive.members(".dat")[:1]:
        with archive.stream(member, LMS_TABLE_BYTES) as file, reading(archive.label):
            return RECORD_END.encode() in file.read(_HEADER_BYTES)
    return False


def _table_of(file_name: str) -> str:
    """A browser names a second download "facility (1).zip"."""
    stem, _, suffix = file_name.lower().rpartition(".")
    table = stem.partition("(")[0].strip()
    return table if suffix in ("dat", "zip") and table in (*REQUIRED, *CATALOG) else ""


def _locate(path: Path) -> list[tuple[str, _Location]]:
    with reading(path):
        if path.is_dir():
            files = sorted(
                file for depth in ("*", "*/*") for file in path.glob(depth) if _table_of(file.name)
            )
            found = [entry for file in files if file.is_file() for entry in _locate(file)]
            # A table that was unpacked beside its ZIP is the same table.
            unpacked = {table for table, location in found if not location.members}
            return [(table, place) for table, place in found if not place.members or table not in unpacked]
        if not first_bytes(path, 4).startswith(ZIP_MARKS):
            check_size(path.name, path.stat().st_size, LMS_TABLE_BYTES)
            table = _table_of(path.name)
            return [(table, _Location(path, path.stat().st_size))] if table else []
        with Archive(path, path.name) as archive:
            chains = _members(archive, outermost=True)
            return [(table, _Location(path, chain[-1].file_size, chain)) for table, chain in chains]


def _members(archive: Archive, outermost: bool) -> Iterator[tuple[str, tuple[zipfile.ZipInfo, ...]]]:
    for member in archive.members(".dat", ".zip") if outermost else archive.members(".dat"):
        table = _table_of(member_name(member))
        if table and member.filename.lower().endswith(".dat"):
            archive.check(member, LMS_TABLE_BYTES)
            yield table, (member,)
        elif table:
            with archive.stream(member, LMS_TABLE_BYTES) as file, Archive(file, member_name(member)) as inner:
                yield from ((name, (member, *chain)) for name, chain in _members(inner, outermost=False))


class Tables:
    """One dump. `damaged` counts, by table, the records whose fields do not match the header."""

    def __init__(self, paths: Sequence[Path], name: str, progress: Progress) -> None:
        self.damaged: Counter[str] = Counter()
        self._progress, self._read_bytes = progress, 0
        self._locations: dict[str, _Location] = {}
        for table, location in (entry for path in dict.fromkeys(paths) for entry in _locate(path)):
            if self._locations.setdefault(table, location) is not location:
                raise FileError(f"{name} has the LMS table {table} twice: give the files of one day only.")
        missing = [table for table in REQUIRED if table not in self._locations]
        if missing:
            raise FileError(
                f"{name} lacks the LMS {'tables' if len(missing) > 1 else 'table'} {', '.join(missing)}. "
                "Give the whole dump, or all of those tables with the others."
            )
        # The sites are read twice.
        self._total_bytes = (
            sum(self._locations[t].size_bytes for t in (*self._locations, "app_location")) or 1
        )

    def __contains__(self, table: str) -> bool:
        return table in self._locations

    def check_columns(self, table: str, columns: Sequence[str]) -> None:
        """Raises `FileError` unless the header has each of these columns once."""
        with self._open(table) as file:
            text = file.read(_HEADER_BYTES).decode("latin-1").replace("\r", "").replace("\n", "")
        if "\0" in text[:10]:
            raise FileError(
                f"The LMS table {table} was saved as UTF-16, or is no text: give the FCC's own file."
            )
        if RECORD_END not in text:
            raise FileError(f"The LMS table {table} has no header that ends in {RECORD_END}.")
        header = _header(text.partition(RECORD_END)[0])
        for column in columns:
            if header.count(column) != 1:
                fault = f"has the column {column} twice" if column in header else f"has no column {column}"
                raise FileError(f"The LMS table {table} {fault}. The FCC may have changed its layout.")

    def records(
        self,
        table: str,
        columns: Sequence[str],
        wanted: Container[str] | None = None,
        on_damaged: Callable[[int, list[str]], None] | None = None,
    ) -> Iterator[tuple[int, _Record]]:
        """Line numbers and records, or only those whose first column is `wanted`. An absent column is empty."""
        line, bars, damaged = 0, 0, 0
        places: list[tuple[str, int]] = []
        for batch in self._batches(table):
            if not line:
                header, batch, line = _header(batch[0]), batch[1:], 1
                places = [(column, header.index(column) if column in header else -1) for column in columns]
                bars = len(header) - 1
            key_at = places[0][1]
            for line, record in enumerate(batch, line + 1):  # noqa: B020
                if record.count("|") != bars:
                    damaged += 1
                    if on_damaged is not None:
                        on_damaged(line, record.split("|"))
                elif wanted is None or record.split("|", key_at + 1)[key_at].strip() in wanted:
                    fields = (record if record.isascii() else _decoded(record)).split("|")
                    fields.append("")
                    yield line, {column: fields[at].strip() for column, at in places}
        if damaged > max(line // 10, 3):
            raise FileError(
                f"{damaged:,} records of the LMS table {table} do not have the columns of its header."
            )
        self.damaged[table] = damaged

    def _batches(self, table: str) -> Iterator[list[str]]:
        """Only the end mark ends a record: line breaks can fall anywhere."""
        rest = ""
        with self._open(table) as file:
            while chunk := file.read(_CHUNK_BYTES):
                self._read_bytes += len(chunk)
                self._progress.report(self._read_bytes / self._total_bytes)
                *batch, rest = (rest + chunk.translate(None, b"\r\n").decode("latin-1")).split(RECORD_END)
                if len(rest) > LMS_RECORD_BYTES:
                    raise FileError(
                        f"A record of the LMS table {table} is over the limit of {LMS_RECORD_BYTES // MB} MB."
                    )
                if batch:
                    yield batch
        if rest.strip(" \t\x1a"):
            raise FileError(f"The LMS table {table} is cut short: download it again.")

    @contextmanager
    def _open(self, table: str) -> Iterator[IO[bytes]]:
        location = self._locations[table]
        with reading(location.path), ExitStack() as stack:
            file: IO[bytes] = stack.enter_context(location.path.open("rb"))
            for member in location.members:
                archive = stack.enter_context(Archive(file, location.path.name))
                file = stack.enter_context(archive.stream(archive.getinfo(member.filename), LMS_TABLE_BYTES))
            yield file


def _header(record: str) -> list[str]:
    return [column.strip().lower() for column in record.removeprefix("\xef\xbb\xbf").split("|")]


def _decoded(record: str) -> str:
    """The dump states no encoding: a record is UTF-8 if it can be, and else Latin-1."""
    try:
        return record.encode("latin-1").decode("utf-8")
    except UnicodeDecodeError:
        return record
