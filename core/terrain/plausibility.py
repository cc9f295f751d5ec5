"""Whether a raster holds the ground, judged by the shipped shoreline and rough heights.

An error map, an aspect map, a mask, heights in feet and the zeros that fill a merge all read as terrain without
complaint. None of them agrees with what is roughly known of the place.
"""

from __future__ import annotations

import re

import numpy as np
from scipy.ndimage import distance_transform_edt

from ..base.units import FOOT_M
from ..geography import land
from ..geography.geodesy import destination
from ..geography.rough_heights import rough_heights_m, rough_relief_m
from .bounds import Bounds
from .placement import Placement
from .raster import Window

# On a coastal plain every raster is near the rough heights, so the name is the only evidence.
COMPANION_NAME = re.compile(
    r"_(hem|edm|flm|wbm|num|msk|stk|err)\.|aspect|(?<!north.)slope|shade|error", re.IGNORECASE
)
ASK_FOR_FEET = "Is it in feet? If so, state that in the file, with gdal_edit.py -units ft."
_FEWEST_SPOTS = 30
# Each limit is meters, plus a share of the relief of the rough heights. Real terrain stayed within them at 8,700 sites
# across the contiguous states. A surface model, with its trees and buildings, needs the meters.
_MEAN_ERROR, _SPOT_ERROR, _BUMPINESS = (36.0, 0.13), (55.0, 0.55), (25.0, 0.18)
# In low country those meters are all of the height, so the means must also be in proportion, each with some added.
_PROPORTION_FLOOR_M, _MOST_PROPORTION = 36.0, 1.7
# The rough heights come in steps, which lose up to this much.
_ROUGH_STEP_M = 14.0
# More is allowed where errors have little room to cancel, or where the limits could not be tried.
_WHOLE_SHARE, _SLACK, _TRIED_BOX = 0.8, 3, Bounds(24.0, -125.0, 49.5, -66.0)
# Where the rough heights have this standard deviation, the ground must rise and fall with them.
_HILLY_M, _LEAST_CORRELATION, _LEAST_VARIATION = 25.0, 0.2, 0.4
# Less than this is a code or an error, not a height.
_LOWEST_STAND_IN_M, _LEVEL_M = 10.0, 0.01
# Most of a made-up surface has no bump over a meter, nor over this share of its own variation.
_SMOOTH_M, _SMOOTH_SHARE = 1.0, 0.06

_FILLED_TRIED = 64
# Real ground at 0 m lies by the sea or slopes gently into a basin. Fill ends at a cliff, far from any shore.
_CLIFF_M, _INLAND_KM = 15.0, 2.0
# A tidal river's bank may rise this much more between posts a second apart. No such river is twice this wide.
_BANK_M_PER_ARCSEC, _WIDEST_RIVER_ARCSEC = 4.0, 150


