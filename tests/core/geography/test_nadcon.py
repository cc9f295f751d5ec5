import os

import numpy as np
import pytest

from nce_contours.core.base.resources import RESOURCES
from nce_contours.core.geography.nadcon import nad27_to_nad83


@pytest.mark.parametrize(
    ("nad27", "nad83"),
    [
        ((34.2264, -118.0667), (34.2264037, -118.0676019)),
        ((47.62, -122.35), (47.6198204, -122.3512383)),
        ((42.33, -83.05), (42.3300381, -83.0499207)),
        ((40.7484, -73.9857), (40.7485017, -73.9852835)),
    ],
)
def test_known_points(nad27, nad83):
    assert nad27_to_nad83(*nad27) == pytest.approx(nad83, abs=1e-7)


@pytest.mark.parametrize(
    ("grid", "south", "west", "north", "east"),
    [
        ("conus", 20.1, -130.9, 49.9, -63.1),
        ("alaska", 51, -179.9, 72, -129),
        ("alaska", 51, 172, 54, 179.9),
        ("hawaii", 18.5, -160.5, 22.5, -154.5),
        ("prvi", 17.5, -67.5, 18.9, -64.2),
    ],
)
def test_agrees_with_proj(grid, south, west, north, east):
    import pyproj

    try:
        path = os.path.realpath(RESOURCES / "nadcon" / grid)
        shift = pyproj.Transformer.from_pipeline(f'+proj=hgridshift +grids="{path}"')
    except (pyproj.exceptions.ProjError, pyproj.exceptions.DataDirError) as error:
        pytest.skip(f"this PROJ cannot read the grid: {error}")
    random = np.random.default_rng(1)
    lats, lons = random.uniform(south, north, 500), random.uniform(west, east, 500)
    expected = shift.transform(lons, lats)[::-1]
    np.testing.assert_allclose(nad27_to_nad83(lats, lons), expected, rtol=0, atol=1e-8)


def test_points_outside_the_grids_stay():
    lats, lons = [13.5, -14.3, 53.5, np.nan], [144.8, -170.7, -113.5, np.nan]
    np.testing.assert_array_equal(nad27_to_nad83(lats, lons), (lats, lons))
