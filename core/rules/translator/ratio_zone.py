"""Where a translator would truly interfere with a station in whose service area it stands.

Near the translator the station's field hardly changes. So interference lies inside the one contour on which the
translator is stronger than that field by the protection ratio. This is the ratio, or Living Way, method.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely.geometry import Polygon

from ... import curves
from ...base.wording import gap_text
from ...cfr.kind import Pairing
from ...contours.contour import Contour
from ...contours.contour_range import ContourRange
from ...curves import Curve
from ...geography.geometry import Geometry, area_km2, mapped, valid
from ...pattern import ElevationPattern
from ...station import Station
from ...study.context import Context
from ...study.details import Drawing, Role
from ...study.holdings import people_inside
from ...terrain.model import AZIMUTHS_DEG

_DEPRESSIONS_DEG = np.linspace(0, 90, 901)
# Any range at which the curves give way to free space will do.
_FREE_SPACE_KM = 1.0
# The field grows without bound toward the station's own tower, so it is never taken nearer than this.
SAME_TOWER_KM = 0.1


@dataclass(frozen=True, eq=False)
class RatioZone:
    """The zone of interference to one station.

    `field_dbu` is the station's F(50,50) field at the site, from its `erp_kw` and `haat_m` that way, `distance_km`
    off. `level_dbu` is the translator's interfering level, and `best` its contour at that level. The zone is the part
    of that contour in the station's service area, `served`. `lowest_level_dbu` and `widest` are for the worst case
    that the data allows.
    """

    station: Station
    distance_km: float
    erp_kw: float
    haat_m: float
    field_dbu: float
    level_dbu: float
    best: Contour
    lowest_level_dbu: float
    widest: Contour
    served: ContourRange

    @property
    def radius_km(self) -> float:
        """How far the best estimate reaches."""
        return self.best.reach_km

    def widest_shape(self, context: Context) -> Geometry:
        """The zone in the worst case, in longitude and latitude."""
        return _inside(context, self.widest, self.served.greatest)

    def drawing(self, context: Context) -> Drawing:
        """The zone for the map, with its people where the census is loaded. It may have no area."""
        shape, population = _inside(context, self.best, self.served.best), context.inputs.population
        people = None
        if population is not None and (shape.is_empty or population.is_known_in(*shape.bounds)):
            people = people_inside(shape, population)
        label = f"{self.level_dbu:.1f} dBu zone ({self.station.name}), radius {gap_text(self.radius_km)}"
        return Drawing(Role.INTERFERENCE, label, shape.wkb, area_km2(shape), people)


def ratio_zone(context: Context, station: Station, pairing: Pairing) -> RatioZone:
    """The zone for a neighbor. The pairing gives its protected level and the ratio."""
    site, theirs = context.site, context.facility_of(station)
    path = theirs.toward(site.lat, site.lon, Curve.F50_50)
    bearing_deg, distance_km, field_dbu = (
        float(each[0]) for each in (path.bearings_deg, path.distances_km, path.fields_dbu)
    )
    erp_kw, haat_m, path_km = float(path.erps_kw[0]), float(path.haats_m[0]), max(distance_km, SAME_TOWER_KM)
    if distance_km < path_km:
        field_dbu = float(curves.field_dbu(erp_kw, haat_m, path_km))
    weakest_dbu = field_dbu
    if theirs.unknowns:
        least_field, lowest_m = (
            np.interp(bearing_deg, AZIMUTHS_DEG, each, period=360)
            for each in (theirs.least_fields, theirs.lowest_haats_m)
        )
        weakest_dbu = min(field_dbu, curves.field_dbu(theirs.erp_kw * least_field**2, lowest_m, path_km))
    protected_dbu = pairing.other[0]
    ratio_db = pairing.own[0] - protected_dbu
    # From a site outside the protected contour, the weakest field that is owed protection is the contour's own.
    level_dbu, lowest_dbu = (float(max(each, protected_dbu) + ratio_db) for each in (field_dbu, weakest_dbu))
    return RatioZone(
        station=station,
        distance_km=distance_km,
        erp_kw=erp_kw,
        haat_m=haat_m,
        field_dbu=field_dbu,
        level_dbu=level_dbu,
        best=context.facility.range((level_dbu, Curve.F50_10)).best,
        lowest_level_dbu=lowest_dbu,
        widest=context.facility.range((lowest_dbu, Curve.F50_10)).greatest,
        served=theirs.range(pairing.other),
    )


def free_space_reach_m(erp_kw: float, level_dbu: float) -> float:
    """How far the antenna's main lobe carries a level through the air."""
    field_dbu = float(curves.field_dbu(erp_kw, curves.MIN_HAAT_M, _FREE_SPACE_KM))
    return float(1000 * _FREE_SPACE_KM * 10 ** ((field_dbu - level_dbu) / 20))


def depth_m(reach_m: float, pattern: ElevationPattern | None) -> float:
    """How far below the antenna a zone goes. Without a pattern, the full ERP is taken to point straight down."""
    if pattern is None:
        return reach_m
    angle_deg = deepest_angle_deg(pattern)
    return float(slant_ranges_m(reach_m, pattern, np.array(angle_deg)) * np.sin(np.radians(angle_deg)))


def deepest_angle_deg(pattern: ElevationPattern) -> float:
    """The angle below the horizon at which any zone of this antenna comes nearest to level ground."""
    angles_deg = np.union1d(_DEPRESSIONS_DEG, pattern.depressions_deg)
    return float(angles_deg[np.argmax(pattern.field_at(angles_deg) * np.sin(np.radians(angles_deg)))])


def slant_ranges_m(reach_m: float, pattern: ElevationPattern, depressions_deg: np.ndarray) -> np.ndarray:
    """The distance to the zone's edge at angles below the horizon. The pattern's peak has the full ERP."""
    return np.asarray(reach_m * pattern.field_at(depressions_deg) / max(pattern.relative_fields))


def _inside(context: Context, own: Contour, served: Contour) -> Geometry:
    own_shape, served_shape = context.plane.shape(own), context.plane.shape(served)
    if served_shape.contains(own_shape):
        return valid(Polygon(own.lonlat))
    return mapped(own_shape.intersection(served_shape), context.site.plane.to_lonlat)
