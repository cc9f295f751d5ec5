"""A list's extent as a JSON value."""

from __future__ import annotations

from typing import Any

from ...extent import Extent, Hole, Patch
from ...geography.hulls import Hull
from .saved_values import Damaged, get, get_all


def extent_to_json(extent: Extent | None) -> dict[str, Any] | None:
    """None stays None."""
    if extent is None:
        return None
    return {
        **_area_to_json(extent),
        "services": list(extent.services),
        "holes": [_hole_to_json(hole) for hole in extent.holes],
        "patches": [{**_hole_to_json(patch.hole), **_area_to_json(patch)} for patch in extent.patches],
        "lost_statuses": list(extent.lost_statuses),
        "lost_classes": list(extent.lost_classes),
    }


def extent_from_json(stored: Any) -> Extent | None:
    """The reverse of `extent_to_json`."""
    if stored is None:
        return None
    return Extent(
        hulls=_hulls(stored),
        state_counts=_state_counts(stored),
        services=get_all(stored, "services", str),
        holes=tuple(map(_hole, get_all(stored, "holes", dict))),
        patches=tuple(
            Patch(_hole(each), _hulls(each), _state_counts(each)) for each in get_all(stored, "patches", dict)
        ),
        lost_statuses=get_all(stored, "lost_statuses", str),
        lost_classes=get_all(stored, "lost_classes", str),
    )


def _area_to_json(area: Extent | Patch) -> dict[str, Any]:
    return {
        "outlines": [[list(corner) for corner in hull] for hull in area.hulls],
        "state_counts": dict(area.state_counts),
    }


def _state_counts(stored: Any) -> tuple[tuple[str, int], ...]:
    counts = get(stored, "state_counts", dict)
    return tuple((state, get(counts, state, int)) for state in sorted(counts))


def _hulls(stored: Any) -> tuple[Hull, ...]:
    try:
        return tuple(
            tuple((float(lon), float(lat)) for lon, lat in hull) for hull in get_all(stored, "outlines", list)
        )
    except TypeError as error:
        raise Damaged("a hull is not a list of corners") from error


def _hole_to_json(hole: Hole) -> dict[str, Any]:
    return {"channels": [hole.first, hole.last], "service": hole.service, "states": list(hole.states)}


def _hole(stored: Any) -> Hole:
    first, last = get_all(stored, "channels", int, length=2)
    return Hole(first, last, get(stored, "service", str), get_all(stored, "states", str))
