"""The same ground gives the same answer, however its files are cut, projected or packed."""

import gzip
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyproj import Transformer

from nce_contours.core.errors import FileError
from nce_contours.core.terrain import local_files
from nce_contours.core.terrain.sources import open_terrain
from support.dems import COLORADO, exact_points, plain_means_m, read_dem, write_dem, write_surface

SITE = 37.5, -105.0


@pytest.fixture(scope="module")
def colorado():
    return read_dem(COLORADO)[:2]


def assert_means(paths, expected_m, site=SITE, within_m=0.002):
    radials = open_terrain(paths).radials(*site)
    assert np.isfinite(radials.mean_m).all()
    assert_allclose(radials.mean_m, expected_m, rtol=0, atol=within_m)
    return radials


def flat(path, height_m, step_deg=1 / 120, east=-104.7, **how):
    return write_surface(path, lambda *_: height_m, 37.2, -105.3, 37.8, east, step_deg, **how)


def quarters(folder, colorado, overlap=0):
    """Four files that meet at the site, and the window of each."""
    heights, (west, step, _, north, _, _) = colorado
    windows = {}
    for top in (300, 600):
        for left in (900, 1200):
            part = heights[top : top + 300 + overlap, left : left + 300 + overlap]
            place = (west + left * step, step, 0, north - top * step, 0, -step)
            windows[write_dem(folder / f"{top}_{left}.tif", part, place)] = left, top
    return windows


def write_vrt(path, colorado, windows):
    sources = "".join(
        f'<SimpleSource><SourceFilename relativeToVRT="1">{file.name}</SourceFilename><SourceBand>1</SourceBand>'
        f'<SrcRect xOff="0" yOff="0" xSize="300" ySize="300"/>'
        f'<DstRect xOff="{left}" yOff="{top}" xSize="300" ySize="300"/></SimpleSource>'
        for file, (left, top) in windows.items()
    )
    path.write_text(
        f'<VRTDataset rasterXSize="2400" rasterYSize="1200"><SRS>EPSG:4269</SRS>'
        f"<GeoTransform>{str(colorado[1])[1:-1]}</GeoTransform>"
        f'<VRTRasterBand dataType="Int16" band="1">{sources}</VRTRasterBand></VRTDataset>'
    )
    return path


@pytest.mark.parametrize("overlap", [0, 1, 6])
def test_seams_are_as_if_there_were_none(tmp_path, colorado, overlap):
    quarters(tmp_path / "deep" / "down", colorado, overlap)
    assert_means([tmp_path], plain_means_m(*colorado, *SITE))
    steps = np.linspace(-0.002, 0.002, 41)
    lats, lons = np.meshgrid(SITE[0] + steps, SITE[1] + steps)
    whole_m = open_terrain([COLORADO]).elevations_m(lats, lons)
    assert_allclose(open_terrain([tmp_path]).elevations_m(lats, lons), whole_m, rtol=0, atol=0.002)


def test_a_mosaic(tmp_path, colorado):
    assert_means(
        [write_vrt(tmp_path / "all.vrt", colorado, quarters(tmp_path, colorado))],
        plain_means_m(*colorado, *SITE),
    )


def test_a_hole_in_a_mosaic_is_not_sea_level(tmp_path, colorado):
    windows = quarters(tmp_path, colorado)
    del windows[tmp_path / "300_900.tif"]
    mean_m = open_terrain([write_vrt(tmp_path / "all.vrt", colorado, windows)]).radials(*SITE).mean_m
    assert np.isnan(mean_m[275:355]).all() and (mean_m[5:265] > 1500).all()


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_text("damaged")])
def test_a_mosaic_that_has_lost_a_file_is_refused(tmp_path, colorado, spoil):
    path = write_vrt(tmp_path / "all.vrt", colorado, quarters(tmp_path, colorado))
    spoil(tmp_path / "300_900.tif")
    for _ in range(2):
        with pytest.raises(FileError, match=r"all\.vrt.*(300_900\.tif|missing)"):
            open_terrain([path]).radials(*SITE)


