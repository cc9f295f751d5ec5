"""The demo's real terrain, laid out and named as 3DEP and Copernicus serve theirs, at 3 seconds in place of 1."""

from functools import cache

import numpy as np
from scipy.ndimage import map_coordinates

from support.dems import COLORADO, posts_transform, read_dem, write_dem
from support.shared import shared

# Added to Copernicus's heights, so that a test can tell which service answered.
TREES_M = 7


def usgs_path(cell):
    return f"/3dep/{cell}/USGS_1_{cell}.tif"


def copernicus_path(cell):
    return f"/copernicus/Copernicus_DSM_COG_10_{cell}_DEM/Copernicus_DSM_COG_10_{cell}_DEM.tif"


def base_urls(server):
    return {"3dep": server.url + "/3dep", "copernicus": server.url + "/copernicus"}


def usgs_tile(folder, heights, north, west, **options):
    """`heights` has 1201 posts a side. The tile laps 6 posts over its neighbors, of which it has no data."""
    padded = np.pad(heights.astype(np.float32), 6, constant_values=-999999)
    place = posts_transform(north + 6 / 1200, west - 6 / 1200, 1 / 1200)
    options = options or {"tiled": "YES", "compress": "LZW", "predictor": 3}
    return write_dem(folder / "tile.tif", padded, place, no_data=-999999, **options).read_bytes()


def copernicus_tile(folder, heights, north, west):
    """The last row and column belong to the next tiles."""
    options = {"tiled": "YES", "blockxsize": 512, "blockysize": 512, "compress": "DEFLATE", "predictor": 3}
    posts, place = heights[:1200, :1200].astype(np.float32), posts_transform(north, west, 1 / 1200)
    return write_dem(folder / "tile.tif", posts, place, "EPSG:4326", point=True, **options).read_bytes()


def colorado_files(folder):
    heights, files = read_dem(COLORADO)[0], {}
    for west, left in ((106, 0), (105, 1200)):
        part = heights[:, left : left + 1201]
        files[usgs_path(f"n38w{west}")] = usgs_tile(folder, part, 38, -west)
        files[copernicus_path(f"N37_00_W{west}_00")] = copernicus_tile(folder, part + TREES_M, 38, -west)
    return files


def coarse_files(folder, norths, wests):
    """3DEP tiles anywhere in the contiguous states, each made from real 30-second terrain when asked for."""
    heights, (left, step, _, top, _, _), _ = read_dem(shared("geo/test_only/dem30s_contiguous_us.tif"))
    posts = np.linspace(0, 1, 1201)

    @cache
    def tile(north, west):
        rows, columns = (top - (north - posts)) / step - 0.5, (posts - west - left) / step - 0.5
        fine = map_coordinates(
            np.maximum(heights, 0), np.meshgrid(rows, columns, indexing="ij"), np.float32, order=1
        )
        return usgs_tile(folder / f"{north}_{west}", fine, north, -west, tiled="YES", compress="DEFLATE")

    return {
        usgs_path(f"n{north}w{west:03}"): lambda _, cell=(north, west): tile(*cell)
        for north in norths
        for west in wests
    }
