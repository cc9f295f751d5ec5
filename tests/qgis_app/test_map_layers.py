from dataclasses import replace

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsExpression,
    QgsExpressionContext,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QSize
from qgis.PyQt.QtGui import QImage
from shapely import wkb
from shapely.geometry import box

from nce_contours.core.census import Community
from nce_contours.core.errors import FileError
from nce_contours.core.formats.gis.feature_model import LABEL, POINT, Attribute
from nce_contours.core.formats.gis.features import LAYER_NAMES, study_features
from nce_contours.core.formats.gis.relief import Relief
from nce_contours.core.formats.gis_export import export_study
from nce_contours.core.search.results import SiteGrid
from nce_contours.core.station_set import StationSet
from nce_contours.ui.map.image import local_crs, save_map_image
from nce_contours.ui.map.layer_group import LayerGroup
from nce_contours.ui.map.layers import styled_layers
from nce_contours.ui.map.study_layers import StudyLayers
from nce_contours.ui.map.styles import apply_style
from support.loopback import Loopback
from support.mapped import HOSTILE, aleutian, crowded, moved, with_showings
from support.synthetic import KANSAS, away, proposal, station, study

GRID = SiteGrid(
    max_erps_kw=np.array([[0.0, 0.1], [np.nan, 100.0]]),
    estimated=np.eye(2, dtype=bool),
    bounds=(38, -99, 39, -98),
    channel=210,
    agl_m=60.0,
    wanted_erp_kw=6.0,
    outline_wkb=box(-98.5, 38, -98, 38.5).wkb,
)


@pytest.fixture
def shown(project):
    layers = StudyLayers(project)
    yield layers
    layers.unload()


def values(layer, field):
    return [feature[field] for feature in layer.getFeatures()]


def names(project):
    return [node.name() for node in project.layerTreeRoot().findLayers()]


def finish(shown):
    while shown.is_filling:
        QCoreApplication.processEvents()


def colors_at(layers, *points):
    """The red, green and blue drawn at each longitude and latitude."""
    settings = QgsMapSettings()
    settings.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:4269"))
    settings.setFlag(QgsMapSettings.Flag.DrawLabeling, False)
    settings.setLayers(layers)
    settings.setOutputSize(QSize(21, 21))
    found = []
    for lon, lat in points:
        settings.setExtent(QgsRectangle(lon - 0.001, lat - 0.001, lon + 0.001, lat + 0.001))
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        found.append(job.renderedImage().pixelColor(10, 10).getRgb()[:3])
    return found


def test_layers_are_reused_and_keep_their_order(shown, project):
    shown.show_reference(True)
    shown.show_stations(crowded().inputs.stations)
    shown.show_study(moved())
    ids = set(project.mapLayers())
    shown.show_study(crowded())
    assert set(project.mapLayers()) >= ids
    assert [name for name in names(project) if name not in ("Conflicts", "Showings", "Contour range")][
        :6
    ] == [
        "Sites",
        "Contours",
        "Overlap",
        "Required separation",
        "Station records",
        "FM zones",
    ]
    assert values(shown.layer("contours"), "label") == [
        r["label"] for r in study_features(crowded())["contours"].records()
    ]


def test_protected_and_interfering_differ_in_line_style_and_color(qgis_application):
    contours = next(layer for layer in styled_layers(moved()) if layer.name() == "Contours")
    lines = {
        rule.label(): rule.symbol().symbolLayers()[-1] for rule in contours.renderer().rootRule().children()
    }
    for role in ("Proposal", "Neighbor"):
        protected, interfering = lines[f"{role}, protected"], lines[f"{role}, interfering"]
        assert interfering.useCustomDashPattern() and not protected.useCustomDashPattern()
        assert protected.color() != interfering.color()
    assert "Estimated contour" not in lines


def test_overlap_is_filled_in(qgis_application):
    inside = wkb.loads(crowded().overlaps[0].wkb).centroid
    (red, green, blue), outside = colors_at(
        styled_layers(crowded()), (inside.x, inside.y), away(200, 45)[::-1]
    )
    assert red > 1.3 * max(green, blue)
    assert outside == (255, 255, 255)


