"""Whether a raster holds the ground, judged by the shipped shoreline and rough heights.

An error map, an aspect map, a mask, heights in feet and the zeros that fill a merge all read as terrain without
complaint. None of them agrees with what is roughly known of the place.
"""

from __future__ import annotations

import numpy as np
from scipy.ndimage import distance_transform_edt

from ..geography import land
from ..geography.geodesy import destination
from ..geography.rough_heights import rough_heights_m
from .placement import Placement
from .raster import Window

_FOOT_M = 0.3048
_FEWEST_SPOTS = 30
# Real terrain strays from the rough heights more where they vary more. Each limit is meters, plus a share of their
# range around the site. See tests/core/terrain/test_plausibility.py for the real terrain that stays within them.
_MEAN_ERROR = 65.0, 0.55
_SCATTER = 60.0, 0.9
_BUMPINESS = 25.0, 0.18
# Where the rough heights span this much, the ground must vary at least by this share of what they do.
_HILLY_M, _LEAST_VARIATION = 200.0, 0.12
# Less than this is a code or an error, not a height. A made-up surface has few bumps over the second.
_LOWEST_STAND_IN_M, _SMOOTH_M = 10.0, 1.0

_ZEROS_TRIED = 64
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
        # On a steep coast the rough heights are too low, since they average in the sea floor.
        self._is_coastal = bool(np.isnan(rough_m).any())
        before_m, self.heights_m, after_m = triples_m[known].T
        self.rough_m = rough_m[known]
        self.bumps_m = np.abs(before_m - 2 * self.heights_m + after_m)

    def error_m(self, meters_per_unit: float = 1.0) -> float:
        """The mean difference from the rough heights."""
        return float(np.abs(self.heights_m * meters_per_unit - self.rough_m).mean())

    @property
    def is_stand_in(self) -> bool:
        """Whether it is a level or smooth surface, made up on purpose to try a case that can be checked by hand."""
        return bool(self.heights_m.mean() >= _LOWEST_STAND_IN_M and (self.bumps_m <= _SMOOTH_M).mean() > 0.8)

    def doubt(self, name: str) -> str:
        """Sentences that say why the raster of that name is not the ground here, or nothing."""
        if not self.is_enough:
            return ""
        read_m, rough_m = self.heights_m.mean(), self.rough_m.mean()
        seen = f"{name} reads about {read_m:,.0f} m here, where the ground is about {rough_m:,.0f} m."
        if self._seems_in_feet():
            return f"{seen} Is it in feet? If so, state that in the file, with gdal_edit.py -units ft."
        if self._fits(1.0) or self.is_stand_in:
            return ""
        return (
            f"{name} does not follow the ground here: it reads {self.heights_m.min():,.0f} to "
            f"{self.heights_m.max():,.0f} m where the ground is roughly {self.rough_m.min():,.0f} to "
            f"{self.rough_m.max():,.0f} m. It may be a map of errors, slopes or shade. Choose the elevation file."
        )

    def _seems_in_feet(self) -> bool:
        if self.heights_m.mean() > 2 * self.rough_m.max() + 1000:
            return True
        if np.ptp(self.heights_m) < _SMOOTH_M:
            return False
        is_better_in_feet = self.error_m() > 2 * self.error_m(_FOOT_M) + 50 and self._fits(_FOOT_M)
        return bool(is_better_in_feet and not (self._is_coastal and self._fits(1.0)))

    def _fits(self, meters_per_unit: float) -> bool:
        heights_m, range_m = self.heights_m * meters_per_unit, np.ptp(self.rough_m)
        errors_m, slack = heights_m - self.rough_m, 1.3 if self._is_coastal else 1.0
        measures = (
            (abs(errors_m.mean()), _MEAN_ERROR),
            (errors_m.std(), _SCATTER),
            (self.bumps_m.mean() * meters_per_unit, _BUMPINESS),
        )
        if any(measured_m > slack * (least_m + share * range_m) for measured_m, (least_m, share) in measures):
            return False
        return bool(range_m < _HILLY_M or heights_m.std() >= _LEAST_VARIATION * self.rough_m.std())


def is_zero_fill(values: np.ndarray, window: Window, placement: Placement) -> bool:
    """Whether the zeros in a window of a raster stand for missing data, as a merge or a reprojection leaves them."""
    is_zero = values == 0
    zeros = np.flatnonzero(is_zero)
    if not zeros.size:
        return False
    rows, columns = np.unravel_index(zeros[:: zeros.size // _ZEROS_TRIED + 1], values.shape)
    lats, lons = placement.places(rows + window.row, columns + window.column)
    suspect = rough_heights_m(np.nan_to_num(lats), np.nan_to_num(lons)) > _CLIFF_M
    if not suspect.any():
        return False
    lats, lons, rows, columns = (each[suspect] for each in (lats, lons, rows, columns))
    around = destination(lats[:, None], lons[:, None], np.arange(0, 360, 60), _INLAND_KM)
    is_inland = np.isin(land.kind_at(*around), (land.US, land.FOREIGN)).all(axis=1)
    is_inland &= ~land.is_open_sea(lats, lons)
    is_data = ~is_zero & ~np.isnan(values)
    if not is_inland.any() or not is_data.any():
        return bool(is_inland.any())
    inland = rows[is_inland], columns[is_inland]
    posts_to_data, (data_rows, data_columns) = distance_transform_edt(~is_data, return_indices=True)
    edge_m = np.median(values[data_rows[inland], data_columns[inland]])
    is_wide = posts_to_data[inland].max() * placement.resolution_arcsec > _WIDEST_RIVER_ARCSEC
    return bool(edge_m > _CLIFF_M + (0 if is_wide else _BANK_M_PER_ARCSEC * placement.resolution_arcsec))
