"""A translator's power and reach near Mexico and Canada (47 CFR 74.1235(d), 74.1204(h)).

The rule does not say what "in the direction of the Mexican border" is. A bearing on which the border lies within
125 km surely is. One that meets it farther off may be: the searches keep to the limits there, and a study that
does not is `review`.

The FCC has licensed translators whose 34 dBu contour, as drawn here, passes Canada's 60 km by a little. So a distance
that rounds to 60 km is `review`. The searches allow it only where it saves the full ERP of 74.1235(a) or (b).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ... import curves
from ...base.wording import power_text
from ...cfr.figures import PROTECTED_LEVEL
from ...cfr.kind import Scope
from ...cfr.translators import figure
from ...contours.contour import Contour
from ...contours.obstacle import GUARD_DB
from ...curves import MAX_HAAT_M, Curve, Level
from ...study.context import Context
from ...study.details import Details
from ...study.findings import DetailedFinding, Finding, Verdict, verdict_of_range
from ...study.limits import Cause, Caution, Limit, Places
from ...study.rule import Rule
from ...study.site import border_zone_km
from ...terrain.model import AZIMUTHS_DEG
from .border_ranges import border_ranges_km
from .judging import for_want_of_data, met_or_failed, unless_authorized
from .maximum_erp import full_erp_kw
from .reach import reaching_kw

# Toward Mexico the rule names no level. This is that of the same limit on low-power FM, and of Canada's.
_INTERFERING: Level = (figure("lpfm_mexico_interfering_contour_level"), Curve.F50_10)
_INNER_KM = figure("translator_mexico_inner_zone")
_SETBACK_KM = figure("translator_mexico_60_dbu_setback")
_SETBACK_RULE = "74.1235(d)(2)"
_TOPICS = {"MX": "Mexican border", "CA": "Canadian border"}
_SAME = 1 + 1e-9
_GUARD = 10 ** (GUARD_DB / 10)
_FAR_BEARING = "a bearing that meets the border so far off may not count as toward Mexico"
_ROUNDS_DOWN = "the 34 dBu contour meets Canada's limit only when rounded to the kilometer"


@dataclass(frozen=True, eq=False)
class _Cap:
    """One limit at some places.

    `most` has a row for each place and a value for each degree: the km that the contour at `level` may reach, or
    with no level, the ERP in kW. `sure_most` is the same by the most lenient reading, `doubt` a phrase that says why
    the two differ, and `is_rounding` whether that is only by rounding. `demand` is a sentence without its full stop.
    """

    country: str
    rule: str
    demand: str
    level: Level | None
    most: np.ndarray
    sure_most: np.ndarray
    doubt: str = ""
    is_rounding: bool = False

    def measure(self, contour: Contour) -> np.ndarray:
        return contour.erps_kw if self.level is None else contour.distances_km

    def limit(self, most: np.ndarray, places: Places, doubt: str = "") -> Limit:
        toward_kw = most if self.level is None else reaching_kw(most, places, self.level)
        return Limit(
            Cause(_TOPICS[self.country], self.rule, f"{self.demand}.", doubt=doubt), toward_kw=toward_kw
        )


def _caps(places: Places) -> Iterator[_Cap]:
    mexico_km = places.border_km["MX"]
    if (is_inner := mexico_km <= _INNER_KM).any():
        yield from _toward_mexico(border_ranges_km("MX", places, is_inner))
    farthest_km = curves.farthest_km(figure("translator_fill_in_max_erp"), MAX_HAAT_M, *PROTECTED_LEVEL)
    if (is_outer := ~is_inner & (mexico_km <= _SETBACK_KM + farthest_km)).any():
        demand = f"The 60 dBu contour must stay {_SETBACK_KM:g} km from Mexico"
        ranges_km = border_ranges_km("MX", places, is_outer, _SETBACK_KM)
        yield _Cap("MX", _SETBACK_RULE, demand, PROTECTED_LEVEL, ranges_km, ranges_km)
    if places.in_border_zone["CA"].any():
        most_km = figure("translator_canada_max_34_dbu")
        demand = f"Within {border_zone_km('CA'):g} km of Canada, the 34 dBu contour may reach {most_km:g} km"
        most = np.where(places.in_border_zone["CA"][:, None], np.full(len(AZIMUTHS_DEG), most_km), np.inf)
        yield _Cap(
            "CA", "74.1235(d)(3)", demand, _INTERFERING, most, most + 0.5, _ROUNDS_DOWN, is_rounding=True
        )


def _toward_mexico(ranges_km: np.ndarray) -> Iterator[_Cap]:
    is_toward = ranges_km <= border_zone_km("MX")
    # At the zone's edge, the border can be a little past it on every whole degree.
    is_sure = is_toward & (ranges_km <= np.maximum(ranges_km.min(axis=1, keepdims=True), _INNER_KM))
    most_kw = figure("translator_mexico_max_erp_toward_border")
    service_km = figure("translator_mexico_max_60_dbu")
    interfering_km = figure("translator_mexico_max_interfering_contour")
    for words, level, most in (
        (f"the ERP may be {power_text(most_kw)}", None, most_kw),
        (f"the 60 dBu contour may reach {service_km:g} km", PROTECTED_LEVEL, service_km),
        (f"the 34 dBu contour may reach {interfering_km:g} km", _INTERFERING, interfering_km),
    ):
        demand = f"Within {_INNER_KM:g} km of Mexico, {words} toward the border"
        strict, lenient = np.where(is_toward, most, np.inf), np.where(is_sure, most, np.inf)
        yield _Cap("MX", "74.1235(d)(1)", demand, level, strict, lenient, _FAR_BEARING)


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    unsure = []
    for cap in _caps(places):
        lenient = cap.limit(cap.sure_most, places)
        if cap.is_rounding:
            saves_full_erp = lenient.peak_kw(places) >= full_erp_kw(context, places)
            yield cap.limit(np.where(saves_full_erp[:, None], cap.sure_most, cap.most), places)
        else:
            yield lenient
            unsure += [cap.limit(cap.most, places, cap.doubt)] if cap.doubt else []
    # Of two equal limits the earlier is named, and that should be the one that is sure to bind.
    yield from unsure


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    for cap in _caps(places):
        if cap.is_rounding:
            yield Caution(cap.doubt, erps_kw > cap.limit(cap.most, places).peak_kw(places) * _GUARD)


def _check_borders(context: Context) -> Iterator[Finding]:
    caps = list(_caps(context.places))
    yield from (unless_authorized(context, _judged(context, cap)) for cap in caps)
    mexico = context.site.borders["MX"]
    if mexico.in_zone and not any(cap.country == "MX" for cap in caps):
        message = (
            f"The site is {mexico.distance_km:.1f} km from Mexico, so no translator's 60 dBu contour could come "
            f"within {_SETBACK_KM:g} km of it."
        )
        yield Finding(_SETBACK_RULE, _TOPICS["MX"], Verdict.PASS, message)


def _judged(context: Context, cap: _Cap) -> DetailedFinding:
    own = context.facility.range(cap.level or PROTECTED_LEVEL)
    most, sure_most = cap.most[0] * _SAME, cap.sure_most[0] * _SAME
    least, best, greatest = (cap.measure(contour) for contour in (own.least, own.best, own.greatest))
    verdict = verdict_of_range(
        met_or_failed(np.all(least <= sure_most)), met_or_failed(np.all(greatest <= most))
    )
    is_surely_over = bool(np.any(best > sure_most))
    bearing_deg = int(np.argmax(best / np.maximum(sure_most if is_surely_over else most, 1e-9)))
    amount = (
        f"has {power_text(best[bearing_deg])}" if cap.level is None else f"reaches {best[bearing_deg]:.1f} km"
    )
    border = context.site.borders[cap.country]
    message = (
        f"{cap.demand}. The site is {border.distance_km:.1f} km from {border.name}, and toward {bearing_deg}° the "
        f"proposal {amount}"
    )
    message += f", of {most[bearing_deg]:.1f} km allowed." if cap.rule == _SETBACK_RULE else "."
    details = Details()
    if np.any(best > most) and not is_surely_over:
        message += f" Check this: {cap.doubt}."
        details = Details(doubt=cap.doubt)
    finding = DetailedFinding(cap.rule, _TOPICS[cap.country], verdict, message, details)
    return for_want_of_data(context, finding, (own, context.facility, None))


RULE = Rule(Scope.TRANSLATOR, findings=_check_borders, limits=_limits, cautions=_cautions)
