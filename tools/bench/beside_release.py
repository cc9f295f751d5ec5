"""The engine beside release 1.0.0, in turns, on the same data. Prints lines of "work | target | measured".

The release is taken from git into `.work/`. Each measurement runs in a process of its own, with an empty cache.
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("NCE_SHARED", ROOT.parent / "shared"))
RELEASE = "d1c5a0a"
ROUNDS = 7
SITES = {"Oakland hills": (37.80, -122.15), "Sacramento": (38.58, -121.40), "Los Banos": (37.06, -120.85)}
FM_LIST, TV_LIST = "derived/fm_list_2026-01_ch201-274.csv.gz", "tvq/tvq_2013-06_channel6_licensed.txt"
WORK = {
    "study": "A study at a new site, median of 20",
    # Release 1.0.0 only names the TV stations nearby, where the showing is now worked out and drawn.
    "tv6": "The same with TV channel 6 stations",
    "channels": "Twenty channels after one study",
    "sites": "10,000 candidate sites",
}


def measure(work, name):
    """Runs in the process of one version, through names that both have. Gives seconds, and the answers."""
    from nce_contours.cli.census_arguments import read_population
    from nce_contours.core.engine import run_study
    from nce_contours.core.formats.stations import read_stations
    from nce_contours.core.inputs import Inputs
    from nce_contours.core.proposal import Proposal
    from nce_contours.core.search.open_channels import open_channels
    from nce_contours.core.search.open_sites import open_sites
    from nce_contours.core.terrain.sources import open_terrain

    lists = [FM_LIST] if work == "study" else [FM_LIST, TV_LIST]
    inputs = Inputs(
        read_stations([SHARED / "stations" / each for each in lists]),
        open_terrain([SHARED / "geo/test_only/dem3s_california_nevada.tif"]),
        population=read_population(SHARED / "geo/test_only/cenpop2020_mean_bg.csv.gz"),
    )
    lat, lon = SITES[name]
    asked = Proposal(lat, lon, 210, 6.0, agl_m=60.0)
    run_study(asked, inputs)
    start = time.perf_counter()
    if work == "channels":
        answers = [each.max_power.erp_kw for each in open_channels(asked, inputs)]
    elif work == "sites":
        grid = open_sites(asked, inputs, bounds=(lat - 0.4, lon - 0.5, lat + 0.4, lon + 0.5), cells=100)
        answers = np.nan_to_num(grid.max_erps_kw, nan=-1).ravel().tolist()
    else:
        return _studies(lambda north, east: run_study(asked.changed(lat=lat + north, lon=lon + east), inputs))
    return time.perf_counter() - start, answers


def _studies(study_at):
    seconds, answers = [], []
    for north, east in np.random.default_rng(1).uniform(-0.05, 0.05, (20, 2)).tolist():
        start = time.perf_counter()
        study = study_at(north, east)
        seconds.append(time.perf_counter() - start)
        answers.append(study.max_power.erp_kw)
        for each in sorted(study.overlaps, key=lambda each: (each.station.key, each.direction.value)):
            answers += [each.clearance_km, each.area_km2, each.land_area_km2, each.population or 0]
    return statistics.median(seconds), answers


def release_path():
    package = ROOT / ".work" / "release" / "nce_contours"
    if not package.exists():
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, check=True, stdout=subprocess.PIPE
        ).stdout
        package.mkdir(parents=True)
        subprocess.run(["tar", "-x", "-C", package], input=archive, check=True)
    return package.parent


def in_a_process(path, *arguments):
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "NCE_CONTOURS_HOME": home, "PYTHONPATH": str(path)}
        command = [sys.executable, __file__, *arguments]
        return json.loads(subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE).stdout)


def main():
    if len(sys.argv) > 1:
        seconds, answers = measure(*sys.argv[1:])
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(json.dumps({"seconds": seconds, "answers": answers, "peak_mb": peak_mb}))
        return
    release, peak_mb = release_path(), 0
    for work, title in WORK.items():
        for name in SITES:
            runs = [[in_a_process(path, work, name) for path in (release, "")] for _ in range(ROUNDS)]
            then_ms, now_ms = (
                1000 * statistics.median(run["seconds"] for run in each) for each in zip(*runs)
            )
            then, now = (np.array(run["answers"]) for run in runs[0])
            # Within 5 m, 0.005 km² or a thousandth.
            same = np.isclose(then, now, rtol=1e-3, atol=0.005).sum() if then.shape == now.shape else 0
            peak_mb = max(peak_mb, *(run[1]["peak_mb"] for run in runs))
            print(
                f"{title} ({name}) | half of 1.0.0's {then_ms:,.0f} ms | {now_ms:,.0f} ms, "
                f"{then_ms / now_ms:.1f} times "
                f"as fast; {same:,} of {len(then):,} figures the same",
                flush=True,
            )
    print(f"Peak memory of these | 500 MB | {peak_mb:.0f} MB")


if __name__ == "__main__":
    main()
