"""The gap between a contour of the proposal and one of a neighbor at its class maximum."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.wording import gap_text
from ...cfr.kind import Direction, Pairing
from ...contours.clearance import Meeting
from ...contours.contour import Contour
from ...contours.facility import Facility
from ...contours.obstacle import Obstacle, touching_dbk
from ...geography.geometry import valid
from ...geography.polygon_arrays import from_arrays
from ...station import Station
from ...study.context import Context
from ...study.details import Drawing, Heading, Role, Worksheet
from ...study.drawings import contour_drawing
from ...study.remedies import Side

_HEADINGS = (
    Heading("direction", "Overlap"),
    Heading("proposed_dbu", "Proposed (dBu)"),
    Heading("other_dbu", "Other (dBu)"),
    Heading("clearance_km", "Clearance (km)", 1),
)


def at_class_maximum(station: Station, erp_kw: float, haat_m: float) -> Station:
    """A record with a non-directional antenna of these facilities, at its own site."""
    return replace(
        station, erp_kw=erp_kw, haat_m=haat_m, rcamsl_m=None, directional=False, pattern=None, published=None
    )


@dataclass(frozen=True, eq=False)
class Margin:
    """One pairing of the proposal with `other`, the facility that is presumed for a neighbor."""

    context: Context
    other: Facility
    pairing: Pairing

    @cached_property
    def best(self) -> tuple[Contour, Contour]:
        """The best estimates of the proposal's contour and the neighbor's."""
        return self.context.facility.contour(*self.pairing.own), self.other.contour(*self.pairing.other)

    @cached_property
    def meeting(self) -> Meeting:
        """How those two lie."""
        return self.context.plane.meet(*self.best)

    @property
    def surely_overlaps(self) -> bool:
        """Whether even the least contours overlap."""
        own, other = self.context.facility.range(self.pairing.own), self.other.range(self.pairing.other)
        return self.context.plane.shared_area(own.least, other.least) is not None

    @property
    def surely_clears(self) -> bool:
        """Whether even the greatest contours clear."""
        own, other = self.context.facility.range(self.pairing.own), self.other.range(self.pairing.other)
        return self.context.plane.shared_area(own.greatest, other.greatest) is None

    @property
    def clear_kw(self) -> float:
        """The greatest ERP at which the proposal's contour clears the neighbor's best estimate."""
        obstacles, emitters = [Obstacle.of_contour(self.best[1])], self.context.places.emitters
        return float(10 ** (touching_dbk(emitters, np.array([0]), obstacles, self.pairing.own)[0, 0] / 10))

    @property
    def text(self) -> str:
        """Such as "the proposed 54 dBu clears its 60 dBu by 3.2 km"."""
        own, other = self.best
        clearance_km = self.meeting.clearance_km
        verb, amount = "overlaps" if clearance_km < 0 else "clears", gap_text(abs(clearance_km))
        if self.pairing.direction is Direction.CAUSED:
            return f"the proposed {own.field_dbu:g} dBu {verb} its {other.field_dbu:g} dBu by {amount}"
        return f"its {other.field_dbu:g} dBu {verb} the proposed {own.field_dbu:g} dBu by {amount}"

    def sides(self, station: Station) -> tuple[Side, Side]:
        """The two contours' ranges, for saying what they lack."""
        own = self.context.facility
        return (own.range(self.pairing.own), own, None), (
            self.other.range(self.pairing.other),
            self.other,
            station,
        )

    def drawings(self, remark: str) -> list[Drawing]:
        """The two contours and their overlap. `remark` says on what footing the neighbor's is drawn."""
        own, other = self.best
        drawings = [
            contour_drawing(Role.PROTECTED if contour.is_protected else Role.INTERFERING, contour, words)
            for contour, words in ((own, ""), (other, remark))
        ]
        if self.meeting.parts:
            lonlat = valid(from_arrays(self.meeting.lonlat_parts))
            label = f"Overlap {self.pairing.direction.value}, {other.name} ({remark})"
            drawings.append(Drawing(Role.INTERFERENCE, label, lonlat.wkb, self.meeting.area_km2))
        return drawings


def margins_worksheet(key: str, title: str, margins: Sequence[Margin]) -> Worksheet:
    """A row for each pairing."""
    rows = tuple(
        (each.pairing.direction.value, each.pairing.own[0], each.pairing.other[0], each.meeting.clearance_km)
        for each in margins
    )
    return Worksheet(key, title, _HEADINGS, rows)
