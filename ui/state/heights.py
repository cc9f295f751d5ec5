"""The three ways to give an antenna's height, and going from one to the others."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...core.study.study import Study
from .draft import Draft

# Outside this range the terrain is too coarse to say how tall the tower is, as on a sharp peak.
_TOWER_RANGE_M = (0.0, 1000.0)


@dataclass(frozen=True)
class SiteLevels:
    """What the heights are measured from at one site, in meters above sea level. None is "not known"."""

    site: tuple[float, float] | None = None
    ground_m: float | None = None
    average_terrain_m: float | None = None

    @classmethod
    def of(cls, study: Study) -> SiteLevels:
        """The levels at a study's site."""
        facility = study.facility
        average_m = None if facility.rcamsl_m is None else facility.rcamsl_m - facility.haat_m
        return cls((study.proposal.lat, study.proposal.lon), facility.ground_m, average_m)

    def heights_m(self, draft: Draft) -> dict[str, float]:
        """The draft's height in each of `HEIGHT_FIELDS` that can be worked out."""
        if draft.height_m is None:
            return {}
        bases_m = {"agl_m": self.ground_m, "rcamsl_m": 0.0, "haat_m": self.average_terrain_m}
        given_base_m = bases_m[draft.height_kind]
        heights_m = {}
        if draft.site == self.site and given_base_m is not None:
            center_m = given_base_m + draft.height_m
            heights_m = {kind: center_m - base_m for kind, base_m in bases_m.items() if base_m is not None}
        return {**heights_m, draft.height_kind: draft.height_m}

    def from_ground(self, draft: Draft) -> Draft:
        """The same antenna by its height above ground, or the draft as it is where that is not known."""
        agl_m = self.heights_m(draft).get("agl_m")
        lowest_m, highest_m = _TOWER_RANGE_M
        if draft.height_kind == "agl_m" or agl_m is None or not lowest_m <= agl_m <= highest_m:
            return draft
        return replace(draft, height_kind="agl_m", height_m=round(agl_m, 1))
