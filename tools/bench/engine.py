"""The engine's speed and memory at crowded sites. Prints lines of "work | target | measured".

Each part runs in a process of its own, so that its first study is cold and its peak memory is its own.
"""

import resource
import statistics
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from nce_contours.core import curves
from nce_contours.core.engine import run_study
from nce_contours.core.formats.readers.population_file import read_population
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.search.open_sites import open_sites
from nce_contours.core.terrain.sources import open_terrain

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from support.shared import CALIFORNIA_DEM, LIST_2026, SHARED

SITES = {"Oakland hills": (37.80, -122.15), "Sacramento": (38.58, -121.40), "Los Banos": (37.06, -120.85)}


def market():
    population = read_population(SHARED / "geo/test_only/cenpop2020_mean_bg.csv.gz")
    return Inputs(
        read_stations([SHARED / LIST_2026]), open_terrain([SHARED / CALIFORNIA_DEM]), population=population
    )


def asked(site, channel=210):
    return Proposal(*site, channel, 6.0, agl_m=60.0)


def seconds(work, *arguments, **options):
    start = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - start


def again_ms(inputs, site):
    near = (np.array(site) + np.random.default_rng(1).uniform(-0.05, 0.05, (20, 2))).tolist()
    return 1000 * statistics.median(seconds(run_study, asked(each), inputs) for each in near)


def distances():
    random, count = np.random.default_rng(1), 1_000_000
    erps_kw, haats_m = 10 ** random.uniform(-2, 2, count), random.uniform(30, 1600, count)
    fields_dbu = random.choice([40.0, 54.0, 60.0, 100.0], count)
    each_us = max(
        min(seconds(curves.distance_km, erps_kw, haats_m, fields_dbu, curve) for _ in range(3))
        for curve in curves.Curve
    )
    yield "Contour distances in bulk, µs each", 0.35, each_us


def study(name):
    inputs = market()
    yield "First study in a market, s", 2, seconds(run_study, asked(SITES[name]), inputs)
    yield f"Study at a new site ({name}), ms", 100, again_ms(inputs, SITES[name])


def channels(name):
    inputs = market()
    run_study(asked(SITES[name]), inputs)
    yield "Twenty channels after one study, s", 1, seconds(open_channels, asked(SITES[name]), inputs)
    yield (
        "Twenty channels at a new site, s",
        1,
        seconds(open_channels, asked(np.add(SITES[name], 0.03).tolist()), inputs),
    )


def design(name):
    inputs = market()
    # A thinner market too: in the full one most channels are refused at once, which flatters the figure.
    thin = replace(inputs, stations=replace(inputs.stations, stations=inputs.stations.stations[::5]))
    proposals = [
        (asked(SITES[name], channel), data) for data in (inputs, thin) for channel in range(201, 221)
    ]
    for proposal, data in proposals:
        run_study(proposal, data)

    def work(proposal, data):
        from nce_contours.core.search.design import design_pattern

        design_pattern(proposal, data)

    yield "Pattern design, slowest of 40, s", 1, max(seconds(work, *each) for each in proposals)


def sites(name):
    inputs, (lat, lon) = market(), SITES[name]
    bounds = lat - 0.4, lon - 0.5, lat + 0.4, lon + 0.5
    yield (
        "10,000 candidate sites, s",
        15,
        seconds(open_sites, asked(SITES[name]), inputs, bounds=bounds, cells=100),
    )


def more_sites():
    inputs, (lat, lon) = market(), SITES["Los Banos"]
    bounds = lat - 0.4, lon - 0.5, lat + 0.4, lon + 0.5
    yield (
        "100,000 candidate sites, s",
        150,
        seconds(open_sites, asked((lat, lon)), inputs, bounds=bounds, cells=316),
    )


def more_records():
    inputs, site = market(), SITES["Sacramento"]
    east = [station for station in inputs.stations.stations if station.lon > -105]
    copies = [replace(s, lat=s.lat + step / 1000) for step in range(1, 13) for s in east][
        : 9 * len(inputs.stations)
    ]
    crowded = replace(
        inputs, stations=replace(inputs.stations, stations=(*inputs.stations.stations, *copies))
    )
    again_ms(crowded, site)
    ratio = again_ms(crowded, site) / again_ms(inputs, site)
    yield "Study with ten times the records elsewhere, ratio", 1, ratio


def main():
    if len(sys.argv) > 1:
        for row in globals()[sys.argv[1]](*sys.argv[2:]):
            print(*row, sep="|")
        print(
            "Peak memory of the engine, MB",
            500,
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
            sep="|",
        )
        return
    parts = [
        ["distances"],
        *([part, name] for part in ("study", "channels", "design", "sites") for name in SITES),
    ]
    worst = {}
    for part in [*parts, ["more_sites"], ["more_records"]]:
        printed = subprocess.run(
            [sys.executable, __file__, *part], check=True, text=True, stdout=subprocess.PIPE
        ).stdout
        for work, target, measured in (line.split("|") for line in printed.splitlines()):
            worst[work, target] = max(worst.get((work, target), 0), float(measured))
    for (work, target), measured in sorted(worst.items(), key=lambda row: row[0][0].startswith("Peak")):
        name, unit = work.rsplit(", ", 1)
        print(f"{name} | {target} {unit} | {measured:.3g} {unit}")


if __name__ == "__main__":
    main()
