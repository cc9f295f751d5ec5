"""The contour alternative of the agreements with Canada and Mexico (47 CFR 73.207(b)(2) and (3)).

Neither text is at hand, and the levels are inferred. So a shortfall gets an estimated margin and is never a pass.
It fails only if contours overlap on the kindest reading of every open question at once:

- The foreign station is taken as built or at its class maximum, whichever reaches less far on each bearing.
  That also covers a restricted allotment.
- Heights are taken on 360 radials, on eight, or as one HAAT, whichever is least.
- Only overlap that the proposal causes counts, and only on the other country's land.
- The levels are those of `surest_treaty_pairing`.
- The distance and the contours are each allowed an error, for the treaty's own formulas.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import curves
from ...base.wording import power_text
from ...cfr.kind import Direction, Pairing, Scope
from ...cfr.treaty_contours import surest_treaty_pairing, treaty_facilities, treaty_pairing
from ...contours.contour import Contour
from ...contours.facility import Facility
from ...contours.station_haat import CARDINALS_DEG
from ...curves import Level
from ...geography import land
from ...geography.borders import COUNTRIES, border_distances_km
from ...geography.geometry import polygons
from ...station import Station
from ...study.context import Context
from ...study.findings import Finding, Separation, Verdict
from ...study.remedies import estimate_text
from ...study.rule import Rule
from ...terrain.model import AZIMUTHS_DEG
from .margins import Margin, at_class_maximum, margins_worksheet

# The treaties measure distance their own way, which may differ by this much.
TREATY_DOUBT_KM = 1
_ERROR_KM = 1.0
# The statuses of a foreign facility that has been proposed, but may not be agreed.
_PROPOSED_STATUSES = ("PROPN", "PROPM", "ADD", "APP")


def is_only_proposed(station: Station) -> bool:
    """Whether a record is a proposal to add an allotment, or one that is proposed for deletion."""
    return station.service == "FR" or station.status == "DEL"


def with_treaty_contours(context: Context, finding: Finding) -> Finding:
    """Adds the estimated margin to a new shortfall from a foreign station, and fails it where no reading helps."""
    if not isinstance(finding, Separation) or finding.station.country not in COUNTRIES:
        return finding
    station, country = finding.station, COUNTRIES[finding.station.country]
    offset = abs(station.channel - context.proposal.channel)
    caused = treaty_pairing(country, finding.other_class, offset)
    if caused is None or finding.margin_km >= 0 or finding.existing:
        return finding
    erp_kw, haat_m = treaty_facilities(country, finding.other_class)
    presumed = context.facility_of(at_class_maximum(station, erp_kw, haat_m))
    if _could_be_barred(context, finding) and _overlaps_on_every_reading(context, finding, presumed):
        message = f"{finding.facts}. The contours overlap in {country} on every reading of the treaty."
        finding = replace(
            finding, verdict=Verdict.FAIL, message=message, details=replace(finding.details, doubt="")
        )
    if not context.wants_details:
        return finding
    margins = [Margin(context, presumed, caused)]
    # A US station is taken to be protected as the foreign class of its name is.
    if mirrored := treaty_pairing(country, finding.own_class, offset):
        received = Pairing(Direction.RECEIVED, own=mirrored.other, other=mirrored.own, rule="")
        margins.append(Margin(context, presumed, received))
    notes = [
        "The treaty's contour levels are inferred from the FCC's tables and programs, not taken from its text.",
        f"The estimate takes {station.name} at {power_text(erp_kw)} and {haat_m:g} m HAAT, for its class, "
        "and does not stop at the border or the shore. Overlap received may not count.",
    ]
    if lacks := estimate_text(*margins[0].sides(station)):
        notes.append(f"In the estimate, {lacks}.")
    details = replace(
        finding.details,
        drawings=tuple(margins[0].drawings("treaty estimate")),
        worksheets=(margins_worksheet("treaty_contours", f"Treaty estimate toward {station.name}", margins),),
        notes=tuple(notes),
    )
    return replace(finding, message=f"{finding.message} By estimate, {margins[0].text}.", details=details)


def _could_be_barred(context: Context, finding: Separation) -> bool:
    """Whether the shortfall is certain, is new, and is toward a station that must be protected."""
    station = finding.station
    return (
        finding.margin_km < -TREATY_DOUBT_KM
        and station.station_class == finding.other_class
        and not is_only_proposed(station)
        and station.status not in _PROPOSED_STATUSES
        and not context.authorization.shortfall_km(station, context.inputs.edition)
    )


def _overlaps_on_every_reading(context: Context, finding: Separation, presumed: Facility) -> bool:
    station = finding.station
    offset = abs(station.channel - context.proposal.channel)
    pairing = surest_treaty_pairing(COUNTRIES[station.country], finding.other_class, offset)
    if pairing is None:
        return False
    own = _least_contour(context.facility, pairing.own)
    own = replace(own, distances_km=np.maximum(own.distances_km - _ERROR_KM, 0.001))
    other = _least_contour(presumed, pairing.other)
    if context.apart_km(station) > own.reach_km + other.reach_km:
        return False
    as_built = _least_contour(context.facility_of(station), pairing.other)
    other = replace(other, distances_km=np.minimum(other.distances_km, as_built.distances_km))
    shared = context.plane.shared_area(own, other)
    if shared is None:
        return False
    corners_km = np.concatenate([polygon.exterior.coords for polygon in polygons(shared)])
    lons, lats = context.site.plane.to_lonlat(corners_km).T
    abroad = land.kind_at(lats, lons) == land.FOREIGN
    return bool(
        abroad.any() and border_distances_km(station.country, lats[abroad], lons[abroad]).max() > _ERROR_KM
    )


def _least_contour(facility: Facility, level: Level) -> Contour:
    """The least contour that the data allows, however the treaty reckons heights."""
    least = facility.range(level).least
    cardinal_m = least.haats_m[CARDINALS_DEG]
    on_eight_m = np.interp(AZIMUTHS_DEG, CARDINALS_DEG, cardinal_m, period=360)
    haats_m = np.minimum(np.minimum(least.haats_m, on_eight_m), cardinal_m.mean())
    distances_km = curves.distance_km(least.erps_kw, haats_m, *level)
    return replace(least, distances_km=np.minimum(least.distances_km, distances_km))


RULE = Rule(Scope.FULL_SERVICE, amend=with_treaty_contours)
