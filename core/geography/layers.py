"""Simplified outlines for maps, as names with WKB in longitude and latitude. No rule reads them.

They are stored as WKB, so that a map gets them with no parsing. The scripts in `tools/` write the files.
"""

from __future__ import annotations

import numpy as np

from ..base.resources import RESOURCES

WORLD = (-180.0, -90.0, 180.0, 90.0)


def outlines(name: str, bounds: tuple[float, float, float, float] = WORLD) -> list[tuple[str, bytes]]:
    """The shapes that may reach into a box of west, south, east and north.

    `name` is "zones", "border_zones", "states", "counties", "roads", "lakes" or "countries".
    """
    with np.load(RESOURCES / "geo" / f"{name}_outlines.npz") as file:
        names, content, starts, boxes = file["names"], file["wkb"], file["starts"], file["bounds"]
    west, south, east, north = bounds
    is_near = np.all((boxes[:, :2] <= (east, north)) & (boxes[:, 2:] >= (west, south)), axis=1)
    return [(str(names[i]), content[starts[i] : starts[i + 1]].tobytes()) for i in np.flatnonzero(is_near)]


def zone_outlines() -> list[tuple[str, bytes]]:
    """Zones I, I-A and II of §73.205."""
    return outlines("zones")


def border_zones() -> list[tuple[str, bytes]]:
    """US land within 320 km of each border."""
    return outlines("border_zones")
