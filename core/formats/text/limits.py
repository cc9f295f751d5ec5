"""How large an input may be. Each limit is far above the real data, and is checked before the work starts."""

from __future__ import annotations

from ...errors import FileError

MB = 1_000_000
STATION_FILE_BYTES = 500 * MB
STATION_ROWS = 1_000_000
PATTERN_FILE_BYTES = 5 * MB
WORKBOOK_BYTES = 500 * MB
POPULATION_FILE_BYTES = 200 * MB
POPULATION_ROWS = 2_000_000
PLACES_BYTES = 500 * MB
LMS_DOWNLOAD_BYTES = 8_000 * MB
LMS_TABLE_BYTES = 16_000 * MB
LMS_RECORD_BYTES = 1 * MB
ZIP_EXPANSION = 200
ZIP_MEMBERS = 10_000


def check_size(name: str, size_bytes: int, limit_bytes: int) -> None:
    """Raises `FileError` if a file is over its limit."""
    if size_bytes > limit_bytes:
        raise FileError(f"{name} is larger than the limit of {limit_bytes // MB:,} MB for such a file.")


def check_rows(name: str, rows: int, limit: int) -> None:
    """Raises `FileError` if a table has more rows than its limit."""
    if rows > limit:
        raise FileError(f"{name} has more than the limit of {limit:,} rows.")
