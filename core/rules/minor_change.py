"""Whether a change to an existing station is minor or major (47 CFR 73.3573(a), and 74.1233(a) for a translator).

A major change may be lawful, but must wait for a filing window. It is `review` where no power could make it minor.
A move that more power would make minor is called major and keeps its `pass`, as a new station would, because less
power never gives a worse verdict. The translator's text is out of date, so there the finding is only advice.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry import MultiPolygon, Polygon

from ..base.channels import IF_OFFSETS, relation
from ..base.wording import area_text, people_text, power_text
from ..cfr.classes import class_a_minimum_kw, class_limits
from ..cfr.figures import PROTECTED_LEVEL
from ..cfr.kind import Kind, Scope
from ..cfr.kinds import FULL_SERVICE, kind_of_record
from ..cfr.translators import figure
from ..contours.contour import Contour
from ..contours.emitters import Emitters
from ..contours.obstacle import GUARD_DB, Obstacle, touching_dbk
from ..geography.gazetteer import plain_name
from ..geography.geometry import area_km2, polygons, valid
from ..station import AUTHORIZED_STATUSES, Station
from ..study.context import Context
from ..study.details import Details, Drawing, Role
from ..study.findings import ChangeFinding, Finding, Verdict
from ..study.holdings import people_inside
from ..study.limits import Caution, Places
from ..study.neighbors import is_same_facility
from ..study.remedies import estimate_text, remedies_for
from ..study.rule import Rule

_ADJACENT = (0, 1, 2, 3)
_LEAST_AREA_KM2 = 0.005
_ONE_SITE = np.array([0])


@dataclass(frozen=True)
class _Terms:
    """What one kind of station may do by a minor change.

    `offsets` are the changes of channel, and `greatest_kw` gives the most ERP that the kind could have with the
    proposal's antenna. `keeps_community` says that a change of community is major. `caveat` says why the finding is
    only advice, and is empty where it is more.
    """

    rule: str
    offsets: tuple[int, ...]
    greatest_kw: Callable[[Context], float]
    keeps_community: bool = False
    caveat: str = ""


def _greatest_class_kw(context: Context) -> float:
    """What the chosen class allows at the proposal's height, or else the greatest class of the zone."""
    limits = class_limits(context.site.zone, context.site.region)
    limit = next((each for each in limits if each.name == context.proposal.station_class), limits[-1])
    return float(limit.cap_kw(context.facility.haat_m)[0])


_TERMS = {
    Scope.FULL_SERVICE: _Terms("73.3573(a)", (*_ADJACENT, *IF_OFFSETS), _greatest_class_kw),
    Scope.CLASS_D: _Terms(
        "73.3573(a)",
        _ADJACENT,
        lambda context: float(class_a_minimum_kw(context.facility.haat_m)[0]),
        keeps_community=True,
    ),
    Scope.TRANSLATOR: _Terms(
        "74.1233(a)",
        (*_ADJACENT, *IF_OFFSETS),
        lambda context: figure("translator_fill_in_max_erp"),
        caveat="This is advice only: it follows the rule as it stood before an amendment of 2019.",
    ),
}


def change_among(findings: Iterable[Finding]) -> ChangeFinding | None:
    """The finding of a study that says which kind of change it is; None for a new or an unchanged station."""
    return next((each for each in findings if isinstance(each, ChangeFinding)), None)


def is_minor(context: Context) -> bool | None:
    """Whether the proposal is surely a minor change; None if it changes no authorized station."""
    record = _authorized_record(context)
    if record is None:
        return None
    return not _major_anywhere(context, record) and context.proposal.erp_kw >= _sure_from_kw(context, record)


