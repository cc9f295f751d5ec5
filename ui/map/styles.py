"""How each kind of layer is drawn and labeled."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import (
    QgsColorRampShader,
    QgsGeometryGeneratorSymbolLayer,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRasterLayer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ...core.formats.gis.colors import (
    AMBER,
    BLUE,
    CONTOURS,
    CRIMSON,
    GRAY,
    GREEN,
    INK,
    SHOWINGS,
    SKY,
    WHITE,
    YELLOW,
)
from .backdrop_styles import BACKDROP_STYLES
from .seam import hide_seam
from .symbols import (
    DASH_DOT,
    DASHED,
    DOTTED,
    LONG_DASHED,
    Labels,
    LegendEntry,
    area,
    avoided,
    beads,
    color,
    draw_as,
    hatch,
    labeling,
    leader,
    line,
    marker,
    outline_label,
    plate_label,
    point_label,
    ramp_renderer,
    renderer,
    ring,
    stroke,
    tint,
)

_ZONE = "#6a4c93"
_RING_MM, _MOST_PLATES = 8.5, 3
# From a site to the station that is too close, unless 180° lies between them.
_LINK = "if(abs(to_lon - $x) < 180, make_line($geometry, make_point(to_lon, to_lat)), NULL)"
_AREA_AND_PEOPLE = (
    "concat(label, '\\n', if(area_km2 < 0.01, 'under 0.01', "
    "format_number(area_km2, if(area_km2 < 1, 2, if(area_km2 < 100, 1, 0)))), ' km²', "
    "', ' || format_number(population, 0) || if(population = 1, ' person', ' people'))"
)

# Of the protected contour; an interfering one is thinner.
_CONTOUR_WIDTHS = {"proposal": 0.8, "neighbor": 0.6, "licensed": 0.45}
# Verdict, its words, and the colors of a fill and of a line or text.
_VERDICTS = (
    ("fail", "fails", CRIMSON, CRIMSON),
    ("review", "needs review", AMBER, "#9a6700"),
    ("pass", "passes", GRAY, GRAY),
)
# The top of each band in kW, in viridis from light to dark. 6, 25 and 50 kW are class limits.
_POWER_BANDS = (
    (0.1, "Up to 0.1 kW", "#fde725"),
    (1.0, "0.1 to 1 kW", "#a0da39"),
    (6.0, "1 to 6 kW", "#4ac16d"),
    (25.0, "6 to 25 kW", "#1f978b"),
    (50.0, "25 to 50 kW", "#31688e"),
    (float("inf"), "Over 50 kW", "#443983"),
)


def apply_style(layer: QgsMapLayer, kind: str) -> None:
    """`kind` is the name of a layer of `study_features`, whose fields it must have, or another listed below."""
    _STYLES[kind](layer)
    if isinstance(layer, QgsVectorLayer):
        hide_seam(layer)
        layer.setLabelsEnabled(layer.labeling() is not None)
        if layer.fields().indexOf("label") >= 0:
            layer.setDisplayExpression('"label"')
    layer.triggerRepaint()


def _contours(layer: QgsVectorLayer) -> None:
    rules, labels = [], []
    for (role, kind), name in CONTOURS.items():
        condition = f"role = '{role}' AND kind = '{kind}'"
        width = _CONTOUR_WIDTHS[role]
        edge = stroke(name, width) if kind == "protected" else stroke(name, 0.75 * width, DASHED)
        if role == "neighbor":
            # The worse a neighbor's verdict, the more it stands out.
            thinner = f"if(verdict = 'pass', 0.5, if(verdict = 'review', 0.7, 1)) * {edge.width()}"
            edge.setDataDefinedProperty(
                QgsSymbolLayer.Property.PropertyStrokeWidth, QgsProperty.fromExpression(thinner)
            )
        served = [tint(name, 0.08 if role == "proposal" else 0.04)] if name in (BLUE, GREEN) else []
        rules.append(LegendEntry(f"{role.capitalize()}, {kind}", condition, area(*served, edge)))
        priority = {"proposal": 9, "neighbor": 8, "licensed": 5}[role]
        # Each of these runs beside one of the proposal's, whose label serves for both.
        if (role, kind) != ("licensed", "interfering"):
            labels.append(Labels(outline_label(name, 8, priority, bold=role == "proposal"), condition))
    layer.setRenderer(
        renderer(rules, overlay=LegendEntry("Estimated contour", '"estimated" = 1', area(beads(GRAY))))
    )
    layer.setLabeling(labeling(*labels))


def _overlaps(layer: QgsVectorLayer) -> None:
    rules = [
        LegendEntry("Overlap gained", "kind = 'gained'", area(hatch("#000000", 45), stroke("#000000", 0.3))),
        LegendEntry(
            "Overlap lost", "kind = 'lost'", area(tint(SKY, 0.7), hatch(BLUE, 135), stroke(BLUE, 0.3))
        ),
    ]
    for verdict, words, fill, _ in _VERDICTS:
        condition = f"kind = 'overlap' AND verdict = '{verdict}'"
        # A wide edge gives a sliver some body at any scale.
        rules.append(
            LegendEntry(
                f"Overlap, {words}",
                condition,
                area(tint(fill), stroke(fill, 0.3 if verdict == "pass" else 1.6)),
            )
        )
    layer.setRenderer(renderer(rules))
    # The layer fades as a whole, so that stacked overlaps show the worst one's color and not a blend.
    layer.setOpacity(0.42)


def _conflicts(layer: QgsVectorLayer) -> None:
    """A ring keeps its size at any scale, and is hollow, so it hides nothing of what it marks."""
    entries, labels = [], []
    for verdict, words, fill, text in (
        ("fail", "fails", CRIMSON, WHITE),
        ("review", "needs review", AMBER, INK),
    ):
        condition = f"verdict = '{verdict}'"
        link = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": _LINK, "SymbolType": "Line"})
        link.setSubSymbol(line(stroke(fill, 0.7)))
        pointer = QgsMarkerSymbol()
        pointer.changeSymbolLayer(0, link)
        entries += [
            LegendEntry(f"Where it {words}", condition, ring(fill, _RING_MM)),
            LegendEntry(f"Too close, {words}", f"{condition} AND to_lon IS NOT NULL", pointer),
        ]
        plate = plate_label(text, fill, gap=_RING_MM / 2 + 2.5)
        plate.dataDefinedProperties().setProperty(
            QgsPalLayerSettings.Property.AlwaysShow, QgsProperty.fromExpression("rank = 1")
        )
        plate.dataDefinedProperties().setProperty(
            QgsPalLayerSettings.Property.Show, QgsProperty.fromExpression(f"rank <= {_MOST_PLATES}")
        )
        labels.append(Labels(plate, condition))
    layer.setRenderer(renderer(entries))
    layer.setLabeling(labeling(*labels))


def _ranges(layer: QgsVectorLayer) -> None:
    """A band takes its contour's color. It is strong only where the doubt decides something."""
    entries = []
    for (role, kind), name in CONTOURS.items():
        if role != "licensed":
            symbol = area(tint(name, 0.11), stroke(name, 0.2, opacity=0.7))
            fading = QgsProperty.fromExpression("if(verdict = 'review', 100, 40)")
            symbol.setDataDefinedProperty(QgsSymbol.Property.PropertyOpacity, fading)
            entries.append(
                LegendEntry(f"Range: {role}, {kind}", f"role = '{role}' AND kind = '{kind}'", symbol)
            )
    layer.setRenderer(renderer(entries))


