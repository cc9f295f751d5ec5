"""What the exhibit makes of a finding's details, of ranges and marks, and of a translator."""

import base64
import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from qgis.core import QgsLayoutItemMap, QgsProject, QgsRasterLayer

from nce_contours.core.data.demo import DEMO_SITES, demo_inputs
from nce_contours.core.engine import run_study
from nce_contours.core.formats.gis.gis_geometry import circle_lonlat, ring_wkb
from nce_contours.core.formats.tables import worksheet_table
from nce_contours.core.proposal import Proposal
from nce_contours.core.study.details import Details, Drawing, Heading, Role, Worksheet
from nce_contours.core.study.findings import Agreement, DetailedFinding, Verdict
from nce_contours.ui.exhibit import build_layout, export_pdf, write_exhibit
from nce_contours.ui.exhibit.drawings import worksheet_plot
from support import synthetic
from support.pdf_pages import has_row, pages_of, prose_of

pytestmark = pytest.mark.usefixtures("qgis_application")
SITE = DEMO_SITES["Colorado"]
SHEET = Worksheet(
    "glow",
    "Glow by bearing",
    (Heading("bearing_deg", "Bearing (°)"), Heading("glow_w", "Glow <&> (W)", 1), Heading("ok", "Allowed")),
    ((0, 100.0, True), (90, 50.0, True), (180, 25.0, False), (270, 75.0, True), (300, None, None)),
    plotted=("glow_w",),
)


def circle(role, label, radius_km, population=None):
    wkb = ring_wkb(circle_lonlat(SITE.lat, SITE.lon, radius_km))
    return Drawing(role, label, wkb, math.pi * radius_km**2, population)


def corners(svg):
    """Those of the first curve, as distances east and north of the center, where the rim is 1."""
    root = ElementTree.fromstring(svg)
    rim = max(float(each.get("r")) for each in root.findall("{*}circle"))
    points = [pair.split(",") for pair in root.find("{*}polygon").get("points").split()]
    return np.array(points, float) * (1, -1) / rim


@pytest.fixture(scope="module")
def made_up(qgis_application, tmp_path_factory):
    """The demo, with findings of a rule that the exhibit cannot know."""
    study = run_study(SITE.changed(erp_kw=0.1), replace(demo_inputs(), margin_km=0.3))
    drawings = (circle(Role.PROTECTED, "Glow limit", 40), circle(Role.INTERFERENCE, "Glow zone", 0.2, 1234))
    details = Details(drawings=drawings, worksheets=(SHEET,), notes=("Glow was taken as even.",))
    glow = DetailedFinding("73.999", "Glow", Verdict.REVIEW, "It may glow.", details)
    hum = DetailedFinding("73.998", "Hum", Verdict.PASS, "No hum.", Details(notes=("Hum was not heard.",)))
    agreement = Agreement(study.overlaps[0].station, 0.12, 0.34, 0.5, agrees=True, is_used=False)
    study = replace(
        study, checks=(glow, replace(glow, message="It may gleam."), hum), agreements=(agreement,)
    )
    project, path = QgsProject(), tmp_path_factory.mktemp("made_up") / "exhibit.pdf"
    layout = build_layout(study, project)
    export_pdf(layout, path)
    yield study, layout, path
    project.clear()


def test_the_answer_comes_before_the_doubt(made_up):
    study, _, path = made_up
    assert f"{study.answer} In doubt: It may glow. (And 1 more.)" in prose_of(path)


def test_any_findings_notes_areas_and_worksheets_are_printed_once(made_up):
    *_, path = made_up
    text, prose = "\n".join(pages_of(path)), prose_of(path)
    assert "No hum. Hum was not heard." in prose and "Glow was taken as even." in prose
    assert "Review, §73.999. It may glow." in prose and "Review, §73.999. It may gleam." in prose
    assert text.count("Glow zone 0.13 km² 1,234") == text.count("Glow by bearing") == 1
    assert all(has_row(text, row.texts) for row in worksheet_table(SHEET).rows)


def test_a_small_area_is_mapped_close_up_with_the_rest_on_a_locator(made_up):
    _, layout, _ = made_up
    close_up, locator = layout.itemById("Figure 3"), layout.itemById("Figure 3, locator")
    assert 400 < close_up.extent().height() < 1000
    assert locator.extent().height() > 80_000
    assert "Showings" in [layer.name() for layer in close_up.layers()]


