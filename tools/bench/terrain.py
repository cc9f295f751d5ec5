"""Terrain's speed. Prints lines of "work | target | measured"."""

import resource
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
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


def grid_s(terrain, lats, lons, bearings, threads):
    """Seconds for the first `bearings` radials of every site, with the sites shared among some threads."""
    wanted = np.arange(360) < bearings
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        parts = np.array_split(np.arange(lats.size), threads)
        list(pool.map(lambda part: terrain.radial_means_m(lats[part], lons[part], wanted), parts))
    return time.perf_counter() - start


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
    for work, bearings, threads, target_s in (
        ("all radials", 360, 1, 8),
        ("all radials, two threads", 360, 2, 8),
        ("a tenth of the radials", 36, 1, 1),
    ):
        print(
            f"Terrain for 10,000 sites, {work} | {target_s} s | {grid_s(terrain, lats, lons, bearings, threads):.2f} s"
        )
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
