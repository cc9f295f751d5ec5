"""Maximum power at a few hundred nearby places at once, by the same limits as the study's."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ..contours.facility_builder import proposal_facility
from ..contours.obstacle import Emitters, gains_db, touching_dbk
from ..contours.site_terrain import SiteTerrain
from ..contours.station_haat import CARDINALS_DEG
from ..geography import land
from ..geography.borders import COUNTRIES, border_distances_km
from ..geography.geodesy import Planes, bounds_around, destination
from ..geography.tiles import tiles
from ..geography.zones import zones_at
from ..power.barriers import barrier
from ..power.ceiling import Ceiling
from ..power.overlap_limit import overlap_limits, pair_doubt
from ..rules.registry import cautions_of, pairs_of, site_limits_of, stepped_down_kw
from ..study.context import Context
from ..study.limits import Places
from ..study.pairs import ContourPair
from ..study.site import border_zone_km, region_of
from ..terrain.model import SAMPLE_DISTANCES_KM, Radials


@dataclass(frozen=True, eq=False)
class SitePowers:
    """The ERP in kW at each place, NaN where terrain is missing, and whether it rests on an estimate.

    `cautions` counts, by phrase, the places at which that ERP would need review.
    """

    erps_kw: np.ndarray
    estimated: np.ndarray
    cautions: Counter[str]


def site_powers(context: Context, lats: np.ndarray, lons: np.ndarray, agl_m: float) -> SitePowers:
    """The proposal's antenna is put `agl_m` above the ground at each place."""
    erps_kw, estimated = np.full(len(lats), np.nan), np.zeros(len(lats), bool)
    terrain, progress = context.inputs.terrain, context.progress.quiet()
    if terrain is None:
        return SitePowers(erps_kw, estimated, Counter())
    ground_m = terrain.elevations_m(lats, lons, progress)
    means_m = terrain.radial_means_m(
        lats, lons, np.repeat(np.isfinite(ground_m)[:, None], 360, axis=1), progress
    )
    whole = np.isfinite(ground_m) & np.isfinite(means_m).all(axis=1)
    if not whole.any():
        return SitePowers(erps_kw, estimated, Counter())
    found = _Block(context, lats[whole], lons[whole], ground_m[whole], means_m[whole], agl_m).solve()
    erps_kw[whole], estimated[whole] = found.erps_kw, found.estimated
    return SitePowers(erps_kw, estimated, found.cautions)


