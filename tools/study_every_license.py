"""Studies every reserved-band license in some station files, and counts what is found.

Usage: python tools/study_every_license.py STATIONS [TERRAIN...]

The FCC granted each of them, so a failure is either explained by the record or is a fault here. A license studied
as licensed cannot fail, so each one on terrain is also studied as if it were new, and those failures are listed.
"""

from __future__ import annotations

import sys
from collections import Counter
from dataclasses import replace

from nce_contours.core.base.channels import LAST_RESERVED_CHANNEL
from nce_contours.core.engine import run_study
from nce_contours.core.errors import InputError
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.study.findings import Verdict
from nce_contours.core.study.neighbors import is_same_facility
from nce_contours.core.terrain.sources import open_terrain


def main(stations_path: str, terrain_paths: list[str]) -> None:
    inputs = Inputs(read_stations([stations_path]), open_terrain(terrain_paths) if terrain_paths else None)
    records = dict.fromkeys(inputs.stations.stations)
    counts: Counter[str] = Counter()
    for station in records:
        licensed = (station.service, station.status, station.country) == ("FM", "LIC", "US")
        if not licensed or station.is_tv or station.channel > LAST_RESERVED_CHANNEL:
            continue
        try:
            study = run_study(Proposal.of_station(station), inputs)
        except InputError as error:
            counts["refused"] += 1
            print(f"refused  {station.name}: {error}")
            continue
        counts[f"as licensed: {study.verdict.value}"] += 1
        counts["as licensed: with existing overlap"] += any(overlap.existing for overlap in study.overlaps)
        counts["as licensed: with an existing shortfall"] += any(each.existing for each in study.separations)
        counts.update(
            {f"  {f.verdict.value}: {f.topic}" for f in study.findings if f.verdict is not Verdict.PASS}
        )
        if study.verdict is Verdict.FAIL:
            print(f"as licensed  {station.name}: {study.reason}")
        if (
            study.facility.terrain_source
            and "terrain" not in study.facility.estimate
            and not station.lacks_pattern
        ):
            own = frozenset(other.key for other in study.records if is_same_facility(other, station))
            new = run_study(replace(study.proposal, existing=None), replace(inputs, excluded=own))
            counts[f"as if new: {new.verdict.value}"] += 1
            for finding in new.findings:
                if finding.verdict is Verdict.FAIL:
                    print(f"as if new  {station.name}: {finding.message}")
    print(*(f"{count:5} {name}" for name, count in sorted(counts.items())), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