def test_the_maps_have_the_backdrop_and_relief_that_covers_them(made_up):
    _, layout, _ = made_up
    for name in ("Figure 1", "Figure 2"):
        item = layout.itemById(name)
        assert isinstance(item, QgsLayoutItemMap)
        assert {"Towns", "County line", "State line"} <= {layer.name() for layer in item.layers()}
        (relief,) = (layer for layer in item.layers() if isinstance(layer, QgsRasterLayer))
        settings = item.mapSettings(item.extent(), item.rect().size(), 96, True)
        assert relief.extent().contains(settings.outputExtentToLayerExtent(relief, item.extent()))
    (roads,) = (layer for layer in item.layers() if layer.name() == "Main road (schematic)")
    assert roads.isInScaleRange(500_000) and not roads.isInScaleRange(50_000)


def test_the_margin_the_agreement_and_the_columns_read_are_stated(made_up):
    study, _, path = made_up
    prose = prose_of(path)
    assert "The maximum ERP keeps 0.3 km between contours" in prose
    assert re.search(rf"{study.agreements[0].station.name} \d+ 0.12 0.34 0.5 agrees", "".join(pages_of(path)))
    (source,) = study.inputs.stations.sources
    assert source.notes and all(note in prose for note in source.notes)


def test_a_plot_puts_each_figure_on_its_bearing(made_up):
    _, layout, _ = made_up
    svg = base64.b64decode(layout.itemById("Glow by bearing, plot").picturePath().removeprefix("base64:"))
    assert corners(svg) == pytest.approx(np.array([(0, 1), (0.5, 0), (0, -0.25), (-0.75, 0)]), abs=0.001)


@pytest.mark.parametrize(
    "values", [(0, 0, 0), (-31, -4, 12.5), (1e-4, 3e-4, 2e-4), (250, math.inf, 92), (-9, -9, -9)]
)
def test_a_plot_holds_any_figures_within_its_rim(values):
    rows = tuple((bearing, value, True) for bearing, value in zip((0, 120, 240), values))
    assert np.hypot(*corners(worksheet_plot(replace(SHEET, rows=rows), 2)).T).max() <= 1.001


def test_a_range_and_an_existing_overlap_are_marked_in_their_rows(tmp_path):
    own = synthetic.station(synthetic.KANSAS, call="KOWN", horizontal_erp_kw=0.5, vertical_erp_kw=6.0)
    old = synthetic.station(synthetic.away(30), channel=212, call="KOLD")
    unknown = synthetic.station(synthetic.away(128, 270), call="KDIR", directional=True)
    study = synthetic.study(Proposal.of_station(own), own, old, unknown)
    write_exhibit(study, tmp_path / "ranges.pdf")
    text = "\n".join(pages_of(tmp_path / "ranges.pdf"))
    assert re.search(r"Pass, existing KOLD 212", text)
    assert re.search(r"Horizontal ERP\s+0.500 kW", text)
    assert "KOWN, Channel 210A" in text and "Proposed change" not in text
    ranged = [each for each in study.overlaps if each.clearance_range_km[0] < each.clearance_range_km[1]]
    assert ranged
    for overlap in ranged:
        assert re.search("KDIR † .* {:.2f} {:.2f}".format(*overlap.clearance_range_km), text)
    assert "fails only if even the least ones fail" in prose_of(tmp_path / "ranges.pdf")


def test_a_translator_has_its_own_title_rules_and_primary(tmp_path):
    inputs = demo_inputs()
    primary = next(station for station in inputs.stations.stations if station.call == "DEMO-A")
    write_exhibit(run_study(DEMO_SITES["Translator"].changed(primary=primary), inputs), tmp_path / "fx.pdf")
    cover, *rest = pages_of(tmp_path / "fx.pdf")
    text = "".join(rest)
    assert "translator study, 47 CFR Part 74" in cover and "Primary station DEMO-A" in cover
    assert "Proposed new translator, Channel 209 (89.7 MHz)" in cover
    assert (
        "Contour overlap (§74.1204)" in text
        and "Ratio showing for" in text
        and "Maximum ERP by radial" in text
    )
    assert not re.search(r"73\.50\d|Part 73|Class|Zone I|received", cover + text)