@pytest.mark.parametrize("name", LAYER_NAMES)
def test_an_exported_layer_takes_the_maps_style(name, qgis_application, tmp_path):
    (path,) = export_study(with_showings() if name == "showings" else crowded(), tmp_path / "x.gpkg")
    layer = QgsVectorLayer(f"{path}|layername={name}", name, "ogr")
    apply_style(layer, name)
    conditions = [rule.filterExpression() for rule in layer.renderer().rootRule().children()]
    drawn = {feature.id() for condition in conditions for feature in layer.getFeatures(condition)}
    assert len(drawn) == layer.featureCount() > 0


def test_a_geopackage_that_qgis_has_open_takes_a_new_export(project, tmp_path):
    (path,) = export_study(moved(), tmp_path / "x.gpkg")
    layer = project.addMapLayer(QgsVectorLayer(f"{path}|layername=sites", "Sites", "ogr"))
    assert layer.startEditing() and values(layer, "call")[0] == "KOWN"
    export_study(crowded(), path)
    layer.rollBack()
    layer.reload()
    assert values(layer, "call")[:2] == ["Proposal", "KOVR"]


def test_a_highlighted_pair_is_drawn_alone_even_if_it_is_far(shown):
    shown.show_study(crowded())
    far = next(overlap for overlap in crowded().overlaps if overlap.station.call == "KFAR")
    assert "KFAR" not in values(shown.layer("contours"), "call")
    shown.highlight(far)
    assert set(values(shown.layer("contours"), "call")) == {"Proposal", "KFAR"}
    assert shown.layer("highlight").featureCount() == 2
    assert shown.extent(far).contains(shown.layer("highlight").extent())
    shown.highlight(crowded().checks[0])
    assert "KOVR" in values(shown.layer("contours"), "call")
    assert "KFAR" not in values(shown.layer("contours"), "call")
    assert shown.layer("highlight").featureCount() == 0


def test_the_community_is_drawn_while_one_is_chosen(shown):
    town = Community("Testville", box(-98.1, 38.4, -98.0, 38.5).wkb)
    shown.show_study(study(proposal(), community=town))
    assert values(shown.layer("community"), "label") == ["Testville"]
    shown.show_study(crowded())
    assert shown.layer("community") is None


def test_the_extent_near_the_antimeridian_is_not_the_whole_world(shown):
    shown.show_study(aleutian())
    assert shown.extent().width() < 5
    assert shown.extent().contains(QgsPointXY(179.6, 51.95))


def test_deleted_layers_and_groups_come_back(shown, project):
    shown.show_study(crowded())
    before = names(project)
    project.removeMapLayer(shown.layer("contours"))
    shown.show_study(crowded())
    assert names(project) == before
    project.layerTreeRoot().removeAllChildren()
    shown.show_study(crowded())
    assert names(project) == before
    project.clear()
    shown.highlight(crowded().overlaps[0])
    assert names(project) == []


def test_the_users_copy_and_permanent_layer_are_left_alone(shown, project, tmp_path):
    shown.show_study(crowded())
    copy, permanent = project.addMapLayer(shown.layer("sites").clone()), shown.layer("contours")
    permanent.setDataSource(str(export_study(crowded(), tmp_path / "x.shp")[0]), "Mine", "ogr")
    counts = copy.featureCount(), permanent.featureCount()
    shown.show_study(moved())
    shown.unload()
    assert set(project.mapLayers()) == {copy.id(), permanent.id()}
    assert (copy.featureCount(), permanent.featureCount()) == counts


def test_a_datum_shift_that_the_user_chose_is_kept(shown, project):
    nad83, wgs84 = map(QgsCoordinateReferenceSystem, ("EPSG:4269", "EPSG:4326"))
    context = project.transformContext()
    context.addCoordinateOperation(nad83, wgs84, "+proj=affine +xoff=0.00001")
    project.setTransformContext(context)
    shown.show_study(crowded())
    assert (
        project.transformContext().calculateCoordinateOperation(nad83, wgs84) == "+proj=affine +xoff=0.00001"
    )


@pytest.mark.parametrize(
    ("code", "expected"),
    [("EPSG:4326", (-99, 0.001)), ("EPSG:3857", (-11020629.589, 111.319)), ("EPSG:32614", (500000, 110.53))],
)
def test_a_wgs_84_project_is_given_a_null_shift(code, expected, shown, project):
    nad83, crs = map(QgsCoordinateReferenceSystem, ("EPSG:4269", code))
    project.setCrs(crs)
    shown.show_study(crowded())
    assert project.transformContext().hasTransform(nad83, crs)
    there = QgsCoordinateTransform(nad83, crs, project).transform(-99, 0.001)
    back = QgsCoordinateTransform(crs, nad83, project).transform(there)
    assert (there.x(), there.y()) == pytest.approx(expected, abs=0.001)
    assert (back.x(), back.y()) == pytest.approx((-99, 0.001))


