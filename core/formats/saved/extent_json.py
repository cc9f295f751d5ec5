"""A list's extent as a JSON value."""

from __future__ import annotations

from typing import Any

from ...station_set import Extent
from .saved_values import Damaged, get, get_all


def extent_to_json(extent: Extent | None) -> dict[str, Any] | None:
    """None stays None."""
    if extent is None:
        return None
    return {
        "outlines": [[list(corner) for corner in hull] for hull in extent.hulls],
        "state_counts": dict(extent.state_counts),
        "services": list(extent.services),
        "statuses": list(extent.statuses),
        "empty_channels": list(extent.empty_channels),
        "state_channels": {state: [first, last] for state, first, last in extent.state_channels},
    }


def extent_from_json(stored: Any) -> Extent | None:
    """The reverse of `extent_to_json`."""
    if stored is None:
        return None
    counts = get(stored, "state_counts", dict)
    spans = get({"state_channels": {}, **stored}, "state_channels", dict)
    try:
        hulls = tuple(
            tuple((float(lon), float(lat)) for lon, lat in hull) for hull in get_all(stored, "outlines", list)
        )
    except TypeError as error:
        raise Damaged("a hull is not a list of corners") from error
    return Extent(
        hulls=hulls,
        state_counts=tuple((state, get(counts, state, int)) for state in sorted(counts)),
        services=get_all(stored, "services", str),
        statuses=get_all(stored, "statuses", str),
        empty_channels=get_all(stored, "empty_channels", int),
        state_channels=tuple((state, *get_all(spans, state, int, length=2)) for state in sorted(spans)),
    )
