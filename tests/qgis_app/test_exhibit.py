import re
from dataclasses import replace
from itertools import combinations

import pytest
from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsPrintLayout,
    QgsProject,
)

from nce_contours import __version__
from nce_contours.core.data.demo import DEMO_SITES, demo_inputs
from nce_contours.core.engine import run_study
from nce_contours.core.errors import FileError
from nce_contours.core.formats.tables import pattern_table, radial_table, staff_check_table
from nce_contours.core.geography.geodesy import bearing_and_distance
from nce_contours.core.inputs import Inputs
from nce_contours.core.pattern import Pattern
from nce_contours.core.progress import SILENT
from nce_contours.core.proposal import Proposal
from nce_contours.core.station_set import StationSet
from nce_contours.ui.exhibit import build_layout, export_pdf, write_exhibit
from nce_contours.ui.exhibit.document import Document
from nce_contours.ui.exhibit.map_views import tight_pairs
from nce_contours.ui.exhibit.ruled_table import Entry, RuledTable, add_table
from nce_contours.ui.exhibit.steps import run_steps
from support.pdf_pages import has_row, pages_of
from support.programs import run
from support.vector_layers import records

pytestmark = pytest.mark.usefixtures("qgis_application")
SITE = DEMO_SITES["Colorado"]
CARDIOID = Pattern.from_points([(0, 1.0), (90, 0.7), (180, 0.3), (270, 0.7)])


def items(layout, kind):
    return [item for item in layout.items() if isinstance(item, kind)]


@pytest.fixture(scope="module")
def study():
    return run_study(SITE.changed(pattern=CARDIOID, rotation_deg=135), demo_inputs())


@pytest.fixture(scope="module")
def exhibit(qgis_application, study, tmp_path_factory):
    project, path = QgsProject(), tmp_path_factory.mktemp("exhibit") / "exhibit.pdf"
    layout = build_layout(study, project)
    export_pdf(layout, path)
    yield layout, path, pages_of(path)
    project.clear()


def test_it_is_a_sound_letter_size_vector_pdf(exhibit):
    _, path, pages = exhibit
    assert run("pdfinfo", "-l", 99, path).count("612 x 792 pts") == len(pages)
    assert run("sh", "-c", 'pdftoppm -r 10 "$0" 2>&1 >/dev/null', path) == ""
    assert "Proposal60dBu" in "".join(
        next(page for page in pages_of(path, "-raw") if "Figure 1." in page).split()
    )


def test_every_page_names_its_inputs_and_number(exhibit, study):
    *_, pages = exhibit
    for number, page in enumerate(pages, 1):
        wanted = (study.station_data, study.terrain_name, "current edition", f"NCE Contours {__version__}")
        assert all(words in page for words in (*wanted, f"Page {number} of {len(pages)}"))


def test_the_contents_give_each_sections_page(exhibit):
    *_, pages = exhibit
    entries = re.findall(r"^ ?(\d\. .+) (\d+)$", pages[0].split("Contents")[1], re.MULTILINE)
    assert [title[0] for title, _ in entries] == list("123456789")
    assert all(title in pages[int(page) - 1] for title, page in entries)


def test_it_holds_every_finding_and_table(exhibit, study):
    *_, pages = exhibit
    text = "\n".join(pages)
    assert "Fail: the facility does not meet the rules" in pages[0]
    assert study.overlaps and study.separations and study.not_checked
    for overlap in study.overlaps:
        assert re.search(
            rf"{overlap.station.name} .* {overlap.direction.value} .* {overlap.clearance_km:.2f}", text
        )
    for each in study.separations:
        assert has_row(text, [f"{each.distance_km:.2f}", str(each.required_km), str(each.margin_km)])
    assert all(f"§{each.rule} {each.topic}" in text for each in (*study.checks, *study.not_checked))
    assert all(f"Not checked §{each.rule}" in text for each in study.not_checked)
    for table in (radial_table(study), pattern_table(study)):
        assert all(has_row(text, row.texts) for row in table.rows)


def test_each_tight_pair_has_its_map_and_field_check_on_one_page(exhibit, study):
    *_, pages = exhibit
    pairs = tight_pairs(study)
    assert [pair.station.name for pair in pairs[:2]] == ["DEMO-A", "DEMO-A"]
    for number, pair in enumerate(pairs, 2):
        (page,) = (page for page in pages if f"Figure {number}. {pair.interfering_contour.label}" in page)
        assert all(has_row(page, row.texts) for row in staff_check_table(study, pair).rows)


def test_each_map_has_its_furniture_and_a_true_scale(exhibit, study):
    layout, *_ = exhibit
    maps = [item for item in items(layout, QgsLayoutItemMap) if "locator" not in item.id()]
    assert len(maps) == 1 + len(tight_pairs(study))
    for item in maps:
        assert item.grids().size() == 1
        assert "State line" in [layer.name() for layer in item.layers()]
        for kind in (QgsLayoutItemLegend, QgsLayoutItemScaleBar, QgsLayoutItemPicture):
            assert [each.linkedMap() for each in items(layout, kind)].count(item) == 1
    (overview,) = (item for item in maps if item.id() == "Figure 1")
    (sites,) = (layer for layer in overview.layers() if layer.name() == "Sites")
    for feature in sites.getFeatures():
        point = overview.mapSettings(
            overview.extent(), overview.rect().size(), 96, True
        ).layerToMapCoordinates(sites, feature.geometry().asPoint())
        distance_km = bearing_and_distance(SITE.lat, SITE.lon, feature["lat"], feature["lon"])[1]
        assert overview.extent().contains(point)
        assert point.distance(0, 0) / 1000 == pytest.approx(distance_km, abs=0.01)