def _showings(layer: QgsVectorLayer) -> None:
    """The areas that findings bring with them, by role. A filled one is labeled with its area and its people."""
    violet, gained, lost = (SHOWINGS[kind] for kind in ("interference", "gained", "lost"))
    filled = {
        "interference": ("Interference area", violet, area(tint(violet, 0.22), stroke(violet, 0.45))),
        "gained": ("Service gained", BLUE, area(tint(gained, 0.4))),
        "lost": ("Service lost", lost, area(tint(lost, 0.08), hatch(GRAY, 135))),
    }
    entries, labels = [], []
    for kind, (words, ink, symbol) in filled.items():
        entries.append(LegendEntry(words, f"kind = '{kind}'", symbol))
        label = point_label(ink, 8, 9, gap=1)
        label.placement = QgsPalLayerSettings.Placement.Horizontal
        outside = QgsProperty.fromValue(True)
        label.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.PolygonLabelOutside, outside)
        label.setCallout(leader(ink, 0.25))  # the label of a thin area lies beside it, and often over another
        label.multilineAlign = QgsPalLayerSettings.MultiLineAlign.MultiCenter
        label.fieldName, label.isExpression = _AREA_AND_PEOPLE, True
        labels.append(Labels(label, f"kind = '{kind}'"))
    for kind, dashes in (("protected", LONG_DASHED), ("interfering", DOTTED)):
        symbol = area(stroke(SHOWINGS[kind], 0.5, dashes))
        entries.append(LegendEntry(f"{kind.capitalize()}, other rule", f"kind = '{kind}'", symbol))
        labels.append(Labels(outline_label(SHOWINGS[kind], 8, 7), f"kind = '{kind}'"))
    layer.setRenderer(renderer(entries))
    layer.setLabeling(labeling(*labels))


