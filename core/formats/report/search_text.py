"""The answers of the searches, and a lone contour, as text for a terminal."""

from __future__ import annotations

from collections.abc import Sequence

from .... import __version__
from ...base.channels import frequency_mhz
from ...base.wording import area_text, counted, power_text
from ...contours.contour import Contour
from ...inputs import Inputs
from ...search.results import Design, OpenChannel, SiteGrid
from .marks import change_mark
from .site_summary import SiteSummary
from .study_text import inputs_text
from .text_layout import paragraphs, sections, starred, table, wrapped


def contour_text(contour: Contour) -> str:
    """A contour's height, power and distance on each degree."""
    radials = enumerate(zip(contour.haats_m, contour.erps_kw, contour.distances_km))
    rows = [
        {
            "azimuth": azimuth_deg,
            "HAAT m": f"{haat_m:.1f}",
            "ERP kW": f"{erp_kw:.4g}",
            "km": f"{distance_km:.2f}",
        }
        for azimuth_deg, (haat_m, erp_kw, distance_km) in radials
    ]
    title = f"{contour.label} {contour.curve.value}, {area_text(contour.area_km2)}"
    footer = f"Terrain: {contour.terrain_source or 'none'}. NCE Contours {__version__}."
    return sections(table(title, rows), _caveat(contour.estimate, "An estimate"), footer)


def channels_text(channels: Sequence[OpenChannel], inputs: Inputs, has_class: bool = True) -> str:
    """The maximum power on each channel, and what is in doubt about it. A translator has no class to show."""
    channels_by_doubt: dict[str, list[int]] = {}
    for each in channels:
        for doubt in each.max_power.doubts:
            channels_by_doubt.setdefault(doubt, []).append(each.channel)
    doubts = (
        f"{'All' if len(numbers) == len(channels) else _runs_text(numbers)}: {doubt}."
        for doubt, numbers in channels_by_doubt.items()
    )
    rows = [_channel_row(each, has_class) for each in channels]
    return sections(table("Open channels", rows), paragraphs("In doubt", doubts), inputs_text(inputs))


def _runs_text(channels: Sequence[int]) -> str:
    """Such as "201-206, 214"."""
    firsts = [each for each in channels if each - 1 not in channels]
    lasts = [each for each in channels if each + 1 not in channels]
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in zip(firsts, lasts))


def _channel_row(each: OpenChannel, has_class: bool) -> dict[str, object]:
    power = each.max_power
    return {
        "ch": each.channel,
        "MHz": frequency_mhz(each.channel),
        "max kW": starred(f"{power.erp_kw:g}", power.estimate),
        "kW with a waiver": f"{power.waiver_erp_kw:g}" if power.waiver_erp_kw else "",
        "class": power.station_class if has_class and power.erp_kw else "",
        "verdict": each.verdict.value,
        "change": change_mark(each.is_minor),
        "limited by": power.limited_by,
        "land km²": f"{each.land_area_km2:,.0f}" if power.erp_kw else "",
        "people": f"{each.population:,}" if power.erp_kw and each.population is not None else "",
    }


def design_text(design: Design, inputs: Inputs) -> str:
    """A designed pattern, or why there is none."""
    pattern = design.pattern
    points = () if pattern is None else zip(pattern.azimuths_deg, pattern.relative_fields)
    rows = [
        {"azimuth": f"{azimuth_deg:g}", "field": f"{field:.3f}", "ERP kW": f"{design.erp_kw * field**2:.4g}"}
        for azimuth_deg, field in points
    ]
    return sections(
        wrapped(design.reason), _caveat(design.estimate), table("Pattern", rows), inputs_text(inputs)
    )


def sites_text(grid: SiteGrid, inputs: Inputs) -> str:
    """How many places take the wanted power, and the best of them."""
    summary = SiteSummary.of(grid)
    text = (
        f"{power_text(grid.wanted_erp_kw)} at {grid.agl_m:.0f} m above ground fits on channel {grid.channel} at "
        f"{summary.places_that_fit:,} of {counted(summary.places, 'place')}."
    )
    if summary.minor_places_that_fit is not None and summary.places_that_fit:
        text += f" At {summary.minor_places_that_fit:,} of those, the move can be a minor change."
    if summary.places_with_waiver:
        text += f" With a waiver it would fit at {summary.places_with_waiver:,} more."
    if summary.erp_kw:
        change = "" if summary.is_minor is None else f" (a {change_mark(summary.is_minor)} change)"
        text += f" The most is {power_text(summary.erp_kw)}, at {summary.lat:.5f}, {summary.lon:.5f}{change}."
    else:
        text += f" {grid.reason}"
    return sections(wrapped(text), _caveat(grid.estimate), inputs_text(inputs))


def _caveat(estimate: str, heading: str = "In doubt") -> str:
    return wrapped(f"{heading}: {estimate}.") if estimate else ""
