"""The inputs that every table and exported feature names."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from .... import __version__

if TYPE_CHECKING:
    from ...study.study import Study

PRODUCT = "NCE Contours"


class Provenance(NamedTuple):
    """The data, rule edition and release that a result came from."""

    station_data: str
    terrain: str
    edition: str
    version: str = __version__

    @classmethod
    def of(cls, study: Study) -> Provenance:
        """The provenance of a study."""
        return cls(study.station_data, study.terrain_name, study.inputs.edition, study.version)

    def labeled(self) -> dict[str, str]:
        """Each item under its heading."""
        return {
            "Station data": self.station_data,
            "Terrain": self.terrain,
            "Rule edition": self.edition,
            "Made by": f"{PRODUCT} {self.version}",
        }

    def labelled(self) -> dict[str, str]:
        """`labeled`, as release 1.0.0 spelled it."""
        return self.labeled()
