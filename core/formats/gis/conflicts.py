"""The places where a study goes wrong, for the map to point at: an overlap can be a sliver that no zoom shows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from shapely import wkb as shapely_wkb

from ...base.wording import area_text, gap_text
from ...geography.geodesy import fcc_distance_km
from ...geography.geometry import polygons
from ...proposal import Proposal
from ...study.details import Drawing, Role
from ...study.findings import Finding, Overlap, Separation, Verdict, worst
from .feature_model import FIELDS, POINT, Attribute, Feature, FeatureTable
from .gis_geometry import point_wkb

_MOST_PLACES, _MOST_LINES = 6, 2
# Two places are one where they lie closer than this share of the width of the larger area.
_SAME_PLACE_SHARE = 0.35
_KM_PER_DEGREE = 111.2
_ROOMY_KM2 = 300
_FIELDS = (
    FIELDS["label"],
    FIELDS["verdict"],
    Attribute("rank", int, "Rank, from 1 for the worst"),
    Attribute("to_lat", float, "Latitude of the station that is too close"),
    Attribute("to_lon", float, "Longitude of the station that is too close"),
)


class Conflict(NamedTuple):
    """A place in degrees, with a line of words for each finding there.

    `width_km` is roughly that of the area at fault. `toward` is the latitude and longitude of a station too close.
    """

    lat: float
    lon: float
    lines: tuple[str, ...]
    verdict: Verdict
    width_km: float = 0.0
    toward: tuple[float, float] | None = None

    @property
    def label(self) -> str:
        """The first lines, and a count of the rest."""
        rest = len(self.lines) - _MOST_LINES
        return "\n".join(self.lines if rest <= 1 else [*self.lines[:_MOST_LINES], f"and {rest} more"])


def conflicts(proposal: Proposal, findings: Sequence[Finding]) -> list[Conflict]:
    """Where these findings fail or, if none of them does, where they need review. They come in the findings' order."""
    verdict = worst(finding.verdict for finding in findings)
    places: list[Conflict] = []
    for finding in findings if verdict is not Verdict.PASS else ():
        new = _conflict(proposal, finding) if finding.verdict is verdict else None
        if new is None:
            continue
        same = next((index for index, old in enumerate(places) if _is_same_place(old, new)), None)
        if same is None:
            places.append(new)
        else:
            old = places[same]
            places[same] = old._replace(lines=(*old.lines, *new.lines), toward=old.toward or new.toward)
    return places[:_MOST_PLACES]


def conflicts_table(proposal: Proposal, findings: Sequence[Finding]) -> FeatureTable:
    """The `conflicts` as a layer of points."""
    features = (
        Feature(
            point_wkb(each.lat, each.lon),
            (each.label, each.verdict.value, rank, *(each.toward or (None, None))),
        )
        for rank, each in enumerate(conflicts(proposal, findings), 1)
    )
    return FeatureTable("conflicts", POINT, _FIELDS, tuple(features))


def _conflict(proposal: Proposal, finding: Finding) -> Conflict | None:
    """None for a finding that has no place, such as a class limit."""
    if isinstance(finding, Separation):
        station = finding.station
        gap = f"{-finding.margin_km} km too close" if finding.margin_km < 0 else "separation in doubt"
        toward = (station.lat, station.lon)
        return Conflict(
            proposal.lat, proposal.lon, (f"{station.name}: {gap}",), finding.verdict, toward=toward
        )
    # An area of interference says more exactly than the overlap around it where the harm is.
    areas = [drawing for drawing in finding.details.drawings if drawing.role is Role.INTERFERENCE]
    if areas and (place := _middle(areas[0].wkb)):
        # A wide area has room for its own label, which the ring would cover on a small one.
        words = finding.topic if areas[0].area_km2 > _ROOMY_KM2 else _caption(areas[0])
    elif isinstance(finding, Overlap):
        place = _middle(finding.wkb) or _narrowest_gap(finding)
        words = f"{finding.station.name}: {_overlap_words(finding)}"
    else:
        return None
    lat, lon, width_km = place
    return Conflict(lat, (lon + 180) % 360 - 180, (words,), finding.verdict, width_km)


def _caption(area: Drawing) -> str:
    words = f"{area.label}\n{area_text(area.area_km2)}"
    if area.population is None:
        return words
    return f"{words}, {area.population:,} {'person' if area.population == 1 else 'people'}"


def _overlap_words(overlap: Overlap) -> str:
    if overlap.clearance_range_km[1] >= 0:
        return f"possible overlap {overlap.direction.value}"
    return f"{gap_text(-overlap.clearance_km)} overlap {overlap.direction.value}"


def _middle(wkb: bytes | None) -> tuple[float, float, float] | None:
    """A latitude and longitude inside an area's largest part, and that part's rough width in km."""
    parts = polygons(shapely_wkb.loads(wkb)) if wkb else []
    if not parts:
        return None
    part = max(parts, key=lambda each: each.area)
    center = part.centroid
    ((lon, lat),) = (center if part.contains(center) else part.representative_point()).coords
    return lat, lon, _KM_PER_DEGREE * math.sqrt(part.area * math.cos(math.radians(lat)))


def _narrowest_gap(overlap: Overlap) -> tuple[float, float, float]:
    """The point of the proposal's contour that is nearest to the neighbor's, with no width."""
    own, other = overlap.own_contour, overlap.other_contour
    own_km, other_km = own.centered_km[:, None], other.centered_km[None, ::3]
    lon, lat = own.lonlat[np.linalg.norm(own_km - other_km, axis=2).min(axis=1).argmin()]
    return float(lat), float(lon), 0.0


def _is_same_place(old: Conflict, new: Conflict) -> bool:
    apart_km = fcc_distance_km(old.lat, old.lon, new.lat, new.lon)
    return bool(apart_km <= _SAME_PLACE_SHARE * max(old.width_km, new.width_km))
