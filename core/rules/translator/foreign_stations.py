"""Canadian and Mexican stations near a translator.

No table separates a translator from them, and the agreements' contours are only inferred. So each station gets a
circle at its class's maximum, and a conflict is `review`. The searches keep out of the part across the border.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from shapely.geometry import Polygon

from ... import curves
from ...base.channels import MAX_ADJACENT_OFFSET, relation
from ...base.wording import gap_text
from ...cfr.kind import Scope
from ...cfr.translators import figure
from ...cfr.treaty_contours import TreatyContour, treaty_contour
from ...curves import Curve, Level
from ...geography.borders import COUNTRIES
from ...geography.geodesy import destination, earth_centered_km
from ...geography.geometry import area_km2
from ...station import Station
from ...study.context import Context
from ...study.details import Details, Drawing, Need, Remedy, Role
from ...study.drawings import contour_drawing
from ...study.findings import DetailedFinding, Finding, Verdict
from ...study.limits import Cause, Caution, Limit, Places
from ...study.neighbors import positions
from ...study.rule import Rule
from ...terrain.model import AZIMUTHS_DEG
from .border_ranges import border_ranges_km
from .judging import for_want_of_data, unless_authorized
from .reach import reaching_kw

_RULE, _TOPIC = "74.1204(h)", "Foreign station"
_INFERRED = "the treaty's contours are inferred, not taken from its text"
_WIDEST_LEVEL: Level = (34.0, Curve.F50_10)


@dataclass(frozen=True, eq=False)
class _Circle:
    """A station's protected circle, seen from some places.

    `apart_km` is its distance from each place. `enters_km` and `leaves_km` say, by place and degree, where a ray
    enters and leaves the circle; a ray that misses it enters at infinity.
    """

    station: Station
    contour: TreatyContour
    apart_km: np.ndarray
    enters_km: np.ndarray
    leaves_km: np.ndarray

    @property
    def level(self) -> Level:
        return self.contour.interfering_dbu, Curve.F50_10


def _circles(context: Context, places: Places, erp_kw: float, highest_m: float) -> Iterator[_Circle]:
    """The circles that this ERP could reach from some place, at up to this height."""
    channel = context.proposal.channel
    stations = [s for s in context.neighbors.by_separation if abs(s.channel - channel) <= MAX_ADJACENT_OFFSET]
    if not stations:
        return
    all_x_km, all_y_km = places.emitters.planes.place(earth_centered_km(*positions(stations)))
    east, north = np.sin(np.radians(AZIMUTHS_DEG)), np.cos(np.radians(AZIMUTHS_DEG))
    for station, x_km, y_km in zip(stations, all_x_km.T, all_y_km.T):
        contour, apart_km = treaty_contour(station, abs(station.channel - channel)), np.hypot(x_km, y_km)
        reach_km = curves.farthest_km(erp_kw, highest_m, contour.interfering_dbu, Curve.F50_10)
        if apart_km.min() <= reach_km + contour.radius_km:
            along_km = x_km[:, None] * east + y_km[:, None] * north
            half_chord_km2 = contour.radius_km**2 - apart_km[:, None] ** 2 + along_km**2
            half_chord_km = np.sqrt(np.maximum(half_chord_km2, 0))
            hits = (half_chord_km2 > 0) & (along_km + half_chord_km > 0)
            enters_km = np.where(hits, np.maximum(along_km - half_chord_km, 0), np.inf)
            yield _Circle(station, contour, apart_km, enters_km, along_km + half_chord_km)


def _within_reach(context: Context, places: Places) -> Iterator[_Circle]:
    return _circles(context, places, figure("translator_fill_in_max_erp"), places.emitters.highest_m.max())


def _abroad_km(circle: _Circle, places: Places) -> np.ndarray:
    """Where each ray enters the part of the circle that lies across the border."""
    country = circle.station.country
    if country not in COUNTRIES:
        return circle.enters_km
    is_near = places.in_border_zone[country] & (places.border_km[country] <= circle.leaves_km.max(axis=1))
    border_km = border_ranges_km(country, places, is_near)
    return np.where(border_km < circle.leaves_km, np.maximum(circle.enters_km, border_km), np.inf)


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    for circle in _within_reach(context, places):
        station, contour = circle.station, circle.contour
        reason = (
            f"More power would put the {contour.interfering_dbu:g} dBu contour into the "
            f"{contour.protected_dbu:g} dBu of {station.name}, across the border."
        )
        room_km = np.maximum(_abroad_km(circle, places) - context.inputs.margin_km, 0)
        cause = Cause(station.name, _RULE, reason, station, f"{station.name}: {_INFERRED}")
        yield Limit(cause, toward_kw=reaching_kw(room_km, places, circle.level))


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    toward_kw = erps_kw[:, None] * 10 ** (places.emitters.gains_db / 10)
    for circle in _within_reach(context, places):
        clear_kw = reaching_kw(circle.enters_km, places, circle.level)
        yield Caution("a foreign station needs review", (toward_kw > clear_kw).any(axis=1))
    for country in COUNTRIES:
        if lack := _lack_of_records(context, country):
            reach_km = curves.farthest_km(erps_kw, places.emitters.highest_m, *_WIDEST_LEVEL)
            yield Caution(lack, places.border_km[country] <= reach_km + _widest_radius_km(country))


def _lack_of_records(context: Context, country: str) -> str:
    """A phrase where the data has no record of a country, or else an empty string."""
    has_records = any(country in source.countries for source in context.inputs.stations.sources)
    return "" if has_records else f"the station data has no record in {COUNTRIES[country]}"


def _widest_radius_km(country: str) -> float:
    return treaty_contour(Station("", 0, 0.0, 0.0, country=country), 0).radius_km


def _check_foreign_stations(context: Context) -> Iterator[Finding]:
    facility = context.facility
    for circle in _circles(context, context.places, facility.erp_kw, facility.highest_haats_m.max()):
        yield unless_authorized(context, _against(context, circle))
    for country, border in context.site.borders.items():
        if border.in_zone:
            yield from _across_the_border(context, country)


def _against(context: Context, circle: _Circle) -> DetailedFinding:
    station, contour, own = circle.station, circle.contour, context.facility.range(circle.level)
    x_km, y_km = context.site.plane.points_km(earth_centered_km([station.lat], [station.lon]))[0]
    own_x_km, own_y_km = context.site.plane.points_km(own.best.centered_km).T
    gap_km = np.hypot(own_x_km - x_km, own_y_km - y_km).min() - contour.radius_km
    overlaps = (own.best.distances_km > circle.enters_km[0]).any()
    is_abroad = overlaps and (own.best.distances_km > _abroad_km(circle, context.places)[0]).any()
    whose = (
        f"the {contour.protected_dbu:g} dBu of {station.name} ({relation(context.proposal.channel, station.channel)}, "
        f"{COUNTRIES.get(station.country, station.country)}), taken as Class {contour.station_class}'s "
        f"{contour.radius_km:.0f} km"
    )
    start = f"The proposed {contour.interfering_dbu:g} dBu contour"
    if not (own.greatest.distances_km > circle.enters_km[0]).any():
        message = f"{start} clears {whose}, by about {gap_text(max(gap_km, 0))}."
        return DetailedFinding(
            _RULE, _TOPIC, Verdict.PASS, message, Details(notes=(f"Note that {_INFERRED}.",))
        )
    drawings = (
        (_drawing(circle), contour_drawing(Role.INTERFERING, own.best)) if context.wants_details else ()
    )
    details = Details(drawings=drawings, doubt=f"{station.name}: {_INFERRED}")
    if not overlaps:
        finding = DetailedFinding(_RULE, _TOPIC, Verdict.REVIEW, f"{start} may overlap {whose}.", details)
        return for_want_of_data(context, finding, (own, context.facility, None))
    where = "" if is_abroad else " The overlap is all on this side of the border, where it may not count."
    message = f"{start} overlaps {whose}.{where} Check the agreement: {_INFERRED}."
    return DetailedFinding(_RULE, _TOPIC, Verdict.REVIEW, message, details)


def _drawing(circle: _Circle) -> Drawing:
    station, contour = circle.station, circle.contour
    lats, lons = destination(station.lat, station.lon, AZIMUTHS_DEG, contour.radius_km)
    shape = Polygon(np.column_stack([lons, lats]))
    label = f"{station.name} {contour.protected_dbu:g} dBu (treaty estimate)"
    return Drawing(Role.PROTECTED, label, shape.wkb, area_km2(shape))


def _across_the_border(context: Context, country: str) -> Iterator[Finding]:
    border, own = context.site.borders[country], context.facility.range(_WIDEST_LEVEL)
    lack, topic = _lack_of_records(context, country), f"Stations in {border.name}"
    if lack and border.distance_km <= own.greatest.reach_km + _widest_radius_km(country):
        message = f"The site is {border.distance_km:.1f} km from {border.name}, but {lack}."
        details = Details(remedies=(Remedy(Need.STATIONS),), doubt=lack)
        yield unless_authorized(context, DetailedFinding(_RULE, topic, Verdict.REVIEW, message, details))
    if country == "CA" and border.distance_km <= own.best.reach_km:
        border_km = border_ranges_km(country, context.places, np.ones(1, bool))[0]
        if (own.best.distances_km > border_km).any():
            message = "The 34 dBu contour crosses the border, so the FCC must get Canada's concurrence."
            yield Finding("DA 97-1595", topic, Verdict.PASS, message)


RULE = Rule(Scope.TRANSLATOR, findings=_check_foreign_stations, limits=_limits, cautions=_cautions)
