"""Radial averages are kept, and never outlive the terrain that they came from."""

import os
import shutil

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from nce_contours.core.terrain.disk_cache import DiskCache
from nce_contours.core.terrain.grid import Grid
from nce_contours.core.terrain.sources import open_terrain
from support.dems import COLORADO, write_surface

SITE = 37.5, -105.0


@pytest.fixture
def reads(monkeypatch):
    """Grows whenever terrain is sampled."""
    calls, sample_m = [], Grid.sample_m
    monkeypatch.setattr(Grid, "sample_m", lambda *given: calls.append(1) or sample_m(*given))
    return calls


def flat(path, height_m):
    return write_surface(path, lambda *_: height_m, 37.2, -105.3, 37.8, -104.7)


def test_a_second_study_reads_no_terrain(tmp_path, reads):
    terrain = open_terrain([COLORADO], cache_dir=tmp_path)
    first = terrain.radials(*SITE)
    for again in (terrain.radials(*SITE), open_terrain([COLORADO], cache_dir=tmp_path).radials(*SITE)):
        assert_array_equal(again.mean_m, first.mean_m)
        assert (again.ground_m, again.source, again.resolution_arcsec) == (first.ground_m, first.source, 3)
        assert not again.mean_m.flags.writeable
    assert len(reads) == 1
    assert terrain.radials(SITE[0] + 1e-6, SITE[1]).ground_m != first.ground_m


def test_a_changed_file_is_read_again_even_with_its_old_size_and_date(tmp_path):
    path = flat(tmp_path / "a.tif", 100)
    terrain, status = open_terrain([path], cache_dir=tmp_path), path.stat()
    assert terrain.radials(*SITE).ground_m == 100
    os.replace(flat(tmp_path / "b.tif", 200), path)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert open_terrain([path], cache_dir=tmp_path).radials(*SITE).ground_m == 200
    assert terrain.elevations_m(*SITE) == terrain.radials(*SITE).ground_m == 200


def test_a_changed_file_behind_a_mosaic_is_read_again(tmp_path):
    flat(tmp_path / "a.tif", 100)
    for name, source in (("inner.vrt", "a.tif"), ("outer.vrt", "inner.vrt")):
        (tmp_path / name).write_text(
            '<VRTDataset rasterXSize="145" rasterYSize="145"><SRS>EPSG:4269</SRS>'
            "<GeoTransform>-105.3, 0.004, 0, 37.8, 0, -0.004</GeoTransform>"
            '<VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
            f'<SourceFilename relativeToVRT="1">{source}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>'
        )
    assert open_terrain([tmp_path / "outer.vrt"], cache_dir=tmp_path).radials(*SITE).ground_m == 100
    os.replace(flat(tmp_path / "b.tif", 200), tmp_path / "a.tif")
    assert open_terrain([tmp_path / "outer.vrt"], cache_dir=tmp_path).radials(*SITE).ground_m == 200


def test_only_files_near_the_site_decide_a_hit(tmp_path, reads):
    folder = tmp_path / "dem"
    folder.mkdir()
    shutil.copy(COLORADO, folder)
    open_terrain([folder], cache_dir=tmp_path).radials(*SITE)
    write_surface(folder / "far.tif", lambda *_: 5, 40, -100, 40.1, -99.9)
    open_terrain([folder], cache_dir=tmp_path).radials(*SITE)
    assert len(reads) == 1
    write_surface(folder / "near.tif", lambda *_: 5, 37.49, -105.01, 37.51, -104.99, 1 / 3600)
    assert open_terrain([folder], cache_dir=tmp_path).radials(*SITE).ground_m == 5


@pytest.mark.parametrize(
    "damage", [lambda old: old[:100], lambda old: old[:500] + b"!!" + old[502:], lambda _: b""]
)
def test_a_damaged_entry_is_a_miss(tmp_path, damage):
    first = open_terrain([COLORADO], cache_dir=tmp_path).radials(*SITE)
    (entry,) = tmp_path.glob("terrain-v1/*")
    entry.write_bytes(damage(entry.read_bytes()))
    assert_array_equal(open_terrain([COLORADO], cache_dir=tmp_path).radials(*SITE).mean_m, first.mean_m)


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    assert np.isfinite(open_terrain([COLORADO], cache_dir=tmp_path / "file").radials(*SITE).mean_m).all()


def test_the_disk_cache_keeps_under_its_limit_and_keeps_what_is_used(tmp_path):
    for number in range(20):
        # A new one each time, as when programs take turns.
        disk = DiskCache(tmp_path, 50_000)
        os.utime(disk.write(str(number), bytes(10_000)), (number, number))
        assert disk.find("0")
        assert sum(file.stat().st_size for file in disk.folder.iterdir()) <= 50_000
    assert disk.find("19") and not disk.find("1")
