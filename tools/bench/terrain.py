"""Terrain's speed. Prints lines of "work | target | measured"."""

import resource
import statistics
import sys
import time
from pathlib import Path

import numpy as np

from nce_contours.core.terrain.sources import open_terrain

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from support.dems import plain_means_m, read_dem
from support.shared import CALIFORNIA_DEM, SHARED

SITE = 37.06, -120.85


def median_ms(work, sites):
    seconds = []
    for site in sites:
        start = time.perf_counter()
        work(*site)
        seconds.append(time.perf_counter() - start)
    return 1000 * statistics.median(seconds)


def main():
    path = SHARED / CALIFORNIA_DEM
    terrain = open_terrain([path])
    # Each site is new, at a latitude of its own, so that no answer or offset is cached.
    sites = (SITE + np.random.default_rng(1).uniform(-0.2, 0.2, (200, 2))).tolist()
    for lat, lon in sites:
        terrain.radials(lat + 1e-4, lon)
    print(f"Terrain for one site, tiles in memory | 3 ms | {median_ms(terrain.radials, sites):.2f} ms")

    steps = np.linspace(-0.5, 0.5, 100)
    lats, lons = (axis.ravel() for axis in np.meshgrid(SITE[0] + steps, SITE[1] + steps))
    start = time.perf_counter()
    terrain.radial_means_m(lats, lons, np.ones((lats.size, 360), bool))
    print(f"Terrain for 10,000 sites, all radials | 8 s | {time.perf_counter() - start:.2f} s")
    print(
        f"Terrain's peak memory | 500 MB | {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )

    heights, transform, _ = read_dem(path)
    plain_ms = median_ms(lambda *site: plain_means_m(heights, transform, *site), sites)
    print(f"Terrain for one site by plain Geod.fwd and map_coordinates | baseline | {plain_ms:.2f} ms")
    worst_m = max(
        np.abs(terrain.radials(*site).mean_m - plain_means_m(heights, transform, *site)).max()
        for site in sites
    )
    print(f"Terrain's greatest difference from that baseline | 20 mm | {1000 * worst_m:.2f} mm")


if __name__ == "__main__":
    main()
