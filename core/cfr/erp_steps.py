"""The steps in which ERP is authorized (47 CFR 73.212(a))."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .figures import rows

_SLACK = 1e-11


def rounded_down_kw(erp_kw: ArrayLike) -> np.ndarray:
    """The greatest step that is not above each ERP."""
    return _rounded_kw(erp_kw, _SLACK)


def rounded_kw(erp_kw: ArrayLike) -> np.ndarray:
    """To the nearest step. The rule is silent on halves; up is the side that can matter."""
    return _rounded_kw(erp_kw, 0.5 + _SLACK)


def _rounded_kw(erp_kw: ArrayLike, lift: float) -> np.ndarray:
    erps_kw = np.asarray(erp_kw, dtype=float)
    # One table serves for watts and for kilowatts.
    unit_kw = np.where(erps_kw >= 1, 1.0, 0.001)
    table = rows("erp_rounding")
    starts = [float(row["from_w_or_kw"]) for row in table]
    band = np.maximum(np.searchsorted(starts, erps_kw / unit_kw * (1 + _SLACK), side="right") - 1, 0)
    step_kw = np.array([float(row["step_w_or_kw"]) for row in table])[band] * unit_kw
    return np.round(np.floor(erps_kw / step_kw + lift) * step_kw, 8)