def test_nothing_is_clipped_or_printed_over_another_item(exhibit):
    layout, *_ = exhibit
    for frame in items(layout, QgsLayoutFrame):
        size = frame.multiFrame().totalSize()
        assert size.height() <= frame.rect().height() + 1e-6
        assert size.width() <= frame.rect().width() + 1e-6
    for item in items(layout, QgsLayoutItem):
        if not isinstance(item, QgsLayoutItemPage):
            corner, size = item.pagePos(), item.rect()
            assert corner.x() >= 10 and corner.x() + size.width() <= 206
            assert corner.y() >= 10 and corner.y() + size.height() <= 270
    solid = items(layout, (QgsLayoutFrame, QgsLayoutItemLabel, QgsLayoutItemLegend, QgsLayoutItemMap))
    boxes = [item.mapRectToScene(item.rect()).adjusted(0.1, 0.1, -0.1, -0.1) for item in solid]
    assert not [pair for pair in combinations(boxes, 2) if pair[0].intersects(pair[1])]


def test_a_long_table_flows_under_repeated_headers_and_loses_nothing(project, tmp_path):
    layout = QgsPrintLayout(project)
    rows = [[Entry(f"row{n}"), Entry("word " * (n % 50))] for n in range(120)]
    rows += [[Entry("wide"), Entry("Q" * 400)], [Entry("tall"), Entry("many " * 3000)]]
    run_steps(
        add_table(Document(layout, "head", "foot"), RuledTable("Long", ("Name", "Words"), rows)), SILENT
    )
    export_pdf(layout, tmp_path / "long.pdf")
    pages = pages_of(tmp_path / "long.pdf")
    text = "".join(pages)
    assert len(pages) > 4 and all("Name Words" in page for page in pages)
    assert all("Long, continued" in page for page in pages[1:])
    assert re.findall(r"row(\d+)", text) == [str(n) for n in range(120)]
    assert (text.count("word"), text.count("Q"), text.count("many")) == (
        sum(n % 50 for n in range(120)),
        400,
        3000,
    )


def test_users_text_stays_text(tmp_path):
    inputs = demo_inputs()
    call, licensee = "=<b>[%1+1%]", "$CURRENT_DATE&amp;<i>"
    stations = [
        replace(s, call=call, licensee=licensee) if s.call == "DEMO-A" else s
        for s in inputs.stations.stations
    ]
    inputs = replace(inputs, stations=StationSet.of(stations, "[% 6*7 %] $CURRENT_DATE"))
    write_exhibit(run_study(Proposal.of_station(stations[0], erp_kw=3), inputs), tmp_path / "odd.pdf")
    pages = pages_of(tmp_path / "odd.pdf")
    assert licensee in pages[0] and "The record being changed: Channel 218A, 2.5 kW" in pages[0]
    assert all(f"Proposed change to {call}" in page and "[% 6*7 %] $CURRENT_DATE" in page for page in pages)
    assert next(page for page in pages if "Figure 1." in page).count(call) >= 2


def test_a_site_by_the_antimeridian_with_no_data_is_no_pass(tmp_path):
    write_exhibit(run_study(Proposal(51.4, 179.25, 202, 50, haat_m=150), Inputs()), tmp_path / "far.pdf")
    text = "".join(pages_of(tmp_path / "far.pdf"))
    assert "Review: some findings" in text and "No contour of a station in the data comes near" in text
    assert "Figure 1." in text and "Figure 2." not in text
    assert "°00′E" in text and "°00′W" in text


def test_a_layout_keeps_its_own_study_through_another_and_two_saves(project, tmp_path):
    first = build_layout(run_study(SITE.changed(erp_kw=0.1), demo_inputs()), project)
    title, page = first.name(), first.itemById("Figure 1").page()
    before = QgsLayoutExporter(first).renderPageToImage(page, dpi=40)
    second = build_layout(run_study(SITE.changed(erp_kw=0.2), demo_inputs()), project)
    assert second.name() == f"{title} (2)"
    assert not project.layerTreeRoot().checkedLayers()
    for name in ("saved.qgz", "saved.qgs"):
        assert project.write(str(tmp_path / name))
        project.clear()
        assert project.read(str(tmp_path / name))

    assert all(layer.isValid() and layer.providerType() != "memory" for layer in project.mapLayers().values())
    again = project.layoutManager().layoutByName(title)
    (contours,) = (layer for layer in again.itemById("Figure 1").layers() if layer.name() == "Contours")
    assert {row["erp_kw"] for row in records(contours) if row["role"] == "proposal"} == {0.1}
    after = QgsLayoutExporter(again).renderPageToImage(page, dpi=40)
    pixels = [(x, y) for x in range(before.width()) for y in range(before.height())]
    assert sum(before.pixel(*at) != after.pixel(*at) for at in pixels) < 0.01 * len(pixels)


@pytest.mark.parametrize("claims_success", [False, True])
def test_a_failed_export_leaves_the_old_file(exhibit, tmp_path, monkeypatch, claims_success):
    class HalfWay(QgsLayoutExporter):
        def exportToPdf(self, path, _settings):  # noqa: N802
            with open(path, "wb") as file:
                file.write(b"%PDF-1.4 cut")
            return self.ExportResult.Success if claims_success else self.ExportResult.FileError

    monkeypatch.setattr("nce_contours.ui.exhibit.pdf.QgsLayoutExporter", HalfWay)
    (tmp_path / "old.pdf").write_text("old")
    with pytest.raises(FileError, match=r"old\.pdf could not be written"):
        export_pdf(exhibit[0], tmp_path / "old.pdf")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