def test_many_stations_arrive_in_batches_and_newer_data_takes_over(shown):
    many = [station((30 + n / 1000, -100), call=f"K{n}") for n in range(6000)]
    shown.show_stations(StationSet.of(many, "many"))
    assert shown.is_filling and shown.layer("stations").featureCount() < 6000
    shown.show_stations(StationSet.of(many[:5500], "fewer"))
    finish(shown)
    assert values(shown.layer("stations"), "key") == [each.key for each in many[:5500]]


def test_a_map_tip_shows_markup_as_text(shown):
    shown.show_stations(StationSet.of([station(KANSAS, call=HOSTILE, city="<img src=x>")], "one"))
    layer, context = shown.layer("stations"), QgsExpressionContext()
    context.setFeature(next(layer.getFeatures()))
    tip = QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)
    assert "&lt;b>&amp;amp;" in tip and "&lt;Img" in tip and "89.9 MHz" in tip


def test_open_sites_are_colored_by_power(shown, project):
    shown.show_site_grid(GRID)
    cells = [GRID.center(row, column)[::-1] for row in (0, 1) for column in (0, 1)]
    nothing, least, unstudied, most = colors_at([shown.layer("site_grid")], *cells)
    assert unstudied == (255, 255, 255) != nothing
    assert least[0] > 240 and least[2] < 150 and most[2] > most[0]
    assert next(shown.layer("site_estimates").getFeatures()).geometry().area() == 0.5
    attached = len(project.attachedFiles())
    shown.show_site_grid(replace(GRID, outline_wkb=None))
    assert (len(project.attachedFiles()), shown.layer("site_outline")) == (attached, None)


def test_the_backdrop_has_land_and_water(shown, project):
    shown.add_backdrop()
    finish(shown)
    places = [KANSAS[::-1], (-125, 36), (-87, 43.5), (-82.4, 44.8), (-120.03, 39.1), (-115.2, 32.4)]
    land, *waters, mexico = colors_at(project.layerTreeRoot().layerOrder(), *places)
    assert len(set(waters)) == 1 and len({land, waters[0], mexico}) == 3


@pytest.mark.parametrize("ending", ["qgz", "qgs"])
def test_a_reopened_project_has_each_layer_once(ending, shown, project, tmp_path):
    shown.show_study(crowded())
    shown.show_reference(True)
    shown.show_site_grid(GRID)
    shown.layer("contours").setOpacity(0.5)
    before = {
        layer.id(): not isinstance(layer, QgsVectorLayer) or layer.featureCount()
        for layer in project.mapLayers().values()
    }
    colored = colors_at([shown.layer("site_grid")], GRID.center(0, 1)[::-1])
    (tmp_path / "first").mkdir()
    assert project.write(str(tmp_path / "first" / f"p.{ending}"))
    project.clear()
    assert project.read(str((tmp_path / "first").rename(tmp_path / "moved") / f"p.{ending}"))
    shown.show_study(crowded())
    layers = project.mapLayers().values()
    assert all(layer.isValid() for layer in layers)
    assert {
        layer.id(): not isinstance(layer, QgsVectorLayer) or layer.featureCount() for layer in layers
    } == before
    assert shown.layer("contours").opacity() == 0.5
    assert not shown.layer("site_grid").isTemporary()
    assert colors_at([shown.layer("site_grid")], GRID.center(0, 1)[::-1]) == colored
    # Saved once more, it opens even where the plugin is absent.
    assert project.write()
    plain = QgsProject()
    assert plain.read(project.fileName())
    assert [layer.isValid() for layer in plain.mapLayers().values()] == [True] * len(before)


def test_unloading_leaves_nothing(project):
    attached, shown = project.attachedFiles(), StudyLayers(project)
    shown.add_backdrop()
    shown.show_study(crowded())
    shown.show_site_grid(GRID)
    shown.unload()
    assert not shown.is_filling
    assert (project.mapLayers(), project.layerTreeRoot().children(), project.attachedFiles()) == (
        {},
        [],
        attached,
    )