@pytest.mark.parametrize(
    "packing", ["N37W106.hgt", "n37w106.HGT", "N37W106.hgt.gz", "N37W106.SRTMGL3.hgt.zip", "both.zip"]
)
def test_srtm_tiles(tmp_path, colorado, packing):
    west, east = (colorado[0][:, left : left + 1201].astype(">i2").tobytes() for left in (0, 1200))
    folder = tmp_path / "Höhen & co"
    folder.mkdir()
    if packing.endswith(".zip"):
        with zipfile.ZipFile(folder / packing, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("J13/N37W106.hgt", west)
            archive.writestr("__MACOSX/J13/._N37W106.hgt", b"litter")
            if packing == "both.zip":
                archive.writestr("J13/N37W105.hgt", east)
    else:
        (folder / packing).write_bytes(gzip.compress(west, 1) if packing.endswith(".gz") else west)
    if packing != "both.zip":
        (folder / "N37W105.hgt").write_bytes(east)
    assert assert_means([folder], plain_means_m(*colorado, *SITE)).resolution_arcsec == 3


def test_a_layer_inside_an_archive(tmp_path, colorado):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(COLORADO, "b.tif")
    source = f"/vsizip/{tmp_path}/a.zip/b.tif"
    for path in (source, Path(source)):
        assert_means([path], plain_means_m(*colorado, *SITE))


@pytest.mark.parametrize(
    ("crs", "site", "step", "turn"),
    [
        ("EPSG:26913", SITE, 200, 0),
        ("EPSG:26913", SITE, 200, 30),
        ("EPSG:5070", SITE, 200, 0),
        ("EPSG:3857", SITE, 250, 0),
        ("EPSG:2233", SITE, 700, 0),
        ("EPSG:3338", (70.2, -148.4), 200, 0),
        ("EPSG:3338", (51.6, 179.95), 200, 0),
    ],
)
def test_any_coordinate_system(tmp_path, crs, site, step, turn):
    """A tilted plane, steep enough that 10 cm across is 1 cm up, placed by pyproj and not by GDAL."""
    project = Transformer.from_crs("EPSG:4269", crs, always_xy=True).transform
    x0, y0 = project(site[1], site[0])

    def plane(x, y):
        return 4400 + (12 * (x - x0) + 16 * (y - y0)) / step

    a, b = step * np.cos(np.radians(turn)), step * np.sin(np.radians(turn))
    rows, columns = np.mgrid[0:240, 0:240] + 0.5 - 120
    heights = plane(x0 + a * columns + b * rows, y0 + b * columns - a * rows).astype(np.float32)
    path = write_dem(tmp_path / "a.tif", heights, (x0 - 120 * (a + b), a, b, y0 - 120 * (b - a), b, -a), crs)
    lats, lons = exact_points(*site)
    radials = assert_means([path], plane(*project(lons, lats)).mean(axis=1), site, within_m=0.005)
    assert radials.resolution_arcsec == pytest.approx(6.6, abs=0.35)
    assert ("heights taken as meters" in radials.source) == (crs == "EPSG:2233")
    scattered_m = open_terrain([path]).elevations_m([site[0], 25.9, 42], [site[1], -80.5, -72])
    assert_allclose(scattered_m, [4400, np.nan, np.nan], atol=0.005)


def test_a_nad27_grid_is_shifted(tmp_path):
    """NADCON puts NAD27's 34.2264, -118.0667 at 34.2264037, -118.0676019. A meter east is a meter up here."""

    def ramp(_, lons):
        return 4000 + (lons + 118.0667) * 92_140

    path = write_surface(tmp_path / "a.tif", ramp, 34.2, -118.1, 34.25, -118.05, crs="EPSG:4267")
    assert open_terrain([path]).elevations_m(34.2264037, -118.0676019) == pytest.approx(4000, abs=5)


@pytest.mark.parametrize("spans", [[(179.5, 180), (-180, -179.5)], [(179.5, 180.5)], [(-180.5, -179.5)]])
@pytest.mark.parametrize("lon", [179.97, -179.97])
def test_the_antimeridian(tmp_path, spans, lon):
    def slope(lats, lons):
        return 2000 + 900 * (lons % 360 - 180) + 500 * (lats - 52)

    for west, east in spans:
        write_surface(tmp_path / f"{west}.tif", slope, 51.7, west, 52.3, east)
    assert_means([tmp_path], slope(*exact_points(52, lon)).mean(axis=1), (52, lon))


def test_a_grid_of_the_whole_earth_closes_on_itself(tmp_path):
    heights = np.full((180, 360), 100, np.float32)
    heights[:, 0] = 300
    terrain = open_terrain([write_dem(tmp_path / "a.tif", heights, (-180, 1, 0, 90, 0, -1))])
    assert_allclose(terrain.elevations_m([52, 52, 52], [179.75, 180, -179.75]), [150, 200, 250])
    assert terrain.radials(52, 0).resolution_arcsec == 3600


@pytest.mark.parametrize(
    ("how", "height_m"),
    [
        ({"unit": "ft"}, 1524),
        ({"unit": "Feet"}, 1524),
        ({"unit": "US survey foot"}, 1524.003),
        ({"unit": "ftUS"}, 1524.003),
        ({"crs": "EPSG:4269+6360"}, 1524.003),
        ({"crs": "EPSG:4269+5703"}, 5000),
        ({"unit": "metre"}, 5000),
        ({"unit": "m", "scale": 0.1}, 500),
        ({"unit": "ft", "scale": 0.1}, 152.4),
        ({"crs": None}, 5000),
    ],
)
def test_units(tmp_path, how, height_m):
    assert_means([flat(tmp_path / "a.tif", 5000, **how)], height_m, within_m=0.0005)


def test_the_finest_file_comes_first_and_the_next_fills_its_gaps(tmp_path):
    def holed(lats, lons):
        return np.where((lats > 37.55) & (lons < -105), -1, 2000)

    coarse = flat(tmp_path / "coarse.tif", 1000, 1 / 60)
    fine = write_surface(tmp_path / "fine.tif", holed, 37.2, -105.3, 37.8, -104.99, no_data=-1)
    terrain = open_terrain([coarse, fine])
    assert_allclose(terrain.elevations_m([37.4, 37.6, 37.4], [-105.1, -105.1, -104.9]), [2000, 1000, 1000])
    radials = terrain.radials(*SITE)
    assert (radials.source, radials.resolution_arcsec) == ("fine.tif, coarse.tif", 60)
    assert (
        open_terrain([coarse, flat(tmp_path / "whole.tif", 5, 1 / 240)]).radials(*SITE).source == "whole.tif"
    )


def test_a_folder_may_hold_other_things(tmp_path):
    flat(tmp_path / "a.tif", 700)
    write_dem(
        tmp_path / "hillshade.tif", np.full((300, 300), 9, np.uint8), (-105.3, 0.002, 0, 37.8, 0, -0.002)
    )
    (tmp_path / "readme.txt").write_text("About these files")
    (tmp_path / "._a.tif").write_bytes(b"litter")
    with zipfile.ZipFile(tmp_path / "notes.zip", "w") as archive:
        archive.writestr("notes.txt", "More")
    assert_means([tmp_path], 700)


def test_bad_input_is_named(tmp_path):
    heights = np.full((9, 9), 100, np.float32)
    (tmp_path / "empty").mkdir()
    (tmp_path / "text.tif").write_text("not a raster")
    (tmp_path / "broken.zip").write_text("not an archive")
    (tmp_path / "N37W106.hgt").write_bytes(bytes(1000))
    write_dem(tmp_path / "picture.tif", heights.astype(np.uint8), (-105, 0.1, 0, 38, 0, -0.1))
    write_dem(tmp_path / "no_crs.tif", heights, (500000, 30, 0, 4100000, 0, -30), crs=None)
    write_dem(tmp_path / "wrong_crs.tif", heights, (500000, 30, 0, 4100000, 0, -30))
    write_dem(tmp_path / "slope.tif", heights, (-105, 0.1, 0, 38, 0, -0.1), unit="percent")
    reasons = {
        "absent.tif": "does not exist",
        "empty": "holds no terrain files",
        "text.tif": "could not be read",
        "broken.zip": "ZIP",
        "N37W106.hgt": "could not be read",
        "picture.tif": "picture",
        "no_crs.tif": "no coordinate system",
        "wrong_crs.tif": "do not fit",
        "slope.tif": "percent",
    }
    for name, reason in reasons.items():
        with pytest.raises(FileError, match=f"{name}.*{reason}"):
            open_terrain([tmp_path / name])


def test_a_truncated_file_is_refused(tmp_path):
    path = flat(tmp_path / "short.tif", 700, 1 / 600)
    path.write_bytes(path.read_bytes()[:200_000])
    with pytest.raises(FileError, match=r"short\.tif"):
        open_terrain([path]).radials(*SITE)


def test_too_many_files_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(local_files, "MAX_FILES", 2)
    for number in range(3):
        (tmp_path / f"{number}.tif").touch()
    with pytest.raises(FileError, match="more than 2 terrain files"):
        open_terrain([tmp_path])
