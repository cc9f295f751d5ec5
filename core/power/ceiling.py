"""The rules' limits, combined into the least and the greatest ERP at each place."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..proposal import MAX_ERP_KW, MIN_ERP_KW
from ..rules.registry import limits_of
from ..study.context import Context
from ..study.limits import Cause, Limit, Places

_NO_RULE = Cause("Greatest ERP studied", "", "No rule limits the power below that.")


@dataclass(frozen=True, eq=False)
class Ceiling:
    """What every rule but overlap allows. The arrays have a value for each place, and `causes` explains `most_kw`."""

    least_kw: np.ndarray
    most_kw: np.ndarray
    causes: np.ndarray
    limits: Sequence[Limit]

    @classmethod
    def at(cls, context: Context, places: Places) -> Ceiling:
        """Asks every rule that binds the proposal."""
        limits = limits_of(context, places)
        least_kw, most_kw = np.full(len(places), MIN_ERP_KW), np.full(len(places), MAX_ERP_KW)
        causes = np.full(len(places), _NO_RULE)
        for limit in limits:
            least_kw = np.maximum(least_kw, limit.least_kw)
            peak_kw = limit.peak_kw(places)
            causes[peak_kw < most_kw] = limit.cause
            most_kw = np.minimum(most_kw, peak_kw)
        return cls(least_kw, most_kw, causes, limits)