class Comparison:
    """A raster beside the rough heights, at spots spread over an area.

    Each row of `triples_m` holds the raster's heights at one spot and about 260 m to either side of it.
    """

    def __init__(self, lats: np.ndarray, lons: np.ndarray, triples_m: np.ndarray) -> None:
        rough_m = rough_heights_m(lats, lons)
        known = np.isfinite(rough_m + triples_m.sum(axis=1))
        # An island may be too small for the rough heights to show its hills.
        self.is_enough = known.sum() >= _FEWEST_SPOTS and np.isfinite(rough_m).mean() > 0.25
        is_whole = known.sum() > _WHOLE_SHARE * np.isfinite(rough_m).sum()
        self._is_well_known = is_whole and _TRIED_BOX.holds(lats, lons).any()
        before_m, self.heights_m, after_m = triples_m[known].T
        self.rough_m, self._relief_m = rough_m[known], rough_relief_m(lats[known], lons[known])
        self._places = np.column_stack([lats[known], lons[known], np.ones(known.sum())])
        self.bumps_m = np.abs(before_m - 2 * self.heights_m + after_m)

    def error_m(self) -> float:
        """The mean difference from the rough heights."""
        return float(np.abs(self.heights_m - self.rough_m).mean())

    @property
    def is_stand_in(self) -> bool:
        """Whether it is a level or smooth surface, made up on purpose to try a case that can be checked by hand."""
        spread_m = self.heights_m.std()
        smooth = self.bumps_m <= min(_SMOOTH_M, _SMOOTH_SHARE * spread_m)
        # The shade of a plain is level but for a speckle.
        is_made_up = spread_m < _LEVEL_M or (spread_m >= _SMOOTH_M and smooth.mean() > 0.8)
        return bool(is_made_up and self.heights_m.mean() >= _LOWEST_STAND_IN_M)

    @property
    def may_be_feet(self) -> bool:
        """Whether these spots cannot rule out that the heights are in feet."""
        return not self.is_enough or self._fits(FOOT_M)

    @property
    def is_far_too_high(self) -> bool:
        """Whether it reads over twice the rough heights, beyond their error, and is not a made-up plane."""
        if not self.is_enough or self._is_plane():
            return False
        return bool(self.heights_m.mean() > 2 * max(self.rough_m.mean(), _ROUGH_STEP_M) + _ROUGH_STEP_M)

    def doubt(self, name: str) -> str:
        """Sentences that say why the raster of that name is not the ground here, or nothing."""
        if not self.is_enough or self._fits(1.0):
            is_so_named = COMPANION_NAME.search(name)
            advice = "Choose the elevation file, or rename this one if it holds elevations."
            return f"By its name, {name} is a map of errors, slopes or shade. {advice}" if is_so_named else ""
        read_m, rough_m = self.heights_m.mean(), self.rough_m.mean()
        seen = f"{name} reads about {read_m:,.0f} m here, where the ground is about {rough_m:,.0f} m."
        # A made-up plane would fit some other unit anywhere.
        is_plane = self._is_plane()
        if read_m > 2 * self.rough_m.max() + 1000 or (self._fits(FOOT_M) and not is_plane):
            return f"{seen} {ASK_FOR_FEET}"
        if self._fits(1 / FOOT_M) and not is_plane:
            return (
                f"{seen} Is it in meters, but marked or converted as feet? Or is it not the elevation file?"
            )
        if self.is_stand_in:
            return ""
        return (
            f"{name} does not follow the ground here: it reads {self.heights_m.min():,.0f} to "
            f"{self.heights_m.max():,.0f} m where the ground is roughly {self.rough_m.min():,.0f} to "
            f"{self.rough_m.max():,.0f} m. It may be a map of errors, slopes or shade. Choose the elevation file."
        )

    def _is_plane(self) -> bool:
        slopes = np.linalg.lstsq(self._places, self.heights_m, rcond=None)[0]
        return bool(np.abs(self._places @ slopes - self.heights_m).max() < _SMOOTH_M)

    def _fits(self, meters_per_unit: float) -> bool:
        # No rough height is below the sea.
        heights_m = np.maximum(self.heights_m * meters_per_unit, 0)
        errors_m, slack = heights_m - self.rough_m, 1 if self._is_well_known else _SLACK
        measures = (
            (abs(errors_m.mean()) / slack, _MEAN_ERROR),
            (np.abs(errors_m).mean() / slack, _SPOT_ERROR),
            (self.bumps_m.mean() * meters_per_unit, _BUMPINESS),
        )
        relief_m = self._relief_m.mean()
        if any(found_m > least_m + share * relief_m for found_m, (least_m, share) in measures):
            return False
        if not self._is_well_known:
            return True
        low_m, high_m = sorted(each.mean() + _PROPORTION_FLOOR_M for each in (heights_m, self.rough_m))
        if high_m > _MOST_PROPORTION * low_m:
            return False
        if self.rough_m.std() < _HILLY_M:
            return True
        varies = heights_m.std() >= _LEAST_VARIATION * self.rough_m.std()
        return bool(varies and np.corrcoef(heights_m, self.rough_m)[0, 1] >= _LEAST_CORRELATION)


def without_fill(values: np.ndarray, window: Window, placement: Placement) -> np.ndarray:
    """A window of a raster, with NaN for the 0, -1 or the like that a merge or a reprojection left for missing data."""
    for fill in sorted({float(np.fmin.reduce(values, axis=None, initial=0)), 0.0}):
        if _is_fill(values, fill, window, placement):
            values = np.where(values == fill, np.float32("nan"), values)
    return values


def _is_fill(values: np.ndarray, fill: float, window: Window, placement: Placement) -> bool:
    is_filled = values == fill
    filled = np.flatnonzero(is_filled)
    if not filled.size:
        return False
    rows, columns = np.unravel_index(filled[:: filled.size // _FILLED_TRIED + 1], values.shape)
    lats, lons = placement.places(rows + window.row, columns + window.column)
    suspect = rough_heights_m(np.nan_to_num(lats), np.nan_to_num(lons)) > _CLIFF_M
    # Ground below the sea is real in a basin, whose rim the rough heights blur.
    if not (suspect.all() if fill and is_filled.all() else suspect.any()):
        return False
    lats, lons, rows, columns = (each[suspect] for each in (lats, lons, rows, columns))
    around = destination(lats[:, None], lons[:, None], np.arange(0, 360, 60), _INLAND_KM)
    is_inland = np.isin(land.kind_at(*around), (land.US, land.FOREIGN)).all(axis=1)
    is_inland &= ~land.is_open_sea(lats, lons)
    is_data = ~is_filled & ~np.isnan(values)
    if not is_inland.any() or not is_data.any():
        return bool(is_inland.any())
    inland = rows[is_inland], columns[is_inland]
    posts_to_data, (data_rows, data_columns) = distance_transform_edt(~is_data, return_indices=True)
    edge_m = np.median(values[data_rows[inland], data_columns[inland]])
    is_wide = posts_to_data[inland].max() * placement.resolution_arcsec > _WIDEST_RIVER_ARCSEC
    return bool(edge_m > _CLIFF_M + (0 if is_wide else _BANK_M_PER_ARCSEC * placement.resolution_arcsec))
