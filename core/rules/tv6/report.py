"""A TV channel 6 showing as a finding, with its areas and its working."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from shapely.geometry import Polygon

from ...base.wording import area_text, people_text, power_text
from ...cfr.erp_steps import rounded_down_kw
from ...cfr.figures import PROTECTED_LEVEL, constant
from ...cfr.tv6_ratios import SERVICE_LEVEL
from ...geography.geodesy import bounds_around
from ...geography.geometry import mapped
from ...station import AUTHORIZED_STATUSES, LOW_POWER_TV
from ...study.authorization import Grant
from ...study.context import Context
from ...study.details import Details, Drawing, Heading, Need, Remedy, Role, Worksheet
from ...study.drawings import contour_drawing
from ...study.findings import DetailedFinding, Verdict
from ...study.remedies import Side, estimate_text, remedies_for
from .affected import TOPIC
from .polarization import CITY_FACTOR, RURAL_FACTOR, keeps_polarization, nearest_city
from .showing import Showing

ANALOG_NOTE = "The rule's curves date from analog television. The FCC handles digital stations case by case."
_HEADINGS = (
    Heading("distance_km", "Distance (km)", 1),
    Heading("equivalent_erp_kw", "H + V/A (kW)", 4),
    Heading("area_km2", "Area (km²)", 2),
    Heading("population", "People"),
    Heading("max_horizontal_erp_kw", "Passing H (kW)", 4),
)


def showing_finding(showing: Showing) -> DetailedFinding:
    """The finding on a TV station with which there could be an interference area.

    Where no details are wanted, the area is not drawn and no lower ERP is sought.
    """
    context, erp_kw, name = showing.context, showing.proposal.erp_kw, showing.station.name
    if showing.passes(erp_kw):
        verdict, (rule, outcome), details = Verdict.PASS, _why_it_passes(showing), Details()
    else:
        verdict, rule, outcome = Verdict.REVIEW, "73.525(c)", _why_it_does_not(showing)
        details = Details(
            remedies=_remedies(showing), doubt=f"TV channel 6 ({name}) needs a showing or consent"
        )
    if context.inputs.population is not None:
        bounds = bounds_around(context.site.lat, context.site.lon, showing.counted_radius_km)
        details = replace(details, counted_bounds=(bounds,))
    could = "could have" if estimate_text(*_sides(showing)) else "has"
    opening = f"{name}, {showing.distance_km:.0f} km away, {could} an interference area"
    if not context.wants_details:
        return DetailedFinding(rule, TOPIC, verdict, f"{opening}. {outcome}", details)
    details = replace(details, notes=tuple(_notes(showing)))
    area, horizontal_kw = _area_drawing(showing), None
    if verdict is Verdict.REVIEW:
        advice, horizontal_kw = _advice(showing)
        outcome += f" {advice}"
    equivalent_kw = erp_kw * 10 ** (showing.gain_db(erp_kw) / 10)
    row = (showing.distance_km, equivalent_kw, area.area_km2, area.population, horizontal_kw)
    service = contour_drawing(Role.PROTECTED, showing.interference.service)
    details = replace(
        details,
        drawings=(service, area) if area.area_km2 else (service,),
        worksheets=(Worksheet("tv6_showing", f"TV channel 6 showing for {name}", _HEADINGS, (row,)),),
    )
    size = area_text(max(area.area_km2, 1e-9))
    return DetailedFinding(rule, TOPIC, verdict, f"{opening} of {size}. {outcome}", details)


def polarization_notes(context: Context, grant: Grant) -> tuple[str, ...]:
    """What a change is compared with, unless it surely keeps the authorized polarization."""
    record = grant.record
    if record.polarization is None:
        return (
            "The record does not give the authorized polarization, so it is taken to be the proposal's. "
            "A change in it needs a showing of its own.",
        )
    if keeps_polarization(context.proposal, record):
        return ()
    horizontal, vertical = (
        power_text(kw or 0.0) for kw in (record.horizontal_erp_kw, record.vertical_erp_kw)
    )
    return (f"The polarization changes: {horizontal} horizontal and {vertical} vertical are authorized.",)


def _why_it_passes(showing: Showing) -> tuple[str, str]:
    """The paragraph that is met, and a sentence."""
    erp_kw = showing.proposal.erp_kw
    if erp_kw <= showing.collocated_kw:
        allowed = f"{power_text(showing.collocated_kw)} on channel {showing.proposal.channel}"
        return (
            "73.525(d)",
            f"It is collocated, which allows {allowed}. Certify that the antennas are coordinated.",
        )
    if showing.holds_few_enough(erp_kw):
        people, most = showing.people(erp_kw), showing.most_people(erp_kw)
        spread = f" (up to {most:,}, as census points are coarse)" if most > people else ""
        return "73.525(c)", f"It holds {people_text(people)}{spread}, and {_limit_text()} are allowed."
    if not showing.has_new_area(erp_kw):
        return "73.525(b)", "The change adds no interference anywhere."
    return "73.525(b)", f"{_change_text(showing)}, which meets the two for one that the rule asks."


def _why_it_does_not(showing: Showing) -> str:
    erp_kw = showing.proposal.erp_kw
    if showing.station.country != "US":
        return "Its viewers abroad cannot be counted, and the rule may not protect them."
    if not showing.is_counted(erp_kw):
        lack = (
            "there is no census data"
            if showing.context.inputs.population is None
            else "the census data does not cover it"
        )
        return f"The rule allows {_limit_text()} people in it, but {lack}."
    people = showing.people(erp_kw)
    text = f"It holds {people_text(people)}, and only {_limit_text()} are allowed."
    if people <= constant("tv6_max_population"):
        text = (
            f"Its census points hold {people_text(people)}, but they are coarse: "
            f"up to {showing.most_people(erp_kw):,} may live in it, and only {_limit_text()} are allowed."
        )
    return text if showing.change is None else f"{text} {_change_text(showing)}; the rule asks two for one."


def _advice(showing: Showing) -> tuple[str, float]:
    """A sentence on what would pass, and the greatest ERP that would with horizontal polarization alone."""
    limit_kw = showing.greatest_passing_kw()
    most_kw, horizontal_kw = (
        float(rounded_down_kw(kw)) for kw in (limit_kw, _horizontal_kw(showing, limit_kw))
    )
    if not most_kw:
        is_uncounted = showing.station.country == "US" and not showing.is_counted(showing.proposal.erp_kw)
        other_way = "a count of its people" if is_uncounted else "a fuller showing"
        return f"It needs the station's written consent, or {other_way}.", horizontal_kw
    text = f"It would pass with the station's written consent, or at {power_text(most_kw)}"
    if horizontal_kw and horizontal_kw != most_kw:
        text += f" ({power_text(horizontal_kw)} with horizontal polarization alone)"
    return f"{text}.", horizontal_kw


def _horizontal_kw(showing: Showing, limit_kw: float) -> float:
    """The greatest ERP with horizontal polarization alone, given the greatest with the proposal's own."""
    proposal = showing.proposal
    if not proposal.vertical_share:
        return limit_kw
    if proposal.horizontal_share and showing.change is None and not showing.collocated_kw:
        return proposal.erp_kw * 10 ** (showing.gain_db(limit_kw) / 10) if limit_kw else 0.0
    # The two do not simply convert, so solve again. A little more may pass once the vertical part is gone.
    trial = showing.context.trial(horizontal_share=1.0, vertical_share=0.0)
    return Showing(trial, showing.station, proposal.erp_kw * (1 + 1 / CITY_FACTOR)).greatest_passing_kw()


