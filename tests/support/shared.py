"""Reference data kept beside the project."""

import csv
import gzip
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("NCE_SHARED", ROOT.parent / "shared"))

NATIONAL_2016 = "stations/fmq/fmq_2016-06_national_ch200-207_list4.txt"
PLAINS_2025 = "stations/fmq/fmq_2025-10_ne_ks_sd.txt"
LIST_2026 = "stations/derived/fm_list_2026-01_ch201-274.csv.gz"
CALIFORNIA_DEM = "geo/test_only/dem3s_california_nevada.tif"


def shared(name):
    """A file's path. Without it the test is skipped, or fails under CI."""
    path = SHARED / name
    if not path.exists():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"reference data is absent: {path}")
    return path


def shared_rows(name):
    opener = gzip.open if name.endswith(".gz") else open
    with opener(shared(name), "rt", encoding="latin-1", newline="") as file:
        return list(csv.DictReader(file))