def test_a_map_image_shows_the_proposals_contour(qgis_application, tmp_path):
    save_map_image(crowded(), tmp_path / "map.png")
    image = QImage(str(tmp_path / "map.png"))
    pixels = np.frombuffer(image.constBits().asstring(4 * image.width() * image.height()), np.uint32)
    assert np.count_nonzero(pixels.reshape(image.height(), -1)[:, :1200] == 0xFF0060A8) > 500
    with pytest.raises(FileError, match=r"end it with \.png"):
        save_map_image(crowded(), tmp_path / "map.doc")


def test_unloading_takes_out_our_datum_shift_even_from_a_reopened_project(project, tmp_path):
    nad83, wgs84 = map(QgsCoordinateReferenceSystem, ("EPSG:4269", "EPSG:4326"))
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:32614"))
    context = project.transformContext()
    context.addCoordinateOperation(nad83, wgs84, "+proj=noop")
    project.setTransformContext(context)
    users, shown = context.coordinateOperations(), StudyLayers(project)
    shown.show_study(crowded())
    assert len(project.transformContext().coordinateOperations()) == 3
    assert project.write(str(tmp_path / "p.qgz")) and project.read()
    shown.unload()
    assert project.transformContext().coordinateOperations() == users


def test_relief_shades_the_land_and_is_not_saved(shown, project, tmp_path):
    shown.add_backdrop()
    finish(shown)
    (plain,) = colors_at(project.layerTreeRoot().layerOrder(), KANSAS[::-1])
    project.setDirty(False)
    for shade in (100, 20):
        shown.show_relief(Relief(np.full((9, 9), shade, np.uint8), (-99, 38, -97, 39)))
    (shaded,) = colors_at(project.layerTreeRoot().layerOrder(), KANSAS[::-1])
    assert sum(shaded) < sum(plain) - 150 and not project.isDirty()
    assert (
        project.write(str(tmp_path / "p.qgs"))
        and "<datasource>/vsimem" not in (tmp_path / "p.qgs").read_text()
    )
    elsewhere = QgsProject()
    assert elsewhere.read(project.fileName()) and all(
        each.isValid() for each in elsewhere.mapLayers().values()
    )
    shown.show_relief(None)
    assert colors_at(project.layerTreeRoot().layerOrder(), KANSAS[::-1]) == [plain]


def picture(layers, lat, lon, half_width_m):
    """The map around a place, in a projection centered there, as rows of red, green and blue."""
    settings = QgsMapSettings()
    settings.setDestinationCrs(local_crs(lat, lon))
    settings.setLayers(layers)
    settings.setOutputSize(QSize(400, 400))
    settings.setExtent(QgsRectangle(-half_width_m, -half_width_m, half_width_m, half_width_m))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    blue_green_red = np.frombuffer(image.constBits().asstring(4 * 400 * 400), np.uint8).reshape(400, 400, 4)
    return blue_green_red[..., 2::-1].astype(int)


@pytest.mark.parametrize("half_width_km", [1, 60, 2000])
def test_a_sliver_that_fails_stands_out_at_any_scale(half_width_km, qgis_application):
    clear_km = study(proposal(), station(away(130))).overlaps[0].clearance_km
    result = study(proposal(), station(away(130 - clear_km - 0.02)))
    sliver = wkb.loads(result.overlaps[0].wkb).centroid
    drawn = picture(styled_layers(result), sliver.y, sliver.x, 1000 * half_width_km)
    is_crimson = np.abs(drawn - (0xB3, 0x13, 0x2B)).sum(axis=2) < 30
    assert is_crimson[180:220, 180:220].sum() > 150 and is_crimson.sum() > 1500


def test_a_contour_has_no_seam_at_the_antimeridian(qgis_application):
    contours = [layer for layer in styled_layers(aleutian()) if layer.name() == "Contours"]
    contours[0].setLabelsEnabled(False)
    assert picture(contours, 51.95, 180, 400).min() > 200
    lon, lat = aleutian().contours[0].lonlat[0]
    assert picture(contours, lat, lon, 400).min() < 30


def test_a_findings_drawings_are_highlighted_and_zoomed_to(shown):
    shown.show_study(with_showings())
    passed = next(finding for finding in with_showings().findings if finding.rule == "99.2")
    assert "protected" not in values(shown.layer("showings"), "kind")
    shown.highlight(passed)
    assert values(shown.layer("showings"), "kind") == ["protected"]
    assert shown.extent(passed).contains(QgsPointXY(*away(149, 270)[::-1]))


