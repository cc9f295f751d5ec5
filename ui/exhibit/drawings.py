"""The polar plot and the north arrow, as SVG."""

from __future__ import annotations

import math
from html import escape

import numpy as np

from ...core.pattern import Pattern
from .typography import ACCENT, INK, MUTED, family

_RADIUS = 440
_HALF = 520


def polar_plot(pattern: Pattern, rotation_deg: float) -> str:
    """Relative field on true bearings, on a linear scale from 0 at the center to 1 at the rim."""
    # The tabulated azimuths join the whole degrees, so that a peak between two of those keeps its point.
    azimuths_deg = np.union1d(np.arange(360.0), (np.array(pattern.azimuths_deg) + rotation_deg) % 360)
    fields = pattern.field_at(azimuths_deg, rotation_deg)
    points = " ".join("{:.1f},{:.1f}".format(*_xy(*each)) for each in zip(azimuths_deg, fields))
    parts = [f'<polygon points="{points}" fill="#dde6f2"/>']
    for tenth in range(1, 11):
        parts.append(f'<circle r="{_RADIUS * tenth / 10}" fill="none" {_stroke(tenth % 5 == 0)}/>')
    for azimuth_deg in range(0, 360, 10):
        is_major = azimuth_deg % 30 == 0
        (x1, y1), (x2, y2) = _xy(azimuth_deg, 0 if is_major else 0.2), _xy(azimuth_deg, 1)
        parts.append(f'<path d="M{x1:.1f},{y1:.1f}L{x2:.1f},{y2:.1f}" {_stroke(is_major)}/>')
        if is_major:
            parts.append(_text(f"{azimuth_deg}°", *_xy(azimuth_deg, 1.095), 26, INK))
    parts.append(
        f'<polygon points="{points}" fill="none" stroke="{ACCENT}" stroke-width="5" stroke-linejoin="round"/>'
    )
    parts.extend(_text(f"{fifth / 5:.1f}", 21, 15 - _RADIUS * fifth / 5, 21, MUTED) for fifth in range(1, 6))
    return _svg(f"{-_HALF} {-_HALF} {2 * _HALF} {2 * _HALF}", parts)


def north_arrow() -> str:
    """An arrow and an N in a circle."""
    return _svg(
        "-50 -50 100 100",
        [
            f'<circle r="48" fill="#ffffff" stroke="{MUTED}" stroke-width="1.5"/>',
            f'<path d="M0,-14L14,38L0,27L-14,38Z" fill="#ffffff" stroke="{INK}" stroke-width="2.5"/>',
            f'<path d="M0,-14L0,27L-14,38Z" fill="{INK}"/>',
            f'<path d="M-8,-21V-40L8,-21V-40" fill="none" stroke="{INK}" stroke-width="3.5" stroke-linejoin="bevel"/>',
        ],
    )


def _xy(azimuth_deg: float, field: float) -> tuple[float, float]:
    angle = math.radians(azimuth_deg)
    return _RADIUS * field * math.sin(angle), -_RADIUS * field * math.cos(angle)


def _stroke(is_major: bool) -> str:
    return 'stroke="#7d858f" stroke-width="1.4"' if is_major else 'stroke="#b8bec6" stroke-width="0.9"'


def _text(text: str, x: float, y: float, size: int, color: str) -> str:
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-family="{escape(family())}" font-size="{size}" '
        f'text-anchor="middle" fill="{color}">{text}</text>'
    )


def _svg(view_box: str, parts: list[str]) -> str:
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view_box}">{"".join(parts)}</svg>'
