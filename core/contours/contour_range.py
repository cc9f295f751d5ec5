"""What is not known about a transmitter, and the range of contours that this leaves."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from .contour import Contour


class Lack(str, Enum):
    """The kinds of thing that a record or the terrain can leave out."""

    TERRAIN = "terrain"
    HEIGHT = "height"
    ERP = "erp"
    PATTERN = "pattern"


@dataclass(frozen=True)
class Unknown:
    """One gap in the data.

    `phrase` follows "KAAA has", and says what was drawn in its place. `least` says what the least contour assumes.
    """

    lack: Lack
    phrase: str
    least: str


def unknowns_text(unknowns: Iterable[Unknown]) -> str:
    """The gaps as one phrase, or an empty string."""
    return " and ".join(unknown.phrase for unknown in unknowns)


@dataclass(frozen=True, eq=False)
class ContourRange:
    """The least and the greatest contour that the data allows, and the best estimate between them.

    The searches keep clear of `cautious`, which has the greatest power that a pattern could have, at the estimated
    heights. The greatest contour would not do for them: with no terrain, it supposes a mountain under every tower.
    """

    least: Contour
    best: Contour
    cautious: Contour
    greatest: Contour
    unknowns: tuple[Unknown, ...] = ()

    @classmethod
    def exactly(cls, contour: Contour) -> ContourRange:
        """The range of a contour about which nothing is unknown."""
        return cls(contour, contour, contour, contour)

    @property
    def is_exact(self) -> bool:
        """Whether nothing is unknown, so that all its contours are one."""
        return not self.unknowns
