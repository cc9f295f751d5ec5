"""A translator's power and reach near Mexico and Canada (47 CFR 74.1235(d), 74.1204(h)).

The rule does not say what "in the direction of the Mexican border" is. A bearing on which the border lies within
125 km surely is. One that meets it farther off may be: the searches keep to the limits there, and a study that
does not is `review`.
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
from ...curves import MAX_HAAT_M, Curve, Level
from ...study.context import Context
from ...study.details import Details
from ...study.findings import DetailedFinding, Finding, Verdict, verdict_of_range
from ...study.limits import Cause, Limit, Places
from ...study.rule import Rule
from ...study.site import border_zone_km
from .border_ranges import border_ranges_km
from .judging import for_want_of_data, met_or_failed, unless_authorized
from .reach import reaching_kw

# Toward Mexico the rule names no level. This is that of the same limit on low-power FM, and of Canada's.
_INTERFERING: Level = (figure("lpfm_mexico_interfering_contour_level"), Curve.F50_10)
_INNER_KM = figure("translator_mexico_inner_zone")
_SETBACK_KM = figure("translator_mexico_60_dbu_setback")
_TOPICS = {"MX": "Mexican border", "CA": "Canadian border"}
_SAME = 1 + 1e-9
_FAR_BEARING = "that bearing meets the border so far off that it may not count as toward Mexico"


@dataclass(frozen=True, eq=False)
class _Cap:
    """One limit at some places.

    `most` has a row for each place and a value for each degree: the km that the contour at `level` may reach, or
    with no level, the ERP in kW. `is_sure` marks where it surely binds. `demand` is a sentence without its full stop.
    """

    country: str
    rule: str
    demand: str
    level: Level | None
    most: np.ndarray
    is_sure: np.ndarray

    def measure(self, contour: Contour) -> np.ndarray:
        return contour.erps_kw if self.level is None else contour.distances_km

    def allowed_kw(self, haats_m: np.ndarray) -> np.ndarray:
        return self.most if self.level is None else reaching_kw(self.most, haats_m, self.level)


def _caps(places: Places) -> Iterator[_Cap]:
    everywhere = np.ones(places.emitters.haats_m.shape, bool)
    mexico_km = places.border_km["MX"]
    if (is_inner := mexico_km <= _INNER_KM).any():
        yield from _toward_mexico(border_ranges_km("MX", places, is_inner))
    farthest_km = curves.farthest_km(figure("translator_fill_in_max_erp"), MAX_HAAT_M, *PROTECTED_LEVEL)
    if (is_outer := ~is_inner & (mexico_km <= _SETBACK_KM + farthest_km)).any():
        demand = f"The 60 dBu contour must stay {_SETBACK_KM:g} km from Mexico"
        ranges_km = border_ranges_km("MX", places, is_outer, _SETBACK_KM)
        yield _Cap("MX", "74.1235(d)(2)", demand, PROTECTED_LEVEL, ranges_km, everywhere)
    if places.in_border_zone["CA"].any():
        most_km = figure("translator_canada_max_34_dbu")
        demand = f"Within {border_zone_km('CA'):g} km of Canada, the 34 dBu contour may reach {most_km:g} km"
        most = np.where(places.in_border_zone["CA"][:, None] & everywhere, most_km, np.inf)
        yield _Cap("CA", "74.1235(d)(3)", demand, _INTERFERING, most, everywhere)


def _toward_mexico(ranges_km: np.ndarray) -> Iterator[_Cap]:
    # At the zone's edge, the border can be a little past it on every whole degree.
    is_sure = ranges_km <= np.maximum(ranges_km.min(axis=1, keepdims=True), _INNER_KM)
    is_toward = ranges_km <= border_zone_km("MX")
    most_kw = figure("translator_mexico_max_erp_toward_border")
    service_km = figure("translator_mexico_max_60_dbu")
    interfering_km = figure("translator_mexico_max_interfering_contour")
    for words, level, most in (
        (f"the ERP may be {power_text(most_kw)}", None, most_kw),
        (f"the 60 dBu contour may reach {service_km:g} km", PROTECTED_LEVEL, service_km),
        (f"the 34 dBu contour may reach {interfering_km:g} km", _INTERFERING, interfering_km),
    ):
        demand = f"Within {_INNER_KM:g} km of Mexico, {words} toward the border"
        yield _Cap("MX", "74.1235(d)(1)", demand, level, np.where(is_toward, most, np.inf), is_sure)


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    unsure = []
    for cap in _caps(places):
        name, reason = _TOPICS[cap.country], f"{cap.demand}."
        allowed_kw = cap.allowed_kw(places.emitters.haats_m)
        yield Limit(Cause(name, cap.rule, reason), toward_kw=np.where(cap.is_sure, allowed_kw, np.inf))
        if not cap.is_sure.all():
            unsure.append(Limit(Cause(name, cap.rule, reason, doubt=_FAR_BEARING), toward_kw=allowed_kw))
    # Of two equal limits the earlier is named, and that should be the one that is sure to bind.
    yield from unsure


def _check_borders(context: Context) -> Iterator[Finding]:
    caps = list(_caps(context.places))
    yield from (unless_authorized(context, _judged(context, cap)) for cap in caps)
    mexico = context.site.borders["MX"]
    if mexico.in_zone and not any(cap.country == "MX" for cap in caps):
        message = (
            f"The site is {mexico.distance_km:.1f} km from Mexico, so no translator's 60 dBu contour could come "
            f"within {_SETBACK_KM:g} km of it."
        )
        yield Finding("74.1235(d)(2)", _TOPICS["MX"], Verdict.PASS, message)


def _judged(context: Context, cap: _Cap) -> DetailedFinding:
    own = context.facility.range(cap.level or PROTECTED_LEVEL)
    most, is_sure = cap.most[0], cap.is_sure[0]
    least, best, greatest = (cap.measure(contour) for contour in (own.least, own.best, own.greatest))
    verdict = verdict_of_range(
        met_or_failed(np.all((least <= most * _SAME) | ~is_sure)),
        met_or_failed(np.all(greatest <= most * _SAME)),
    )
    shares = best / np.maximum(most, 1e-9)
    is_surely_over = is_sure & (shares > _SAME)
    bearing_deg = int(np.argmax(np.where(is_surely_over, shares, 0) if is_surely_over.any() else shares))
    amount = (
        f"has {power_text(best[bearing_deg])}" if cap.level is None else f"reaches {best[bearing_deg]:.1f} km"
    )
    border = context.site.borders[cap.country]
    message = (
        f"{cap.demand}. The site is {border.distance_km:.1f} km from {border.name}, and toward {bearing_deg}° the "
        f"proposal {amount}"
    )
    message += f", of {most[bearing_deg]:.1f} km allowed." if cap.level == PROTECTED_LEVEL else "."
    details = Details()
    if shares[bearing_deg] > _SAME and not is_sure[bearing_deg]:
        message += f" But {_FAR_BEARING}."
        details = Details(doubt="a limit toward Mexico is passed on a bearing that may not count")
    finding = DetailedFinding(cap.rule, _TOPICS[cap.country], verdict, message, details)
    return for_want_of_data(finding, (own, context.facility, None))


RULE = Rule(Scope.TRANSLATOR, findings=_check_borders, limits=_limits)