def minor_at(context: Context, places: Places, erps_kw: np.ndarray) -> np.ndarray | None:
    """`is_minor` for the proposal's antenna at many places, each with its own ERP. An ERP of 0 is never minor."""
    record = _authorized_record(context)
    if record is None:
        return None
    if _major_anywhere(context, record):
        return np.zeros(len(places), bool)
    # The places' antennas have the strongest pattern that the data allows, so allow for the weakest.
    own = context.facility
    radiates = own.greatest_fields > 0
    sure_share = float((own.least_fields[radiates] / own.greatest_fields[radiates]).min()) ** 2
    served = context.facility_of(record).range(PROTECTED_LEVEL).least
    minor = np.asarray(erps_kw > 0)
    if minor.any():
        sure_kw = erps_kw[minor] * sure_share
        minor[minor] = sure_kw >= _touching_kw(places.emitters, served, np.flatnonzero(minor))
    return minor


def check_change(context: Context) -> Iterator[Finding]:
    """Says which kind of change it is, and what service is gained and lost."""
    record = _authorized_record(context)
    if record is None or context.authorization.is_unchanged:
        return
    finding, caveat = _classified(context, record), _terms(kind_of_record(record)).caveat
    if caveat:
        finding = replace(finding, verdict=Verdict.PASS, details=Details())
    if not context.wants_details:
        yield finding
        return
    before, after = context.facility_of(record).protected_contour, context.facility.protected_contour
    gained = _served_only_by(context, after, before, Role.GAINED)
    lost = _served_only_by(context, before, after, Role.LOST)
    service = f"The 60 dBu contour gains {_amount_text(gained)}, and loses {_amount_text(lost)}."
    details = replace(
        finding.details,
        drawings=tuple(each for each in (gained, lost) if each.area_km2),
        notes=tuple(_notes(context, record)),
    )
    yield replace(finding, message=f"{finding.message} {service} {caveat}".strip(), details=details)


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    minor = None if _terms(context.proposal.station_kind).caveat else minor_at(context, places, erps_kw)
    if minor is not None:
        yield Caution("it would be a major change, which must wait for a filing window", ~minor)


def _classified(context: Context, record: Station) -> ChangeFinding:
    proposal, terms = context.proposal, _terms(kind_of_record(record))

    def major(verdict: Verdict, why: str, advice: str = "") -> ChangeFinding:
        message = f"This is a major change, which must wait for a filing window: {why}.{advice}"
        details = Details(doubt="it is a major change, which must wait for a filing window")
        return ChangeFinding(
            terms.rule,
            "Major change",
            verdict,
            message,
            details if verdict is Verdict.REVIEW else Details(),
            is_minor=False,
        )

    if why := _major_anywhere(context, record):
        return major(Verdict.REVIEW, why)
    sure_kw = _sure_from_kw(context, record)
    if proposal.erp_kw >= sure_kw:
        site = (
            "the site is the same"
            if proposal.is_at(record)
            else "part of the authorized 60 dBu area is still served"
        )
        channel = (
            "unchanged" if proposal.channel == record.channel else relation(proposal.channel, record.channel)
        )
        message = f"This is a minor change: {site}, and the channel is {channel}."
        return ChangeFinding(terms.rule, "Minor change", Verdict.PASS, message, is_minor=True)
    own, old = context.facility, context.facility_of(record)
    emitters = _emitters(context, own.highest_haats_m, own.greatest_fields)
    possible_kw = float(_touching_kw(emitters, old.range(PROTECTED_LEVEL).greatest)[0])
    greatest_kw = _terms(proposal.station_kind).greatest_kw(context)
    why = "none of the authorized 60 dBu area is still served"
    if possible_kw > greatest_kw:
        return major(Verdict.REVIEW, why)
    if proposal.erp_kw < possible_kw:
        advice = f" It would be minor from about {power_text(float(f'{sure_kw:.2g}'))}."
        return major(Verdict.PASS, why, advice if sure_kw <= greatest_kw else "")
    sides = (own.range(PROTECTED_LEVEL), own, None), (old.range(PROTECTED_LEVEL), old, record)
    message = (
        "This may be a major change, which must wait for a filing window. It is minor only if part of the authorized "
        f"60 dBu area is still served, and {estimate_text(*sides)}."
    )
    return ChangeFinding(
        terms.rule, "Minor or major change", Verdict.PASS, message, Details(remedies_for(*sides))
    )


