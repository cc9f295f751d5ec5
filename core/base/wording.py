"""Figures as they read in a sentence."""

from __future__ import annotations

from collections.abc import Sequence


def power_text(erp_kw: float) -> str:
    """Such as "6 kW" or "250 W"."""
    return f"{erp_kw:.4g} kW" if erp_kw >= 1 else f"{erp_kw * 1000:.4g} W"


def gap_text(gap_km: float) -> str:
    """Such as "3.2 km" or "260 m"."""
    if gap_km >= 0.9995:
        return f"{gap_km:.1f} km"
    return f"{gap_km * 1000:.0f} m" if gap_km >= 0.001 else "under 1 m"


def area_text(area_km2: float) -> str:
    """With more decimals for a smaller area."""
    if area_km2 >= 100 or not area_km2:
        return f"{area_km2:,.0f} km²"
    if area_km2 >= 1:
        return f"{area_km2:.1f} km²"
    return f"{area_km2:.2f} km²" if area_km2 >= 0.01 else "under 0.01 km²"


def listed(items: Sequence[str], most: int = 5) -> str:
    """Such as "A, B and C", or "A, B and 4 more"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, noun: str) -> str:
    """Such as "1 record" or "1,200 records"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def people_text(count: int) -> str:
    """Such as "1 person" or "1,200 people"."""
    return "1 person" if count == 1 else f"{count:,} people"
