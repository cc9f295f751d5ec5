"""How often real data leaves a study undecided. Prints lines of "work | target | measured"."""

import random
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

from nce_contours.core.contours.facility_builder import station_facility
from nce_contours.core.engine import run_study
from nce_contours.core.formats.readers.population_file import read_population
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.geography import land
from nce_contours.core.inputs import Inputs
from nce_contours.core.pattern import Pattern
from nce_contours.core.proposal import Proposal
from nce_contours.core.published import PublishedContour
from nce_contours.core.terrain.sources import open_terrain

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from support.shared import NATIONAL_2016, SHARED

# In samples of 300, which show how much one sample can differ from the next.
SAMPLES, PROPOSALS = 5, 300
FILES = (
    NATIONAL_2016,
    "stations/tvq/tvq_2013-06_channel6_licensed.txt",
    "stations/contours/fm_service_contour_rebuilt.zip",
)
# The 2016 file ends within channel 207, so only these have all their adjacent channels in it.
CHANNELS = range(201, 205)


def national():
    """With the file's missing channels set aside."""
    stations = read_stations([SHARED / name for name in FILES])
    sources = tuple(
        replace(each, channels=(200, 300)) if each.channels else each for each in stations.sources
    )
    return Inputs(
        replace(stations, sources=sources),
        open_terrain([SHARED / "geo/test_only/dem30s_contiguous_us.tif"]),
        population=read_population(SHARED / "geo/test_only/cenpop2020_mean_bg.csv.gz"),
    )


def proposals(seed):
    """250 W at 30 to 60 m above ground, in the contiguous states."""
    chance, found = random.Random(seed), []
    while len(found) < PROPOSALS:
        lat, lon = chance.uniform(25, 49), chance.uniform(-125, -67)
        if land.kind_at(lat, lon)[0] == land.US:
            found.append(Proposal(lat, lon, chance.choice(CHANNELS), 0.25, agl_m=chance.choice([30, 45, 60])))
    return found


def changed(inputs, change):
    stations = tuple(map(change, inputs.stations.stations))
    return replace(inputs, stations=replace(inputs.stations, stations=stations))


def disguised(inputs):
    """Every station that has a published contour is made directional, so its pattern must be solved."""
    return changed(inputs, lambda s: replace(s, directional=True) if s.published else s)


def with_borrowed_patterns(inputs):
    """The sample of contours misses most directional stations. Each of them is lent the pattern of one that it has."""
    real = [s for s in inputs.stations.stations if s.lacks_pattern and s.published and s.service == "FM"]
    facilities = [station_facility(s, inputs.terrain) for s in real]
    fields = [each.relative_fields[::10] for each in facilities if each.published.fits]
    patterns = [Pattern.from_points(zip(range(0, 360, 10), each / each.max())) for each in fields]
    chance = random.Random(1)

    def lend(s):
        is_missing = s.lacks_pattern and not s.published and (s.service, s.country) == ("FM", "US")
        return replace(s, pattern=chance.choice(patterns), rotation_deg=0.0) if is_missing and s.erp_kw else s

    return changed(inputs, lend)


def as_published(inputs):
    """Each pattern is hidden, and the contour that it makes stands in for the FCC's."""

    def publish(s):
        if s.pattern is None:
            return s
        distances_km = station_facility(s, inputs.terrain).protected_contour.distances_km
        return replace(s, pattern=None, published=PublishedContour.of(s.lat, s.lon, distances_km))

    return changed(inputs, publish)


def verdicts(asked, inputs):
    return [run_study(each, inputs, with_max_power=False, reported_km=0).verdict.value for each in asked]


def share(found):
    counts = Counter(found)
    tally = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in ("pass", "fail", "review"))
    return f"{counts['review'] / len(found):.1%} of {len(found):,} ({tally})"


def main():
    inputs = national()
    samples = [proposals(seed) for seed in range(1, SAMPLES + 1)]
    found = [verdicts(sample, inputs) for sample in samples]
    each = ", ".join(f"{sample.count('review') / PROPOSALS:.1%}" for sample in found)
    everything = [verdict for sample in found for verdict in sample]
    print(
        f"Reviews among new proposals, with the sample of contours | 8% | {share(everything)}; by sample {each}"
    )

    asked, as_found = samples[0] + samples[1], found[0] + found[1]
    with_patterns = with_borrowed_patterns(inputs)
    with_contours = verdicts(asked, as_published(with_patterns))
    print(f"The same with a simulated contour for every directional station | 8% | {share(with_contours)}")
    truth_and_guess = [
        *zip(as_found, verdicts(asked, disguised(inputs))),
        *zip(verdicts(asked, with_patterns), with_contours),
    ]
    passes, failures = truth_and_guess.count(("fail", "pass")), truth_and_guess.count(("pass", "fail"))
    print(
        f"False passes; false failures, with antennas hidden | 0 | {passes}; {failures} of {len(truth_and_guess):,}"
    )


if __name__ == "__main__":
    main()
