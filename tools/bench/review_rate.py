"""How often real data leaves a study undecided. Prints lines of "work | target | measured".

With an argument, it also lists the rules behind the reviews.
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

from nce_contours.core.engine import run_study
from nce_contours.core.formats.readers.population_file import read_population
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.geography import land
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.terrain.sources import open_terrain

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from support.shared import NATIONAL_2016, SHARED

PROPOSALS = 300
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


def proposals(draw_site, seed):
    """250 W at 30 to 60 m above ground, in the contiguous states."""
    chance, found = random.Random(seed), []
    while len(found) < PROPOSALS:
        lat, lon = draw_site(chance)
        if 25 < lat < 49 and -125 < lon < -67 and land.kind_at(lat, lon)[0] == land.US:
            found.append(Proposal(lat, lon, chance.choice(CHANNELS), 0.25, agl_m=chance.choice([30, 45, 60])))
    return found


def disguised(inputs):
    """Every station that has a published contour is made directional, so its pattern must be solved."""
    stations = tuple(replace(s, directional=True) if s.published else s for s in inputs.stations.stations)
    return replace(inputs, stations=replace(inputs.stations, stations=stations))


def studies(asked, inputs):
    return [run_study(each, inputs, with_max_power=False, reported_km=0) for each in asked]


def main():
    inputs = national()
    people = inputs.population

    def anywhere(chance):
        return chance.uniform(25, 49), chance.uniform(-125, -67)

    def where_people_live(chance):
        point = chance.randrange(len(people.lats))
        return float(people.lats[point]), float(people.lons[point])

    false_passes = 0
    for name, draw_site in (("anywhere", anywhere), ("where people live", where_people_live)):
        asked = proposals(draw_site, seed=1)
        found = studies(asked, inputs)
        counts = Counter(study.verdict.value for study in found)
        print(
            f"Reviews among {PROPOSALS} new proposals, {name} | 8% | {counts['review'] / PROPOSALS:.1%} "
            f"({counts['pass']} pass, {counts['fail']} fail, {counts['review']} review)"
        )
        again = studies(asked, disguised(inputs))
        verdicts = [(true.verdict.value, blind.verdict.value) for true, blind in zip(found, again)]
        false_passes += verdicts.count(("fail", "pass"))
        if sys.argv[1:]:
            for study in found:
                if study.verdict.value == "review":
                    rules = sorted({each.rule for each in study.findings if each.verdict.value == "review"})
                    print("   ", *rules, study.doubt)
    print(f"False passes among them when known antennas are hidden | 0 | {false_passes}")


if __name__ == "__main__":
    main()