def _site_minor(layer: QgsVectorLayer) -> None:
    draw_as(layer, stroke(WHITE, 1.3), stroke(BLUE, 0.6, DASHED))
    label = point_label(BLUE, 8, 7)
    label.placement = QgsPalLayerSettings.Placement.Horizontal  # text cannot follow an edge of steps
    layer.setLabeling(labeling(Labels(label)))


def _sites(layer: QgsVectorLayer) -> None:
    proposal, licensed, neighbor = (f"role = '{role}'" for role in ("proposal", "licensed", "neighbor"))
    rules = [
        LegendEntry("Proposed site", proposal, marker("star", 5.5, BLUE)),
        LegendEntry("Licensed site", licensed, marker("star", 4.2, WHITE, GRAY)),
        LegendEntry("Primary station", "role = 'primary'", marker("pentagon", 3.8, WHITE, BLUE, 0.6)),
    ]
    for verdict, words, *_ in _VERDICTS:
        rules.append(
            LegendEntry(
                f"Neighbor, {words}", f"{neighbor} AND verdict = '{verdict}'", _verdict_marker(verdict)
            )
        )
    layer.setRenderer(renderer(rules))
    named = point_label(INK, 8.5, 10, bold=True, gap=2)
    named.fieldName, named.isExpression = 'concat("label", \' · \', "freq_mhz")', True
    primary = point_label(BLUE, 8.5, 10, bold=True, gap=2.4)
    primary.fieldName, primary.isExpression = "concat(label, ' · ', freq_mhz, ' (primary)')", True
    labels = [
        Labels(avoided(primary), "role = 'primary'"),
        Labels(avoided(point_label(BLUE, 9.5, 10, bold=True, gap=2.6)), proposal),
        Labels(avoided(point_label(GRAY, 8, 6, gap=2.2)), licensed),
        Labels(avoided(named), neighbor),
    ]
    layer.setLabeling(labeling(*labels))


def _separations(layer: QgsVectorLayer) -> None:
    rules, labels = [], []
    for verdict, words, _, edge in _VERDICTS:
        condition = f"verdict = '{verdict}'"
        width = 0.35 if verdict == "pass" else 0.55
        rules.append(LegendEntry(f"Separation, {words}", condition, area(stroke(edge, width, DASH_DOT))))
        labels.append(Labels(outline_label(edge, 8, 7), condition))
    layer.setRenderer(renderer(rules))
    layer.setLabeling(labeling(*labels))


def _by_verdict(layer: QgsVectorLayer, other: LegendEntry) -> None:
    rules = [
        LegendEntry(words.capitalize(), f"verdict = '{verdict}'", _verdict_marker(verdict))
        for verdict, words, *_ in _VERDICTS
    ]
    layer.setRenderer(renderer([*rules, other]))


def _verdict_marker(verdict: str) -> QgsSymbol:
    shapes = {"fail": ("triangle", 3.8, CRIMSON), "review": ("diamond", 3.6, AMBER)}
    return marker(*shapes.get(verdict, ("circle", 2.6, GREEN)))


def _findings(layer: QgsVectorLayer) -> None:
    _by_verdict(
        layer, LegendEntry("Not checked", "verdict = 'not checked'", marker("circle", 3, WHITE, GRAY))
    )


def _towers(layer: QgsVectorLayer) -> None:
    """A batch study's points, which have the fields `verdict` and `max_erp_kw`."""
    _by_verdict(layer, LegendEntry("Not studied", "verdict = 'error'", marker("circle", 3, WHITE, GRAY)))
    label = point_label(INK, 8, 8, gap=2)
    label.fieldName = "if(max_erp_kw = 0, 'nothing fits', max_erp_kw || ' kW')"
    label.isExpression = True
    layer.setLabeling(labeling(Labels(label)))


def _community(layer: QgsVectorLayer) -> None:
    draw_as(layer, tint(INK, 0.1), stroke(INK, 0.35, DOTTED))
    label = point_label(INK, 8.5, 7, gap=3)
    label.placement = QgsPalLayerSettings.Placement.AroundPoint  # of the centroid
    layer.setLabeling(labeling(Labels(label)))