def _area_drawing(showing: Showing) -> Drawing:
    context, erp_kw = showing.context, showing.proposal.erp_kw
    area = showing.interference.area(showing.gain_db(erp_kw), context.plane)
    return Drawing(
        role=Role.INTERFERENCE,
        label=f"TV 6 interference area, {showing.station.name}",
        wkb=(mapped(area, context.site.plane.to_lonlat) if area.area else Polygon()).wkb,
        area_km2=float(area.area),
        population=showing.people(erp_kw) if showing.is_counted(erp_kw) else None,
    )


def _sides(showing: Showing) -> tuple[Side, Side]:
    tv, fm = showing.interference.tv.facility, showing.context.facility
    return (tv.range(SERVICE_LEVEL), tv, showing.station), (fm.range(PROTECTED_LEVEL), fm, None)


def _remedies(showing: Showing) -> tuple[Remedy, ...]:
    erp_kw = showing.proposal.erp_kw
    is_decided = showing.is_counted(erp_kw) and showing.people(erp_kw) > constant("tv6_max_population")
    census = () if is_decided or showing.station.country != "US" else (Remedy(Need.CENSUS),)
    return (*census, *remedies_for(*_sides(showing)))


def _notes(showing: Showing) -> Iterator[str]:
    proposal, station, site = showing.proposal, showing.station, showing.context.site
    if lacks := estimate_text(*_sides(showing)):
        yield f"The area is the worst case, since {lacks}. It takes in every place where the TV signal could suffer."
    if proposal.horizontal_share:
        yield "Viewers' antennas are given the 6 dB of directivity of 73.525(e)(1)(iii)."
    else:
        yield "With vertical polarization alone, viewers' antennas are given no directivity (73.525(e)(4)(i))."
    if proposal.vertical_share and showing.vertical_factor(proposal.erp_kw) == RURAL_FACTOR:
        yield "The vertical ERP counts as 1/40, since the area reaches no city of 50,000 people (73.525(e)(4))."
    elif proposal.vertical_share:
        yield (
            f"The vertical ERP counts as 1/10, since the area may enter {nearest_city(site.lat, site.lon)[0]}. "
            "If it lies outside every city of 50,000 people, 73.525(e)(4) allows 1/40."
        )
    if grant := showing.context.authorization.baseline:
        yield from polarization_notes(showing.context, grant)
    if station.service == LOW_POWER_TV or station.status not in AUTHORIZED_STATUSES:
        yield "The rule names only authorized TV broadcast stations, so a low-power or pending one may be owed nothing."
    yield ANALOG_NOTE


def _change_text(showing: Showing) -> str:
    new, relieved = showing.new_and_relieved(showing.proposal.erp_kw)
    reached = f"at most {people_text(new)}" if new else "an area with no census point"
    relief = (
        f"ends it for at least {people_text(relieved)}" if relieved else "is not sure to end it for anyone"
    )
    return f"The change brings interference to {reached} and {relief}"


def _limit_text() -> str:
    return f"{constant('tv6_max_population'):,.0f}"
