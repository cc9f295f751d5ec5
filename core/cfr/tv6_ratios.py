"""The FM field that interferes with TV channel 6 (47 CFR 73.525(e)(1) and 73.599, Figures 1 and 2)."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..curves import Curve, Level
from .figures import rows

SERVICE_DBU = 47.0
SERVICE_LEVEL: Level = (SERVICE_DBU, Curve.F50_50)
GRADE_A_DBU = 68.0  # 73.683(a)
DIRECTIVITY_DB = 6.0


def interfering_dbu(channel: int, tv_dbu: ArrayLike) -> np.ndarray:
    """The TV field plus its undesired-to-desired ratio. The TV field is held to 47-90 dBu."""
    return np.asarray(np.interp(np.asarray(tv_dbu, dtype=float), *_curve(channel)))


def lowest_interfering_dbu(channel: int, weakest_dbu: ArrayLike, strongest_dbu: ArrayLike) -> np.ndarray:
    """The least FM field that interferes with some TV field between these two.

    On most channels the level first falls as the TV field grows, and then rises, so the least can lie between.
    """
    tv_dbu, fm_dbu = _curve(channel)
    frailest_dbu = tv_dbu[fm_dbu.argmin()]
    return interfering_dbu(channel, np.minimum(np.maximum(frailest_dbu, weakest_dbu), strongest_dbu))


def directivity_db(off_axis_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What a viewer's antenna rejects outside the Grade A contour, and inside it (73.525(e)(1)(iii)).

    The angle, from 0 to 180°, is that between the viewer and the TV station as seen from the FM site.
    """
    outside_db = np.where(off_axis_deg <= 110, DIRECTIVITY_DB, 0.0)
    return outside_db, np.where(off_axis_deg >= 70, outside_db, 0.0)


@cache
def _curve(channel: int) -> tuple[np.ndarray, np.ndarray]:
    tv_dbu, ratios_db = np.array(
        [(row["tv_field_dbu"], row[str(channel)]) for row in rows("tv6_ud_ratio")], float
    ).T
    return tv_dbu, tv_dbu + ratios_db