def _terms(kind: Kind) -> _Terms:
    return next(terms for scope, terms in _TERMS.items() if scope in kind.scopes)


def _authorized_record(context: Context) -> Station | None:
    """The license or permit that is being changed. Unlike a grant, it may have another channel, or be Class D's."""
    grant, record = context.authorization.reference, context.proposal.existing
    if grant is not None:
        return grant.record
    if record is None or (record.country, record.service) != ("US", context.proposal.station_kind.service):
        return None
    if record.status in AUTHORIZED_STATUSES:
        return record
    own = [
        each
        for each in context.neighbors.records
        if each.service == record.service and is_same_facility(each, record)
    ]
    return next((each for status in AUTHORIZED_STATUSES for each in own if each.status == status), None)


def _major_anywhere(context: Context, record: Station) -> str:
    """Why the change is major whatever its site and power, as a phrase, or an empty string."""
    channel, terms = context.proposal.channel, _terms(kind_of_record(record))
    if abs(channel - record.channel) not in terms.offsets:
        return f"channel {channel} is not within three of channel {record.channel}"
    if terms.keeps_community and (community := _new_community(context, record)):
        return f"the community changes from {record.city.title()} to {community}"
    return ""


def _new_community(context: Context, record: Station) -> str:
    """The name of the chosen community, if the record has another."""
    community = context.inputs.community
    is_new = community and record.city and plain_name(record.city) not in plain_name(community.name)
    return community.name if community and is_new else ""


def _sure_from_kw(context: Context, record: Station) -> float:
    """The ERP from which the proposal surely serves some of the authorized area."""
    if context.proposal.is_at(record):
        return 0.0
    own = context.facility
    emitters = _emitters(context, own.lowest_haats_m, own.least_fields)
    return float(_touching_kw(emitters, context.facility_of(record).range(PROTECTED_LEVEL).least)[0])


def _emitters(context: Context, haats_m: np.ndarray, fields: np.ndarray) -> Emitters:
    return Emitters(context.site.plane, haats_m[None], fields)


def _touching_kw(emitters: Emitters, served: Contour, sites: np.ndarray = _ONE_SITE) -> np.ndarray:
    """The ERP at which each site's 60 dBu contour enters another."""
    clear_dbk = touching_dbk(emitters, sites, [Obstacle.of_contour(served)], PROTECTED_LEVEL)[:, 0]
    # That answer is kept a little low, so as to clear. This one must be a little high.
    return np.asarray(10 ** ((clear_dbk + 2 * GUARD_DB) / 10))


def _served_only_by(context: Context, contour: Contour, other: Contour, role: Role) -> Drawing:
    rest = MultiPolygon(polygons(valid(Polygon(contour.lonlat)).difference(valid(Polygon(other.lonlat)))))
    if area_km2(rest) < _LEAST_AREA_KM2:
        rest = MultiPolygon()
    population, people = context.inputs.population, None
    if population is not None and (rest.is_empty or population.is_known_in(*rest.bounds)):
        people = people_inside(rest, population)
    return Drawing(role, f"60 dBu service {role.value}", rest.wkb, area_km2(rest), people)


def _amount_text(drawing: Drawing) -> str:
    if not drawing.area_km2:
        return "nothing"
    if drawing.population is None:
        return area_text(drawing.area_km2)
    return f"{area_text(drawing.area_km2)} with {people_text(drawing.population)}"


def _notes(context: Context, record: Station) -> Iterator[str]:
    if kind_of_record(record) is FULL_SERVICE and (community := _new_community(context, record)):
        yield (
            f"The record's community is {record.city.title()}. A change to {community} is minor only with the "
            "showing of 73.3573(g)."
        )
    own, old = context.facility, context.facility_of(record)
    if own.unknowns or old.unknowns:
        yield "The service gained and lost is an estimate, since a contour lacks data."
    yield "Changes of ownership are not considered."


RULE = Rule(Scope.EVERY_STATION, findings=check_change, cautions=_cautions)
