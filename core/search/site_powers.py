"""Maximum power at a few hundred nearby places at once, by the same limits as the study's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..contours.emitters import Emitters
from ..contours.facility_builder import proposal_facility
from ..contours.obstacle import touching_dbk
from ..contours.site_terrain import SiteTerrain
from ..contours.station_haat import CARDINALS_DEG
from ..geography import land
from ..geography.borders import COUNTRIES, border_distances_km
from ..geography.geodesy import destination
from ..geography.tiles import tiles
from ..geography.zones import zones_at
from ..power.barriers import barrier
from ..power.ceiling import Ceiling
from ..power.overlap_limit import overlap_limits, pair_doubt
from ..power.waiver import waiving
from ..proposal import MIN_ERP_KW
from ..rules.minor_change import minor_at
from ..rules.registry import cautions_of, pairs_of, site_limits_of, stepped_down_kw
from ..study.context import Context
from ..study.limits import Places
from ..study.pairs import ContourPair
from ..study.site import border_zone_km, region_of
from ..terrain.model import AZIMUTHS_DEG, SAMPLE_DISTANCES_KM, Radials, Terrain
from .area_terrain import emitters_above, radials_box


@dataclass(frozen=True, eq=False)
class SitePowers:
    """The ERP in kW at each place, NaN where terrain is missing, and whether it rests on an estimate.

    `cautions` counts, by phrase, the places at which that ERP would need review. `minor` marks those where it would
    be a minor change, and is None for a new station. `waiver_erps_kw` is the ERP with a waiver of the overlaps that
    allow one, and None where no overlap does.
    """

    erps_kw: np.ndarray
    estimated: np.ndarray
    cautions: Counter[str]
    minor: np.ndarray | None = None
    waiver_erps_kw: np.ndarray | None = None


def site_powers(
    context: Context, terrain: Terrain, lats: np.ndarray, lons: np.ndarray, agl_m: float
) -> SitePowers:
    """The proposal's antenna is put `agl_m` above the ground at each place."""
    erps_kw, estimated = np.full(len(lats), np.nan), np.zeros(len(lats), bool)
    ground_m = terrain.elevations_m(lats, lons, context.progress.quiet())
    known = np.flatnonzero(np.isfinite(ground_m))
    if not len(known):
        return SitePowers(erps_kw, estimated, Counter())
    emitters = emitters_above(context, terrain, lats[known], lons[known], ground_m[known] + agl_m)
    found = _Block(context, emitters, ground_m[known], agl_m).solve()
    erps_kw[known], estimated[known] = found.erps_kw, found.estimated
    minor = waiver_erps_kw = None
    if found.minor is not None:
        minor = np.zeros(len(lats), bool)
        minor[known] = found.minor
    if (waived := waiving(context)) is not None:
        waiver_erps_kw = erps_kw.copy()
        waiver_erps_kw[known] = _Block(waived, emitters, ground_m[known], agl_m).powers()[1]
    return SitePowers(erps_kw, estimated, found.cautions, minor, waiver_erps_kw)


