from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from nce_contours.core.errors import FileError
from nce_contours.core.formats.gis.site_raster import write_site_grid
from nce_contours.core.search.results import SiteGrid
from nce_contours.core.terrain.raster import open_raster
from support.dems import read_dem

ERPS_KW = np.array([[0.0, 6.0, np.nan], [0.25, 100.0, 1.5]])
GRID = SiteGrid(
    ERPS_KW, ERPS_KW == 6, (37.0, -121.0, 37.5, -120.1), 202, 45.5, 6.0, None, "KXYZ has no pattern."
)


def test_cells_keep_their_values_and_places(tmp_path):
    path = tmp_path / "Sitios ñ.TIF"
    write_site_grid(GRID, path)
    erps_kw, (west, across, _, north, _, down), tags = read_dem(path)
    assert_array_equal(erps_kw, ERPS_KW)
    assert_array_equal(read_dem(path, band=2)[0], [[0, 1, np.nan], [0, 0, 0]])
    assert (north + 1.5 * down, west + 2.5 * across) == pytest.approx(GRID.center(1, 2))
    assert (tags["CHANNEL"], tags["AGL_M"], tags["ESTIMATE"], tags["NCE_FORMAT"]) == (
        "202",
        "45.5",
        GRID.estimate,
        "1",
    )
    with open_raster(str(path)) as raster:
        assert "4269" in raster.header().crs_wkt and raster.header().masked


def test_the_old_rasters_statistics_go_with_it(tmp_path):
    (tmp_path / "a.tif").write_text("old")
    (tmp_path / "a.tif.aux.xml").write_text("<PAMDataset/>")
    write_site_grid(GRID, tmp_path / "a.tif")
    assert [path.name for path in tmp_path.iterdir()] == ["a.tif"]


@pytest.mark.parametrize(
    ("name", "reason"), [("a.png", "must end in .tif"), ("a.png/b.tif", "could not be written")]
)
def test_a_refusal_leaves_files_alone(tmp_path, name, reason):
    (tmp_path / "a.png").write_text("old")
    with pytest.raises(FileError, match=reason):
        write_site_grid(GRID, tmp_path / name)
    assert (tmp_path / "a.png").read_text() == "old"


def test_a_third_band_marks_the_cells_that_stay_minor(tmp_path):
    write_site_grid(
        replace(GRID, minor=np.array([[True, False, True], [False, False, True]])), tmp_path / "a.tif"
    )
    assert_array_equal(read_dem(tmp_path / "a.tif", band=3)[0], [[1, 0, np.nan], [0, 0, 1]])


def test_the_erp_with_a_waiver_is_always_the_fourth_band(tmp_path):
    write_site_grid(replace(GRID, waiver_erps_kw=ERPS_KW + 1), tmp_path / "a.tif")
    assert_array_equal(read_dem(tmp_path / "a.tif", band=4)[0], ERPS_KW + 1)
    assert np.isnan(read_dem(tmp_path / "a.tif", band=3)[0]).all()
