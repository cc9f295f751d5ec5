"""Which findings get a map, and what ground each map must show. Points are km east and north of the site."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from shapely import wkb as shapely_wkb

from ...core.formats.gis.features import NEAR_MISS_KM, prominent_findings
from ...core.geography.geodesy import Plane
from ...core.geography.geometry import polygons, rings
from ...core.study.findings import Finding, Overlap, Separation, Verdict
from ...core.study.study import Study
from ..map.layers import area_rings, compared_rings, dwarfs, interference_rings

_LEAST_VIEW_KM = 3.0
_LEAST_CLOSE_UP_KM = 0.1
_SITE = np.zeros((1, 2))


def tight_pairs(study: Study) -> list[Overlap]:
    """Every overlap, doubt, near miss and overlap given up, worst first; failing those, the one tightest pair."""
    tight = [
        overlap
        for overlap in study.overlaps
        if overlap.clearance_km < NEAR_MISS_KM
        or overlap.verdict is not Verdict.PASS
        or (overlap.change and overlap.change.lost_km2 > 0)
    ]
    return tight or sorted(study.overlaps, key=lambda overlap: overlap.clearance_km)[:1]


class MapViews:
    """The boxes that one study's maps must hold, each as its southwest and northeast corners."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self.plane = Plane(study.proposal.lat, study.proposal.lon)

    def overview(self) -> np.ndarray:
        """The whole study. Neighbors' interfering contours may run off the map, as may a far larger station."""
        study = self._study
        outlines = [contour.lonlat for contour in (*study.contours[:1], *study.licensed_contours[:1])]
        findings = prominent_findings(study)
        for finding in findings:
            if isinstance(finding, Overlap):
                outlines.append(finding.own_contour.lonlat)
                if dwarfs(finding.other_facility.protected_contour, study):
                    continue
                outlines.append(finding.protected_contour.lonlat)
            if isinstance(finding, (Overlap, Separation)):
                outlines.append(np.array([[finding.station.lon, finding.station.lat]]))
        if not findings:
            outlines += [contour.lonlat for contour in study.contours]
        return _box(self._points([*outlines, *area_rings(study)]))

    def whole(self, finding: Finding) -> np.ndarray:
        """The site, and all that a finding compares."""
        return _box(np.concatenate([_SITE, self._points(compared_rings(finding))]))

    def interference(self, finding: Finding) -> np.ndarray | None:
        """The site and a finding's areas of interference, or None where `whole` shows them well enough."""
        outlines = interference_rings(finding)
        if not outlines:
            return None
        close = _box(np.concatenate([_SITE, self._points(outlines)]), 1.6, _LEAST_CLOSE_UP_KM)
        return close if np.ptp(close, axis=0).max() < np.ptp(self.whole(finding), axis=0).max() / 2 else None

    def close_up(self, pair: Overlap, azimuths_deg: Sequence[int]) -> np.ndarray:
        """The points checked on the protected contour, and all of the overlap or else the gap."""
        protected = self.plane.from_lonlat(pair.protected_contour.lonlat)
        interfering = self.plane.from_lonlat(pair.interfering_contour.lonlat)
        points = [protected[list(azimuths_deg)]]
        if pair.wkb is None:
            gaps_km = np.linalg.norm(interfering[:, None] - protected, axis=-1).min(axis=1)
            points.append(interfering[[np.argmin(gaps_km)]])
        areas = filter(None, (pair.wkb, pair.change.lost_wkb if pair.change else None))
        points += map(self.plane.from_lonlat, _outer_rings(areas))
        return _box(np.concatenate(points), margin=1.25)

    def _points(self, outlines: Sequence[np.ndarray]) -> np.ndarray:
        return self.plane.from_lonlat(np.concatenate(outlines)) if outlines else _SITE


def _outer_rings(areas: Iterable[bytes]) -> list[np.ndarray]:
    return [rings(part)[0] for wkb in areas for part in polygons(shapely_wkb.loads(wkb))]


def _box(points_km: np.ndarray, margin: float = 1.0, least_km: float = _LEAST_VIEW_KM) -> np.ndarray:
    """Two corners of a box around the points, never so small that it shows nothing."""
    low, high = points_km.min(axis=0), points_km.max(axis=0)
    half = np.maximum(margin * (high - low), least_km) / 2
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])
