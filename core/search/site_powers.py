"""Maximum power at a few hundred nearby places at once, by the same limits as `max_power`."""

from __future__ import annotations

import numpy as np

from ..cfr.classes import class_a_minimum_erp_kw, class_a_minimum_kw, lawful_kw
from ..cfr.erp_steps import rounded_down_kw
from ..contours.facility_builder import proposal_facility
from ..contours.obstacle import Emitters, gains_db, touching_dbk
from ..contours.site_terrain import Ground
from ..contours.station_haat import CARDINALS_DEG
from ..geography import land
from ..geography.borders import COUNTRIES, border_distances_km
from ..geography.geodesy import Planes, bounds_around, destination
from ..geography.tiles import tiles
from ..geography.zones import zones_at
from ..power.barriers import barrier
from ..power.ceiling import Places, ceilings_kw
from ..power.overlap_limit import doubt_phrase, overlap_limits, pairs_of
from ..progress import Progress
from ..study.context import Case
from ..study.site import border_zone_km, region_of
from ..terrain.model import SAMPLE_DISTANCES_KM, Radials


def site_powers(
    case: Case, lats: np.ndarray, lons: np.ndarray, agl_m: float
) -> tuple[np.ndarray, np.ndarray]:
    """The ERP in kW at each place, NaN where terrain is missing, and whether it rests on an estimate."""
    erps_kw, estimated = np.full(len(lats), np.nan), np.zeros(len(lats), bool)
    terrain, progress = case.inputs.terrain, Progress(is_cancelled=case.progress.is_cancelled)
    if terrain is not None:
        ground_m = terrain.elevations_m(lats, lons, progress)
        means_m = terrain.radial_means_m(
            lats, lons, np.repeat(np.isfinite(ground_m)[:, None], 360, axis=1), progress
        )
        whole = np.isfinite(ground_m) & np.isfinite(means_m).all(axis=1)
        if whole.any():
            block = _Block(case, lats[whole], lons[whole], ground_m[whole], means_m[whole], agl_m)
            erps_kw[whole], estimated[whole] = block.solve()
    return erps_kw, estimated


class _Block:
    def __init__(
        self,
        case: Case,
        lats: np.ndarray,
        lons: np.ndarray,
        ground_m: np.ndarray,
        means_m: np.ndarray,
        agl_m: float,
    ) -> None:
        self.case, self.lats, self.lons, self.agl_m = case, lats, lons, agl_m
        self.ground_m, self.means_m = ground_m, means_m
        self.haats_m = (ground_m + agl_m)[:, None] - means_m
        self.zones = zones_at(lats, lons)
        self.regions = np.array([region_of(state) for state in tiles("states").names_at(lats, lons)])
        self.in_zone = {
            code: border_distances_km(code, lats, lons) <= border_zone_km(code) for code in COUNTRIES
        }

    def solve(self) -> tuple[np.ndarray, np.ndarray]:
        case, station_haats_m = self.case, self.haats_m[:, CARDINALS_DEG].mean(axis=1)
        shore = self._by_a_shore()
        # By a shore the HAAT is not yet known, so start from the most that any could allow.
        ceiling_kw, _ = self._ceilings(np.where(shore, 0.0, station_haats_m))
        emitters = Emitters(
            Planes(self.lats, self.lons), self.haats_m, gains_db(case.facility.relative_fields)
        )
        pairs = pairs_of(case, case.neighbors.by_contour)
        with np.errstate(divide="ignore"):
            found = overlap_limits(
                case, emitters, pairs, 10 * np.log10(ceiling_kw),
                lambda station, pairing, sites, within_km: touching_dbk(
                    emitters, sites, [barrier(case, station, pairing)], pairing.own, within_km
                )[:, 0],
            )  # fmt: skip
        clear_kw = np.where(found.binding >= 0, 10 ** (found.limits_dbk / 10), ceiling_kw)
        # No radial can be lower than the sea, which bounds the HAAT; settle it only where it could matter.
        highest_m = np.maximum(self.ground_m + self.agl_m, self.haats_m.max(axis=1))
        by_class = self._ceilings(highest_m)[0] < clear_kw
        by_minimum = (clear_kw < class_a_minimum_erp_kw()) & (clear_kw >= class_a_minimum_kw(highest_m))
        for index in np.flatnonzero(shore & (by_class | by_minimum)):
            station_haats_m[index] = self._shore_haat_m(index, clear_kw[index])
        ceiling_kw, causes = self._ceilings(station_haats_m)
        erps_kw = rounded_down_kw(np.minimum(clear_kw, ceiling_kw))
        for zone, region, part in self._parts():
            erps_kw[part] = rounded_down_kw(lawful_kw(erps_kw[part], station_haats_m[part], zone, region))
        if not case.proposal.is_class_d:
            erps_kw[erps_kw < class_a_minimum_kw(station_haats_m)] = 0
        doubtful = [row for row in np.unique(found.binding) if row >= 0 and doubt_phrase(case, pairs[row][0])]
        by_separation = np.array([bool(cause.doubt) for cause in causes]) & (ceiling_kw <= clear_kw)
        return erps_kw, (found.estimated >= 0) | np.isin(
            found.binding, doubtful
        ) | by_separation | case.proposal.lacks_pattern

    def _parts(self) -> list[tuple[str, str, np.ndarray]]:
        """Each zone and class table in the block, with its places."""
        kinds = set(zip(self.zones.tolist(), self.regions.tolist()))
        return [(zone, region, (self.zones == zone) & (self.regions == region)) for zone, region in kinds]

    def _ceilings(self, haats_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ceiling_kw, causes = np.zeros(len(haats_m)), np.full(len(haats_m), None)
        for zone, region, part in self._parts():
            in_zone = {code: inside[part] for code, inside in self.in_zone.items()}
            places = Places(self.lats[part], self.lons[part], haats_m[part], zone, region, in_zone)
            ceiling_kw[part], causes[part] = ceilings_kw(self.case, places, self.case.neighbors.by_separation)
        return ceiling_kw, causes

    def _by_a_shore(self) -> np.ndarray:
        """Whether a cardinal radial ends off US land, so that 73.313(d)(2) may change the HAAT."""
        reach_km = SAMPLE_DISTANCES_KM[-1]
        low, high = (bounds_around(edge(self.lats), edge(self.lons), reach_km) for edge in (np.min, np.max))
        if land.is_all_us_land((low[0], low[1], high[2], high[3])):
            return np.zeros(len(self.lats), bool)
        ends = destination(self.lats[:, None], self.lons[:, None], CARDINALS_DEG, reach_km)
        return np.asarray((land.kind_at(*ends) != land.US).any(axis=1))

    def _shore_haat_m(self, index: int, erp_kw: float) -> float:
        self.case.progress.check()
        lat, lon = float(self.lats[index]), float(self.lons[index])
        ground = Ground(
            lat, lon, self.case.inputs.terrain, Radials(self.means_m[index], self.ground_m[index])
        )
        proposal = self.case.proposal.changed(lat=lat, lon=lon, agl_m=self.agl_m, erp_kw=erp_kw)
        return proposal_facility(proposal, ground).haat_m