class _Block:
    """Places whose own ground is known. Their radials are read only as the limits ask for them."""

    def __init__(self, context: Context, emitters: Emitters, ground_m: np.ndarray, agl_m: float) -> None:
        self.context, self.agl_m, self.ground_m = context, agl_m, ground_m
        lats, lons = emitters.planes.lats, emitters.planes.lons
        states = tiles("states").names_at(lats, lons)
        border_km = {code: border_distances_km(code, lats, lons) for code in COUNTRIES}
        self.places = Places(
            lats=lats,
            lons=lons,
            haats_m=np.zeros(len(lats)),
            emitters=emitters,
            states=states,
            zones=zones_at(lats, lons),
            regions=np.array([region_of(state) for state in states]),
            border_km=border_km,
            in_border_zone={code: km <= border_zone_km(code) for code, km in border_km.items()},
        )

    def solve(self) -> SitePowers:
        """The ERPs, and what the rules say of each place at its own."""
        places, erps_kw, estimated = self.powers()
        known_kw = np.nan_to_num(erps_kw)
        where: dict[str, np.ndarray] = {}
        for caution in cautions_of(self.context, places, known_kw) if known_kw.any() else ():
            where[caution.phrase] = where.get(caution.phrase, False) | (caution.where & (known_kw > 0))
        cautions = Counter({phrase: int(mask.sum()) for phrase, mask in where.items()})
        return SitePowers(erps_kw, estimated, cautions, minor_at(self.context, places, known_kw))

    def powers(self) -> tuple[Places, np.ndarray, np.ndarray]:
        """The places with their HAATs, the ERP at each, and whether that rests on an estimate."""
        context, emitters = self.context, self.places.emitters
        # The HAAT is not yet known, so start from the most that any could allow.
        ceiling = Ceiling.at(context, self.places)
        clear_kw, estimated = self._clear_kw(np.where(emitters.lacks_terrain, 0.0, ceiling.most_kw))
        places, is_open = self.places, clear_kw > 0
        if is_open.any():
            places, ceiling = self._with_haats(is_open, clear_kw, ceiling)
        erps_kw = stepped_down_kw(context, places, np.minimum(clear_kw, ceiling.most_kw))
        erps_kw[erps_kw < ceiling.least_kw] = 0
        if erps_kw.any():
            for limit in site_limits_of(context, places):
                erps_kw = stepped_down_kw(context, places, np.minimum(erps_kw, limit.peak_kw(places)))
                erps_kw[erps_kw < limit.least_kw] = 0
        is_doubtful = np.array([bool(cause.doubt) for cause in ceiling.causes])
        estimated |= (is_doubtful & (ceiling.most_kw <= clear_kw)) | context.proposal.lacks_pattern
        erps_kw[emitters.lacks_terrain], estimated[emitters.lacks_terrain] = np.nan, False
        return places, erps_kw, estimated

    def _clear_kw(self, ceiling_kw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What overlap allows under a ceiling, and where that rests on an estimate."""
        context, emitters = self.context, self.places.emitters
        pairs = pairs_of(context)

        def solve(pair: ContourPair, sites: np.ndarray, limits_dbk: np.ndarray) -> np.ndarray:
            return touching_dbk(emitters, sites, [barrier(context, pair)], pair.pairing.own, limits_dbk)[:, 0]

        with np.errstate(divide="ignore"):
            found = overlap_limits(context, emitters, pairs, 10 * np.log10(ceiling_kw), solve)
        doubtful = [row for row in np.unique(found.binding) if row >= 0 and pair_doubt(context, pairs[row])]
        clear_kw = np.where(found.binding >= 0, 10 ** (found.limits_dbk / 10), ceiling_kw)
        return clear_kw, found.estimated | np.isin(found.binding, doubtful)

    def _by_a_shore(self, chosen: np.ndarray) -> np.ndarray:
        """Which of the chosen places have a cardinal radial that ends off US land, so that 73.313(d)(2) may apply."""
        lats, lons, shore = self.places.lats[chosen], self.places.lons[chosen], np.zeros(len(chosen), bool)
        if chosen.any() and not land.is_all_us_land(radials_box(lats, lons)):
            ends = destination(lats[:, None], lons[:, None], CARDINALS_DEG, SAMPLE_DISTANCES_KM[-1])
            shore[chosen] = (land.kind_at(*ends) != land.US).any(axis=1)
        return shore

    def _with_haats(
        self, is_open: np.ndarray, clear_kw: np.ndarray, lowest: Ceiling
    ) -> tuple[Places, Ceiling]:
        """The places with their HAATs, and the ceiling at those.

        By a shore the HAAT is slow to find, so it is found only where the answer differs between the lowest and
        the highest that it could be. There `clear_kw` is lowered to the power at which it was found.
        """
        emitters, haats_m = self.places.emitters, np.zeros(len(is_open))
        haats_m[is_open] = emitters.heights_m(np.flatnonzero(is_open)[:, None], CARDINALS_DEG).mean(axis=1)
        # A radial that is cut short at the shore can be lower than any whole one, but not lower than the sea.
        highest_m = np.maximum(self.ground_m + self.agl_m, emitters.highest_m)
        highest = Ceiling.at(self.context, replace(self.places, haats_m=highest_m))
        by_minimum = (clear_kw < lowest.least_kw * 1.05) & (clear_kw >= highest.least_kw)
        shore = self._by_a_shore(is_open & ((highest.most_kw <= clear_kw * 1.001) | by_minimum))
        unsettled, erps_kw = np.flatnonzero(shore), clear_kw.copy()
        around = dict(zip(unsettled.tolist(), self._site_terrains(unsettled)))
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

    def _site_terrains(self, sites: np.ndarray) -> Iterator[SiteTerrain]:
        """With the cardinal radials alone, which are all that the HAAT needs."""
        cardinal_haats_m = self.places.emitters.heights_m(sites[:, None], CARDINALS_DEG)
        for site, haats_m in zip(sites.tolist(), cardinal_haats_m):
            ground_m = self.ground_m[site]
            means_m = np.interp(AZIMUTHS_DEG, CARDINALS_DEG, ground_m + self.agl_m - haats_m, period=360)
            lat, lon = float(self.places.lats[site]), float(self.places.lons[site])
            yield SiteTerrain(lat, lon, self.context.inputs.terrain, Radials(means_m, ground_m))

    def _haat_m(self, around: SiteTerrain, erp_kw: float) -> float:
        self.context.progress.check()
        proposal = self.context.proposal.changed(
            lat=around.lat, lon=around.lon, agl_m=self.agl_m, erp_kw=max(erp_kw, MIN_ERP_KW)
        )
        return proposal_facility(proposal, around).haat_m
