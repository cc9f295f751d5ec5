"""Figures as they read in a sentence."""

from __future__ import annotations

from collections.abc import Sequence


def power_text(erp_kw: float) -> str:
    return f"{erp_kw:.4g} kW" if erp_kw >= 1 else f"{erp_kw * 1000:.4g} W"


def gap_text(gap_km: float) -> str:
    return (
        f"{gap_km:.1f} km"
        if gap_km >= 0.9995
        else f"{gap_km * 1000:.0f} m"
        if gap_km >= 0.001
        else "under 1 m"
    )


def area_text(area_km2: float) -> str:
    if 0 < area_km2 < 0.01:
        return "under 0.01 km²"
    return (
        f"{area_km2:,.0f} km²"
        if area_km2 >= 100 or not area_km2
        else f"{area_km2:.{1 + (area_km2 < 1)}f} km²"
    )


def listed(items: Sequence[str], most: int = 5) -> str:
    """ "A, B and C", or "A, B and 4 more"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
