"""Coverage of the community of license (47 CFR 73.515)."""

from __future__ import annotations

from collections.abc import Iterator

from ..cfr.figures import constant
from ..study.context import Case
from ..study.findings import Finding, NotChecked, Verdict
from ..study.holdings import community_shape, people_inside

RULE, TOPIC = "73.515", "Community coverage"
# With fewer census points than this in the community, one point can decide the share.
_FEW_POINTS = 20


def check_community(case: Case) -> Iterator[Finding | NotChecked]:
    community, population, service = case.inputs.community, case.inputs.population, case.service
    if community is None or service.community_area_share is None:
        yield NotChecked(RULE, TOPIC, "No community of license is chosen, so its coverage was not checked.")
        return
    needed = constant("nce_community_min_area_or_population") / 100
    area, people = service.community_area_share, service.community_population_share
    message = f"The 60 dBu contour covers {area:.1%} of the area of {community.name}"
    doubt = 0.0
    if population is not None and people is not None:
        message += f" and {people:.1%} of its people ({population.name})"
        points = people_inside(community_shape(community, case.site.lon), population)[1]
        doubt = 1 / points if points < _FEW_POINTS and area > 0 else 0.0
    message += f"; {needed:.0%} of either is required."
    if case.ground.gap or case.proposal.lacks_pattern:
        verdict, message = Verdict.REVIEW, f"{message} The contour is an estimate."
    elif area >= needed or (people is not None and people - doubt >= needed):
        verdict = Verdict.PASS
    elif area == 0 or (people is not None and people + doubt < needed):
        verdict = Verdict.FAIL
    elif people is None:
        lack = (
            "Load census data to count its people." if population is None else "No census point lies in it."
        )
        verdict, message = Verdict.REVIEW, f"{message} {lack}"
    else:
        verdict, message = (
            Verdict.REVIEW,
            f"{message} It has too few census points to be sure: count by blocks.",
        )
    yield Finding(RULE, TOPIC, verdict, message)