def test_a_drawing_is_labeled_with_its_area_and_people(qgis_application):
    (layer,) = (each for each in styled_layers(with_showings()) if each.name() == "Showings")
    expression, context = (
        QgsExpression(layer.labeling().rootRule().children()[0].settings().fieldName),
        QgsExpressionContext(),
    )
    labels = {}
    for feature in layer.getFeatures():
        context.setFeature(feature)
        labels[feature["kind"]] = expression.evaluate(context)
    assert labels["gained"] == "Made-up gained\n201 km², 1 person"
    assert labels["lost"] == "Made-up lost\n201 km²"


def test_a_drag_keeps_the_layers_and_their_style(shown, project):
    shown.show_study(crowded())
    shown.layer("contours").setOpacity(0.5)
    shown.blank_study()
    assert {layer.featureCount() for layer in project.mapLayers().values()} == {0}
    shown.show_study(crowded())
    assert shown.layer("contours").opacity() == 0.5 and shown.layer("contours").featureCount()


def test_open_sites_outline_the_studied_cells_that_stay_minor(shown):
    shown.show_site_grid(replace(GRID, minor=np.array([[True, False], [True, False]])))
    (area,) = shown.layer("site_minor").getFeatures()
    assert area.geometry().boundingBox() == QgsRectangle(-99, 38.5, -98.5, 39)
    shown.show_site_grid(GRID)
    assert shown.layer("site_minor") is None


def test_a_failing_study_shows_the_bands_of_a_review_once_it_is_selected(shown):
    shown.show_study(crowded())
    assert shown.layer("ranges") is None
    doubted = next(overlap for overlap in crowded().overlaps if overlap.station.call == HOSTILE)
    shown.highlight(doubted)
    assert values(shown.layer("ranges"), "field_dbu") == [doubted.other_contour.field_dbu]
    shown.highlight(None)
    assert shown.layer("ranges").featureCount() == 0
    shown.show_study(study(proposal(), doubted.station))
    assert shown.layer("ranges").featureCount() == 2


def test_the_backdrop_returns_when_the_user_removes_the_street_map(shown, project):
    shown.add_backdrop()
    with Loopback() as server:
        shown.show_streets(True, server.url + "/{z}/{x}/{y}.png")
        assert not shown.wants_relief
        project.removeMapLayer(shown.layer("streets").id())
    assert shown.wants_relief


def test_open_sites_mark_where_only_a_waiver_makes_room(shown):
    shown.show_site_grid(replace(GRID, waiver_erps_kw=np.array([[1.0, 6.0], [np.nan, 100.0]])))
    (area,) = shown.layer("site_waiver").getFeatures()
    assert area.geometry().boundingBox() == QgsRectangle(-98.5, 38.5, -98, 39)


def test_the_backdrop_of_release_1_0_0_gains_the_new_layers(shown, project, tmp_path):
    old_fields = (*LABEL, Attribute("room_km", int, "Room"))
    LayerGroup(project, "Backdrop", ["towns"], at_bottom=True).emptied("towns", "Towns", POINT, old_fields)
    assert project.write(str(tmp_path / "p.qgz")) and project.read()
    finish(shown)
    assert names(project)[:3] == ["Towns", "Main roads (schematic)", "County lines"]
    assert values(shown.layer("towns"), "label").count("Mexico City") == 1


def test_a_small_station_inside_a_large_one_fills_the_view(shown):
    giant = station(away(20), 212, call="KBIG", erp_kw=100.0, haat_m=600.0, rcamsl_m=1100.0)
    small = study(replace(proposal(), erp_kw=0.1, agl_m=30.0, haat_m=None, rcamsl_m=None), giant)
    shown.show_study(small)
    assert small.overlaps[0].clearance_km < 0
    assert shown.extent().contains(QgsPointXY(*small.contours[0].lonlat[0]))
    assert shown.extent().height() < shown.extent(small.findings[0]).height() / 3


def test_the_study_makes_room_for_open_sites_but_still_marks_its_failure(shown):
    shown.show_study(crowded())
    whole = values(shown.layer("contours"), "label")
    shown.make_room(True)
    assert values(shown.layer("contours"), "label") == ["Proposal 60 dBu"]
    assert (shown.layer("overlaps").featureCount(), shown.layer("conflicts").featureCount()) == (0, 1)
    shown.make_room(False)
    assert values(shown.layer("contours"), "label") == whole