def _stations(layer: QgsVectorLayer) -> None:
    full = "service = 'FM'"
    reserved, commercial = f'{full} AND "channel" <= 220', f'{full} AND "channel" > 220'
    translator = "service = 'FX' AND \"channel\" <= 220"
    other = f"service <> 'FM' AND NOT ({translator})"
    rules = [
        LegendEntry("Reserved band", reserved, marker("circle", 1.6, "#56616d", WHITE, 0.15)),
        LegendEntry(
            "Reserved-band translator", translator, marker("square", 1.4, "#56616d", WHITE, 0.15), 3e6
        ),
        LegendEntry("Commercial band", commercial, marker("circle", 1.3, "#a9b0b8", WHITE, 0.15), 3e6),
        LegendEntry("Other services", other, marker("square", 1.1, WHITE, "#8d959e", 0.2), 7.5e5),
    ]
    layer.setRenderer(renderer(rules))
    labels = [
        Labels(point_label("#56616d", 7, 3, gap=1), reserved, max_scale=8e5),
        Labels(point_label("#56616d", 6.5, 2, gap=1), translator, max_scale=8e5),
        Labels(point_label("#7d858e", 7, 2, gap=1), commercial, max_scale=2.5e5),
        Labels(point_label("#7d858e", 6.5, 1, gap=1), other, max_scale=1e5),
    ]
    layer.setLabeling(labeling(*labels))
    layer.setMapTipTemplate(f"<b>{_escaped('label')}</b><br>{_escaped('details')}")


def _escaped(field: str) -> str:
    """A map tip is HTML, and a call sign is not."""
    return f"[% replace(replace(\"{field}\", '&', '&amp;'), '<', '&lt;') %]"


def _zones(layer: QgsVectorLayer) -> None:
    """Zone II is all the rest, and is left plain."""
    drawn, symbol = "label <> 'Zone II'", area(tint(_ZONE, 0.04), stroke(_ZONE, 0.4, DOTTED))
    layer.setRenderer(renderer([LegendEntry("Zones I and I-A", drawn, symbol)]))
    layer.setLabeling(labeling(Labels(outline_label(_ZONE, 8, 4, repeat=160), drawn)))


def _border_zones(layer: QgsVectorLayer) -> None:
    draw_as(layer, tint(AMBER, 0.045), stroke("#b98a2f", 0.4))
    layer.setLabeling(labeling(Labels(outline_label("#8f6a20", 8, 4, repeat=160))))


def _site_grid(layer: QgsRasterLayer) -> None:
    items = [QgsColorRampShader.ColorRampItem(0, color(GRAY, 0.25), "Nothing fits")]
    # A 32-bit cell that holds a band's top, such as 0.1, is a hair above it.
    items += [
        QgsColorRampShader.ColorRampItem(top_kw * (1 + 1e-6), color(name), title)
        for top_kw, title, name in _POWER_BANDS
    ]
    drawn = ramp_renderer(layer, items, QgsColorRampShader.Type.Discrete)
    drawn.setOpacity(0.6)
    layer.setRenderer(drawn)


def _site_outline(layer: QgsVectorLayer) -> None:
    """A shadow on the inner side tells an island from a hole."""
    shadow = stroke(INK, 2.2, opacity=0.25)
    shadow.setDrawInsidePolygon(True)
    draw_as(layer, shadow, stroke(INK, 0.4))


_STYLES: dict[str, Callable[[QgsMapLayer], None]] = {
    "contours": _contours,
    "overlaps": _overlaps,
    "conflicts": _conflicts,
    "ranges": _ranges,
    "showings": _showings,
    "site_minor": _site_minor,
    "sites": _sites,
    "separations": _separations,
    "findings": _findings,
    "community": _community,
    "towers": _towers,
    "highlight": lambda layer: draw_as(layer, stroke(YELLOW, 2.8, opacity=0.8)),
    "stations": _stations,
    "zones": _zones,
    "border_zones": _border_zones,
    "site_grid": _site_grid,
    "site_outline": _site_outline,
    "site_waiver": lambda layer: draw_as(layer, hatch(AMBER, 135, spacing=1.8), stroke(AMBER, 0.4)),
    "site_estimates": lambda layer: draw_as(layer, hatch(GRAY, 45, spacing=2.6)),
    **BACKDROP_STYLES,
}