class _Block:
    """Places with whole terrain."""

    def __init__(
        self,
        context: Context,
        lats: np.ndarray,
        lons: np.ndarray,
        ground_m: np.ndarray,
        means_m: np.ndarray,
        agl_m: float,
    ) -> None:
        self.context, self.agl_m, self.ground_m, self.means_m = context, agl_m, ground_m, means_m
        haats_m = (ground_m + agl_m)[:, None] - means_m
        states = tiles("states").names_at(lats, lons)
        border_km = {code: border_distances_km(code, lats, lons) for code in COUNTRIES}
        self.places = Places(
            lats=lats,
            lons=lons,
            haats_m=haats_m[:, CARDINALS_DEG].mean(axis=1),
            emitters=Emitters(Planes(lats, lons), haats_m, gains_db(context.facility.greatest_fields)),
            states=states,
            zones=zones_at(lats, lons),
            regions=np.array([region_of(state) for state in states]),
            border_km=border_km,
            in_border_zone={code: km <= border_zone_km(code) for code, km in border_km.items()},
        )

    def solve(self) -> SitePowers:
        context, shore = self.context, self._by_a_shore()
        # By a shore the HAAT is not yet known, so start from the most that any could allow.
        places = replace(self.places, haats_m=np.where(shore, 0.0, self.places.haats_m))
        ceiling = Ceiling.at(context, places)
        clear_kw, estimated = self._clear_kw(ceiling.most_kw)
        if shore.any():
            places, ceiling = self._settled_by_a_shore(shore, clear_kw, ceiling)
        erps_kw = stepped_down_kw(context, places, np.minimum(clear_kw, ceiling.most_kw))
        erps_kw[erps_kw < ceiling.least_kw] = 0
        if erps_kw.any():
            for limit in site_limits_of(context, places):
                erps_kw = stepped_down_kw(context, places, np.minimum(erps_kw, limit.peak_kw(places)))
                erps_kw[erps_kw < limit.least_kw] = 0
        is_doubtful = np.array([bool(cause.doubt) for cause in ceiling.causes])
        estimated |= (is_doubtful & (ceiling.most_kw <= clear_kw)) | context.proposal.lacks_pattern
        where: dict[str, np.ndarray] = {}
        for caution in cautions_of(context, places, erps_kw) if erps_kw.any() else ():
            where[caution.phrase] = where.get(caution.phrase, False) | (caution.where & (erps_kw > 0))
        return SitePowers(
            erps_kw, estimated, Counter({phrase: int(mask.sum()) for phrase, mask in where.items()})
        )

    def _clear_kw(self, ceiling_kw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What overlap allows under a ceiling, and where that rests on an estimate."""
        context, emitters = self.context, self.places.emitters
        pairs = pairs_of(context)

        def solve(pair: ContourPair, sites: np.ndarray, within_km: np.ndarray) -> np.ndarray:
            return touching_dbk(emitters, sites, [barrier(context, pair)], pair.pairing.own, within_km)[:, 0]

        with np.errstate(divide="ignore"):
            found = overlap_limits(context, emitters, pairs, 10 * np.log10(ceiling_kw), solve)
        doubtful = [row for row in np.unique(found.binding) if row >= 0 and pair_doubt(context, pairs[row])]
        clear_kw = np.where(found.binding >= 0, 10 ** (found.limits_dbk / 10), ceiling_kw)
        return clear_kw, found.estimated | np.isin(found.binding, doubtful)

    def _by_a_shore(self) -> np.ndarray:
        """Whether a cardinal radial ends off US land, so that 73.313(d)(2) may change the HAAT."""
        lats, lons, reach_km = self.places.lats, self.places.lons, SAMPLE_DISTANCES_KM[-1]
        west, south, _, _ = bounds_around(lats.min(), lons.min(), reach_km)
        _, _, east, north = bounds_around(lats.max(), lons.max(), reach_km)
        if land.is_all_us_land((west, south, east, north)):
            return np.zeros(len(lats), bool)
        ends = destination(lats[:, None], lons[:, None], CARDINALS_DEG, reach_km)
        return np.asarray((land.kind_at(*ends) != land.US).any(axis=1))

    def _settled_by_a_shore(
        self, shore: np.ndarray, clear_kw: np.ndarray, lowest: Ceiling
    ) -> tuple[Places, Ceiling]:
        """Works out the HAAT only where the answer differs between the lowest and the highest that it could be."""
        # No radial can be lower than the sea.
        highest_m = np.maximum(self.ground_m + self.agl_m, self.places.emitters.highest_m)
        highest = Ceiling.at(self.context, replace(self.places, haats_m=highest_m))
        by_minimum = (clear_kw < lowest.least_kw * 1.05) & (clear_kw >= highest.least_kw)
        unsettled = np.flatnonzero(
            shore & ((highest.most_kw <= clear_kw * 1.001) | by_minimum) & (clear_kw > 0)
        )
        haats_m, erps_kw = self.places.haats_m.copy(), clear_kw.copy()
        around = {index: self._site_terrain(index) for index in unsettled.tolist()}
        while True:
            for index in unsettled.tolist():
                haats_m[index] = self._haat_m(around[index], float(erps_kw[index]))
            places = replace(self.places, haats_m=haats_m)
            ceiling = Ceiling.at(self.context, places)
            # The HAAT depends on the power, so a place whose power has just fallen must be looked at again.
            lowered_kw = stepped_down_kw(self.context, places, np.minimum(erps_kw, ceiling.most_kw))
            unsettled = unsettled[(lowered_kw[unsettled] > 0) & (lowered_kw[unsettled] < erps_kw[unsettled])]
            erps_kw = lowered_kw
            if not len(unsettled):
                clear_kw[shore] = np.minimum(clear_kw, erps_kw)[shore]
                return places, ceiling

    def _site_terrain(self, index: int) -> SiteTerrain:
        lat, lon = float(self.places.lats[index]), float(self.places.lons[index])
        return SiteTerrain(
            lat, lon, self.context.inputs.terrain, Radials(self.means_m[index], self.ground_m[index])
        )

    def _haat_m(self, around: SiteTerrain, erp_kw: float) -> float:
        self.context.progress.check()
        proposal = self.context.proposal.changed(
            lat=around.lat, lon=around.lon, agl_m=self.agl_m, erp_kw=erp_kw
        )
        return proposal_facility(proposal, around).haat_m
