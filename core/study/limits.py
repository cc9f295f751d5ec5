"""What a rule tells the searches: how much power it allows, where, and why."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..contours.emitters import Emitters
from ..station import Station


@dataclass(frozen=True)
class Cause:
    """What sets a limit.

    `name` is a station's or a few words, `rule` a citation, and `reason` a sentence that follows the maximum
    power. `reason_if_none_fits` takes its place where it would not read well after "nothing fits". `doubt` is a
    phrase that says why the limit might not truly bind.
    """

    name: str
    rule: str
    reason: str
    station: Station | None = None
    doubt: str = ""
    reason_if_none_fits: str = ""


@dataclass(frozen=True, eq=False)
class Limit:
    """The ERP that one rule allows. Each figure is one for all the `Places`, or an array with one for each.

    A `most_kw` of 0 bars a place. `toward_kw` caps the ERP toward each degree, with a row for each place. A
    limit must not depend on the proposal's own ERP, and need not allow for its authorization: the searches never
    answer less than that.
    """

    cause: Cause
    most_kw: ArrayLike = np.inf
    least_kw: ArrayLike = 0.0
    toward_kw: np.ndarray | None = None

    def peak_kw(self, places: Places) -> np.ndarray:
        """The greatest peak ERP at each place, with the proposal's own pattern."""
        most_kw = np.broadcast_to(np.asarray(self.most_kw, dtype=float), places.lats.shape)
        if self.toward_kw is None:
            return most_kw
        return np.minimum(most_kw, (self.toward_kw / 10 ** (places.emitters.gains_db / 10)).min(axis=1))


@dataclass(frozen=True, eq=False)
class Caution:
    """Where a study would ask for review: `where` has a value for each place, and `phrase` follows "at 12 places"."""

    phrase: str
    where: np.ndarray


@dataclass(frozen=True, eq=False)
class Places:
    """The proposal's antenna at one site or many. The arrays have a value for each place.

    `haats_m` is the station's HAAT, and `emitters` holds the height on each radial. `regions` says which table of
    classes applies. `border_km` and `in_border_zone` are keyed by country.
    """

    lats: np.ndarray
    lons: np.ndarray
    haats_m: np.ndarray
    emitters: Emitters
    states: np.ndarray
    zones: np.ndarray
    regions: np.ndarray
    border_km: dict[str, np.ndarray]
    in_border_zone: dict[str, np.ndarray]

    def __len__(self) -> int:
        return len(self.lats)

    def by_class_table(self) -> Iterator[tuple[str, str, np.ndarray]]:
        """Each zone and region that occurs, with a mask of its places."""
        for zone, region in sorted(set(zip(self.zones.tolist(), self.regions.tolist()))):
            yield zone, region, (self.zones == zone) & (self.regions == region)
