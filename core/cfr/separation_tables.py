"""The distance that two stations must keep (47 CFR 73.207(b), Tables 1 to 3)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..geography.borders import COUNTRIES
from ..station import Station
from .classes import THREE_KW_CLASS_A, derive_class
from .figures import rows

_TABLES = {"CA": "separations_canada", "MX": "separations_mexico"}
_GREATEST = "C"


@dataclass(frozen=True)
class OwnClass:
    """A US class. The border tables split Class A at 3 kW and 100 m, or the equivalent."""

    name: str
    above_three_kw: bool = True

    @classmethod
    def of(cls, name: str, erp_kw: float, haat_m: float) -> OwnClass:
        """The class of these facilities, on the right side of that split."""
        return cls(name, bool(erp_kw > THREE_KW_CLASS_A.cap_kw(haat_m)[0]))


@dataclass(frozen=True)
class Requirement:
    """A required distance, and the two classes as the table names them.

    `guess` says why the other station's class is not the one on its record, or is empty.
    """

    km: int
    own_class: str
    other_class: str
    guess: str


def rounded_km(distance_km: ArrayLike) -> np.ndarray:
    """To the nearest km, as 73.208(c)(8) says a distance must be before it is compared."""
    return np.floor(np.asarray(distance_km) + 0.5).astype(int)


def requirement(own: OwnClass, channel: int, station: Station, edition: str) -> Requirement | None:
    """None where the table has no such row. Countries with no table of their own get the domestic one."""
    table = _table(station.country if station.country in _TABLES else "US", edition)
    own_class = _table_class(own, station.country, edition)
    other_class, guess = _other_class(
        station.station_class, station.country, station.erp_kw, station.haat_m, edition
    )
    required_km = table.get((own_class, other_class, abs(channel - station.channel)))
    return None if required_km is None else Requirement(required_km, own_class, other_class, guess)


@cache
def longest_km(country: str, offset: int, edition: str) -> int:
    """The most that any two classes need."""
    table = _table(country if country in _TABLES else "US", edition)
    return max((km for key, km in table.items() if key[2] == offset), default=0)


@cache
def _table(country: str, edition: str) -> dict[tuple[str, str, int], int]:
    return {
        (row[first], row[second], int(row["offset_channels"])): int(row["min_separation_km"])
        for row in rows(_TABLES.get(country, "separations_domestic"), edition)
        for first, second in (("class_1", "class_2"), ("class_2", "class_1"))
    }


@cache
def _table_class(own: OwnClass, country: str, edition: str) -> str:
    if country not in _TABLES:
        return own.name
    mapping = (row for row in rows("border_class_mapping", edition) if row["country"] == COUNTRIES[country])
    # Class A's second row is the one above 3 kW. The 2010 text is silent on C0; C is the next class up.
    names = [row["treated_as_class"] or _GREATEST for row in mapping if row["us_class"] == own.name] or [
        own.name
    ]
    return names[-1] if own.above_three_kw else names[0]


@lru_cache(maxsize=4096)
def _other_class(
    recorded: str, country: str, erp_kw: float | None, haat_m: float | None, edition: str
) -> tuple[str, str]:
    known = {key[0] for key in _table(country if country in _TABLES else "US", edition)}
    for name in (recorded, _table_class(OwnClass(recorded), country, edition)):
        if name in known:
            return name, ""
    if recorded == "A1":  # absent from the 2010 table
        return "A", ""
    lack = f"its class, {recorded}, is not in the table" if recorded else "its record has no class"
    if erp_kw and haat_m is not None:
        derived = OwnClass.of(derive_class(erp_kw, haat_m, "II") or _GREATEST, erp_kw, haat_m)
        return _table_class(derived, country, edition), f"{lack}, so it is taken from its ERP and HAAT"
    return _GREATEST, f"{lack}, so it is taken as Class {_GREATEST}"
