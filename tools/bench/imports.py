"""How long imports take: a generated LMS dump and contour file of real size, and FM Query text.

Usage: python tools/bench/imports.py [--quick]

Each import runs in a process of its own, for its peak memory. --quick leaves out the full-size dump.
"""

from __future__ import annotations

import contextlib
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from nce_contours.core.database import import_stations
from nce_contours.core.formats.stations import read_stations
from support.lms_columns import COLUMNS
from support.lms_dump import facility_row, filing_rows, record
from support.station_files import CONTOUR_HEADER, contour_line, fm_query_line

APPLICATIONS = 1_200_000
QUERY_ROWS = 30_000
CONTOUR_BYTES = 200_000_000
# Each facility has twelve filings, four of them with a site: 400,000 sites at full size. Two in five are FM.
FILINGS_EACH = 12
SERVICES = ("FM", "FX", "DTV", "LPD", "AM")


def facility_records(number: int, chance: random.Random) -> Iterator[tuple[str, dict[str, Any]]]:
    keys = [f"{chance.getrandbits(128):032x}" for _ in range(FILINGS_EACH)]
    service = SERVICES[number % len(SERVICES)]
    channel = chance.randint(201, 300) if service.startswith("F") else chance.randint(2, 36)
    yield "facility", facility_row(number, f"K{number}", service=service, channel=channel, license=keys[0])
    site = (
        chance.randint(26, 48),
        chance.randrange(60),
        1.5,
        chance.randint(70, 123),
        chance.randrange(60),
        2.5,
    )
    antenna: dict[str, Any] = {"site": site}
    if number % 3 == 0:
        points = [(azimuth, round(chance.uniform(0.2, 1), 3)) for azimuth in range(10, 360, 10)]
        antenna.update(antenna="DRL", rotation=chance.randrange(360), pattern=[(0, 1), *points])
    filings = [
        antenna,
        {**antenna, "authority": "C", "purpose": "CP", "date": "2019-01-01"},
        {**antenna, "active": "N", "date": "2005-01-01"},
        {**antenna, "authority": "C", "purpose": "MOD", "state": "PEN" if number % 4 == 0 else "DIS"},
        *[{"purpose": "REN", "site": None}] * (FILINGS_EACH - 4),
    ]
    for key, filing in zip(keys, filings):
        yield from filing_rows(key, number, service=service, channel=channel, **filing)


def write_dump(path: Path, applications: int) -> Path:
    chance = random.Random(1)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        with contextlib.ExitStack() as stack:
            files = {table: stack.enter_context(Path(folder, f"{table}.dat").open("w")) for table in COLUMNS}
            for table, columns in COLUMNS.items():
                files[table].write(record(columns, dict(zip(columns, columns))))
            for number in range(1, applications // FILINGS_EACH + 1):
                for table, values in facility_records(number, chance):
                    files[table].write(record(COLUMNS[table], values))
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for table in COLUMNS:
                archive.write(Path(folder, f"{table}.dat"), f"{table}.dat")
    return path


def write_query(path: Path, rows: int) -> Path:
    """In the older layout, whose shift from NAD27 is the more work."""
    chance = random.Random(1)
    with path.open("w") as file:
        for number in range(rows):
            lat, lon = ((chance.randint(*span), chance.randrange(60), 1.5) for span in ((26, 48), (70, 123)))
            file.write(
                fm_query_line(
                    f"K{number}",
                    chance.randint(201, 300),
                    lat,
                    lon,
                    new=False,
                    f18=number + 1,
                    f37=number + 1,
                )
            )
    return path


def write_contours(path: Path, records: Path) -> Path:
    """A zipped contour file of the real one's size, with a contour for most of these records."""
    chance = np.random.default_rng(1)
    written = 0
    archive = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("FM_service_contour_current.txt", "w") as file:
        file.write(CONTOUR_HEADER.encode())
        for station in read_stations(records).stations:
            distances_km = chance.uniform(5, 70) + chance.uniform(0, 2, 360)
            line = contour_line(distances_km, (station.lat, station.lon), station.application_id)
            written += file.write(line.encode())
            if written > CONTOUR_BYTES:
                break
    return path


def measure_here(sources: list[Path]) -> None:
    database = sources[0].with_suffix(".sqlite")
    start, start_cpu = time.perf_counter(), time.process_time()
    records = len(import_stations(sources, database).stations)
    import_s, cpu_s = time.perf_counter() - start, time.process_time() - start_cpu
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    start = time.process_time()
    read_stations([database])
    print(json.dumps([import_s, cpu_s, peak_mb, records, time.process_time() - start]))


def measure(source: Path, work: str, target: str, beside: Sequence[Path] = ()) -> float:
    """Prints a line, and gives the processor time, which other work on the machine disturbs least."""
    output = subprocess.run(
        [sys.executable, __file__, "--measure", source, *beside], check=True, stdout=subprocess.PIPE
    )
    import_s, cpu_s, peak_mb, records, open_s = json.loads(output.stdout)
    print(
        f"{work} | {target} | {import_s:.1f} s ({cpu_s:.1f} s of processor), {peak_mb:.0f} MB; "
        f"its {records:,} records reopen in {open_s:.1f} s",
        flush=True,
    )
    return float(cpu_s)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        small = measure(
            write_query(folder / "a.txt", QUERY_ROWS), f"Import {QUERY_ROWS:,} FM Query rows", "2 s"
        )
        work = f"Import them with {CONTOUR_BYTES // 10**6} MB of zipped contours"
        measure(
            write_contours(folder / "e.zip", folder / "a.txt"),
            work,
            "30 s, 400 MB",
            beside=[folder / "a.txt"],
        )
        large = measure(
            write_query(folder / "b.txt", QUERY_ROWS * 10), f"Import {QUERY_ROWS * 10:,} FM Query rows", "-"
        )
        print(f"FM Query at ten times the rows | about 10 times | {large / small:.1f} times")
        small = measure(
            write_dump(folder / "c.zip", APPLICATIONS // 10), "Import a tenth of an LMS dump", "-"
        )
        if "--quick" not in sys.argv:
            work = f"Import an LMS dump of {APPLICATIONS:,} applications and {APPLICATIONS // 3:,} sites"
            large = measure(write_dump(folder / "d.zip", APPLICATIONS), work, "90 s, 600 MB")
            print(f"LMS at ten times the rows | about 10 times | {large / small:.1f} times")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure_here([Path(name) for name in sys.argv[2:]])
    else:
        main()
