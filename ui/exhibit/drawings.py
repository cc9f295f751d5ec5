"""The polar plots and the north arrow, as SVG."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import cycle

import numpy as np

from ...core.pattern import Pattern
from ...core.study.details import Worksheet
from .typography import ACCENT, INK, MUTED, family

_RADIUS = 440
_HALF = 520
# The color and the dashes of each curve of a worksheet, which must differ in a gray copy too.
_CURVES = (("#b3541e", "18,10"), (ACCENT, "none"), ("#00664a", "4,8"))


def polar_plot(pattern: Pattern, rotation_deg: float) -> str:
    """Relative field on true bearings, on a linear scale from 0 at the center to 1 at the rim."""
    # The tabulated azimuths join the whole degrees, so that a peak between two of those keeps its point.
    azimuths_deg = np.union1d(np.arange(360.0), (np.array(pattern.azimuths_deg) + rotation_deg) % 360)
    points = _points(zip(azimuths_deg, pattern.field_at(azimuths_deg, rotation_deg)))
    parts = [
        f'<polygon points="{points}" fill="#dde6f2"/>',
        *_grid(),
        f'<polygon points="{points}" {_pen(ACCENT, "none")}/>',
        *_scale([f"{fifth / 5:.1f}" for fifth in range(1, 6)]),
    ]
    return _svg(f"{-_HALF} {-_HALF} {2 * _HALF} {2 * _HALF}", parts)


def worksheet_plot(worksheet: Worksheet, aspect: float) -> str:
    """A worksheet's `plotted` columns by bearing, on one linear scale, with a key. `aspect` is width over height."""
    keys = [heading.key for heading in worksheet.headings]
    curves = {}
    for key in worksheet.plotted:
        column = keys.index(key)
        figures = ((row[0], row[column]) for row in worksheet.rows)
        curves[worksheet.headings[column].title] = sorted(
            (float(bearing), float(value))
            for bearing, value in figures
            if isinstance(bearing, (int, float)) and isinstance(value, (int, float)) and math.isfinite(value)
        )
    values = [value for curve in curves.values() for _, value in curve]
    low, step = _even_scale(min([0.0, *values]), max([0.0, *values]))
    parts = list(_grid())
    for index, ((title, curve), (color, dashes)) in enumerate(zip(curves.items(), cycle(_CURVES))):
        shares = [(bearing, (value - low) / (5 * step)) for bearing, value in curve]
        parts.append(f'<polygon points="{_points(shares)}" {_pen(color, dashes)}/>')
        for x, y in (_xy(*each) for each in shares if len(shares) <= 36):
            parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="8" fill="{color}"/>')
        y = 60 * index - _RADIUS
        parts.append(f'<path d="M{_HALF + 40},{y}h90" {_pen(color, dashes)}/>')
        parts.append(_text(title, _HALF + 150, y, 32, INK, anchor="start"))
    parts += _scale([f"{low + fifth * step:g}" for fifth in range(1, 6)], size=28)
    return _svg(f"{-_HALF - 150} {-_HALF} {2 * _HALF * aspect:.0f} {2 * _HALF}", parts)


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


def _even_scale(least: float, greatest: float) -> tuple[float, float]:
    """The value at the center, and a round step of which five reach past both ends."""
    decade = 10.0 ** math.floor(math.log10((greatest - least) / 5 or 1))
    steps = (decade * times for times in (1, 2, 2.5, 4, 5, 10, 20))
    step = next(each for each in steps if (math.floor(least / each) + 5) * each >= greatest)
    return math.floor(least / step) * step, step


def _grid() -> Iterator[str]:
    for tenth in range(1, 11):
        yield f'<circle r="{_RADIUS * tenth / 10}" fill="none" {_stroke(tenth % 2 == 0)}/>'
    for azimuth_deg in range(0, 360, 10):
        is_major = azimuth_deg % 30 == 0
        (x1, y1), (x2, y2) = _xy(azimuth_deg, 0 if is_major else 0.2), _xy(azimuth_deg, 1)
        yield f'<path d="M{x1:.1f},{y1:.1f}L{x2:.1f},{y2:.1f}" {_stroke(is_major)}/>'
        if is_major:
            yield _text(f"{azimuth_deg}°", *_xy(azimuth_deg, 1.105), 28, INK)


def _scale(figures: Sequence[str], size: int = 21) -> list[str]:
    """The figures of five rings, from the innermost."""
    return [
        _text(figure, 8, 0.75 * size - _RADIUS * fifth / 5, size, MUTED, anchor="start")
        for fifth, figure in enumerate(figures, 1)
    ]


def _points(curve: Iterable[tuple[float, float]]) -> str:
    return " ".join("{:.1f},{:.1f}".format(*_xy(azimuth_deg, share)) for azimuth_deg, share in curve)


def _xy(azimuth_deg: float, share: float) -> tuple[float, float]:
    angle = math.radians(azimuth_deg)
    return _RADIUS * share * math.sin(angle), -_RADIUS * share * math.cos(angle)


def _pen(color: str, dashes: str) -> str:
    return (
        f'fill="none" stroke="{color}" stroke-width="5" stroke-linejoin="round" stroke-dasharray="{dashes}"'
    )


def _stroke(is_major: bool) -> str:
    return 'stroke="#7d858f" stroke-width="1.2"' if is_major else 'stroke="#b8bec6" stroke-width="0.9"'


def _text(text: str, x: float, y: float, size: int, color: str, anchor: str = "middle") -> str:
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-family="{escape(family())}" font-size="{size}" '
        f'text-anchor="{anchor}" fill="{color}">{escape(text)}</text>'
    )


def _svg(view_box: str, parts: list[str]) -> str:
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view_box}">{"".join(parts)}</svg>'
