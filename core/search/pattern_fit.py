"""The fullest legal pattern under a limit on each bearing.

Field is interpolated linearly between tabulated bearings, so the limits, the pattern's depth and its slope are
all linear in the tabulated amplitudes (the square root of ERP), and a linear program finds the best.
"""

from __future__ import annotations

import numpy as np
import scipy
from scipy.optimize import linprog

from ..cfr.erp_steps import rounded_down_kw
from ..cfr.kind import PatternLimits
from ..cfr.kinds import FULL_SERVICE
from ..pattern import Pattern
from ..terrain.model import AZIMUTHS_DEG

NODES_DEG = np.arange(0.0, 360.0, 10.0)
# Row i gives the amplitude toward degree i from the tabulated ones.
SPREAD = np.column_stack(
    [np.interp(AZIMUTHS_DEG, NODES_DEG, unit, period=360) for unit in np.eye(len(NODES_DEG))]
)
_THOUSANDTHS = 1000
# HiGHS came with scipy 1.6, and QGIS for macOS has 1.5.
_SOLVER = "interior-point" if scipy.__version__.startswith("1.5.") else "highs"


def _ratios(shape: PatternLimits) -> tuple[float, float]:
    """The greatest ratio of field between neighboring bearings, and over the whole pattern."""
    return 10 ** (shape.slope_db / 20), 10 ** (shape.depth_db / 20)


def fit_amplitudes(
    limits_kw: np.ndarray,
    ceiling_kw: float,
    floor_kw: float,
    worth: np.ndarray,
    shape: PatternLimits = FULL_SERVICE.pattern_limits,
) -> np.ndarray | None:
    """Amplitudes from `floor_kw` to `ceiling_kw` that maximize the sum of `worth` times amplitude by degree."""
    count, (slope, depth) = len(NODES_DEG), _ratios(shape)
    same, turned = np.eye(count), np.roll(np.eye(count), 1, axis=1)
    bound = limits_kw < ceiling_kw
    peak = np.ones((count, 1))
    rows = np.block(
        [
            [SPREAD[bound], np.zeros((bound.sum(), 1))],
            [same - slope * turned, 0 * peak],
            [turned - slope * same, 0 * peak],
            [same, -peak],
            [-depth * same, peak],
        ]
    )
    # Scaled so that the solver's tolerances mean the same at 1 W as at 100 kW.
    unit_kw = float(min(limits_kw.min(), ceiling_kw))
    most = np.concatenate([np.sqrt(limits_kw[bound] / unit_kw), np.zeros(4 * count)])
    gain = np.append(worth @ SPREAD / worth.sum(), 0)
    span = (np.sqrt(min(floor_kw / unit_kw, 1)), np.sqrt(ceiling_kw / unit_kw))
    answer = linprog(-gain, A_ub=rows, b_ub=most, bounds=span, method=_SOLVER)
    return answer.x[:count] * np.sqrt(unit_kw) if answer.success else None


def tabulated(
    amplitudes: np.ndarray, shape: PatternLimits = FULL_SERVICE.pattern_limits
) -> tuple[float, Pattern] | None:
    """An ERP on a 73.212 step and a legal table to three decimals, nowhere above the amplitudes but by rounding."""
    erp_kw = float(rounded_down_kw(amplitudes.max() ** 2 * (1 + 1e-9)))
    if not erp_kw:
        return None
    slope, depth = _ratios(shape)
    fields = np.floor(np.minimum(amplitudes / np.sqrt(erp_kw) + 1e-7, 1) * _THOUSANDTHS)
    # Rounding down can deepen a null or steepen a side past the limit, so lift those by a thousandth or so.
    fields = np.maximum(fields, np.ceil(_THOUSANDTHS / depth))
    for _ in NODES_DEG:
        fields = np.maximum(fields, np.ceil(np.maximum(np.roll(fields, 1), np.roll(fields, -1)) / slope))
    return erp_kw, Pattern.from_points(zip(NODES_DEG.tolist(), (fields / _THOUSANDTHS).tolist()))
