"""From a failing demo study to what would fit: power, channel, pattern, site."""

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

from support.qgis_dock import Engineer
from support.qgis_driver import LEFT, NO_KEYS, pause, type_into, wait_until


def run(app):
    engineer = Engineer(app)
    engineer.press("Try the demo")
    seen = {
        "demo": (
            engineer.verdict,
            engineer.dock.card.not_checked.text(),
            engineer.state.data.settings.station_paths,
        )
    }
    demo = engineer.state.current.draft
    for step in (
        _maximum,
        _channels,
        _design,
        _own_pattern,
        _sites,
        _drag,
        _station,
        _typed_places,
        _sorting,
        _class_d,
    ):
        seen[step.__name__[1:]] = step(engineer)
        engineer.show_tab(engineer.dock.findings)
        engineer.state.current.start(demo)
        engineer.wait()
        app.look_at(*demo.site, 1.5)
    return seen


def _erp(engineer):
    return engineer.dock.form.fields["erp"].text()


def _maximum(engineer):
    offered = engineer.dock.card.maximum.text()
    engineer.press("Use it")
    seen = {"offered": offered, "erp": _erp(engineer), "verdict": engineer.verdict}
    QTest.keyClicks(engineer.dock.form.fields["erp"], "9")
    while_typing = engineer.verdict
    engineer.enter(erp="3")
    return {**seen, "while_typing": while_typing, "once_entered": engineer.verdict}


def _channels(engineer):
    tab = engineer.dock.channels
    engineer.show_tab(tab)
    rows, first_answer = engineer.rows(tab.view), tab.chart.channels
    QTest.mouseClick(tab.chart, LEFT, NO_KEYS, tab.chart.slot(10).center().toPoint())
    engineer.wait()
    by_bar = engineer.dock.form.fields["channel"].text(), _erp(engineer), engineer.verdict
    searched_again = tab.chart.channels is not first_answer
    engineer.enter(height="150")
    return {
        "rows": rows,
        "by_bar": by_bar,
        "searched_again": searched_again,
        "higher": engineer.rows(tab.view),
    }


def _design(engineer):
    tab = engineer.dock.pattern
    engineer.show_tab(tab)
    engineer.press("Design")
    excess = float((tab.plot.fields - tab.plot.limits).max())
    seen = {
        "verdict": engineer.verdict,
        "erp": _erp(engineer),
        "depth": float(tab.plot.fields.min()),
        "excess": excess,
    }
    engineer.press("Undo")
    seen["undone"] = _erp(engineer), engineer.state.current.draft.pattern
    engineer.enter(channel="220")
    seen["limit_on_another_channel"] = tab.plot.limits is not None
    engineer.pick(tab.design.goal, "for most people")
    engineer.press("Design")
    seen["without_census"] = tab.design.outcome.text()
    return seen


def _own_pattern(engineer):
    tab, current, seen = engineer.dock.pattern, engineer.state.current, {}
    engineer.show_tab(tab)
    QApplication.clipboard().setText("Azimuth\tField\n0\t1\n90\t0,61234\n180\t0,4\n270\t0,6\n")
    QTest.keyClick(tab.editor, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    type_into(tab.rotation, "-45")
    engineer.wait()
    seen["pasted"] = {"verdict": engineer.verdict, "null_deg": int(tab.plot.fields.argmin())}
    tab.editor.item(2, 1).setText("1.4")
    engineer.wait()
    seen["bad_cell"] = {"problem": tab.problem.text(), "verdict": engineer.verdict}
    tab.editor.item(2, 1).setText("0.5")
    engineer.wait()
    seen["edited"] = current.study.proposal.pattern.relative_fields
    engineer.will_pick_file(engineer.app.folder / "antenna.csv")
    engineer.choose(tab.menu, "Save as a pattern")
    engineer.choose(tab.menu, "Non-directional")
    seen["removed"] = current.study.proposal.pattern
    engineer.will_pick_file(engineer.app.folder / "antenna.csv")
    engineer.choose(tab.menu, "Open a file")
    seen["reopened"] = current.study.proposal.pattern.relative_fields
    return seen


def _sites(engineer):
    tab, layers, seen = engineer.dock.sites, engineer.workbench.view.layers, {}
    engineer.show_tab(tab)
    engineer.pick(tab.cells, "fine")
    tab.start.click()
    wait_until(engineer.dock.progress.isVisible)
    engineer.press("Cancel")
    seen["canceled"] = tab.outcome.text(), layers.layer("site_grid") is not None
    engineer.pick(tab.cells, "coarse")
    tab.radius.setValue(8)
    engineer.press("Find sites")
    grid = engineer.state.searches.sites.answer
    seen["found"] = tab.outcome.text(), layers.layer("site_grid").isValid()
    engineer.click_map(*grid.center(20, 12), span_deg=0.02)
    seen["clicked"] = float(grid.max_erps_kw[20, 12]), engineer.state.current.study.max_power.erp_kw
    engineer.press("Study the best")
    seen["best"] = (
        float(grid.max_erps_kw[grid.max_erps_kw >= 0].max()),
        engineer.state.current.study.max_power.erp_kw,
    )
    engineer.enter(channel="220")
    seen["on_another_channel"] = layers.layer("site_grid") is not None
    engineer.enter(channel="219")
    seen["back_again"] = layers.layer("site_grid") is not None
    before = engineer.app.map_picture()
    engineer.press("Remove from")
    seen["wiped"] = engineer.app.map_picture() != before

    engineer.press("Find sites")
    path = str(engineer.app.folder / "sites.qgz")
    QgsProject.instance().write(path)
    seen["reopened"] = []
    for change in (lambda: engineer.enter(channel="220"), lambda: engineer.press("Remove from")):
        QgsProject.instance().setDirty(False)
        engineer.app.iface.addProject(path)
        wait_until(lambda: engineer.state.current.is_saved)
        engineer.enter(erp="0.5")
        was_shown = layers.layer("site_grid") is not None
        change()
        seen["reopened"].append((was_shown, layers.layer("site_grid") is not None))
    engineer.press("Pick site")
    return seen


def _drag(engineer):
    app, current = engineer.app, engineer.state.current
    start, end = app.pixel(*current.draft.site), app.pixel(37.72, -104.98)
    items = len(app.canvas.scene().items())
    app.press(start)
    for step in range(1, 11):
        app.drag_to(start + (end - start) * step / 10)
        pause(0.01)
    engineer.wait()
    held = engineer.verdict, current.study.proposal.lat, len(app.canvas.scene().items()) - items
    app.release(end)
    engineer.wait()
    dropped = (
        current.settled.proposal.lat,
        current.settled.max_power is not None,
        len(app.canvas.scene().items()) - items,
    )
    app.press(end)
    app.drag_to(end + QPoint(60, 60))
    QTest.keyClick(app.canvas, Qt.Key.Key_Escape)
    app.release(end + QPoint(60, 60))
    engineer.wait()
    return {"held": held, "dropped": dropped, "escaped": current.settled.proposal.lat}


def _station(engineer):
    form, station = engineer.dock.form, engineer.state.data.stations.find("DEMO-A")
    engineer.click_map(station.lat, station.lon)
    seen = {"clicked": (form.existing.text(), _erp(engineer))}
    engineer.enter(erp="5")
    seen["changed"] = {"banner": form.existing.text(), "roles": engineer.features("contours", "role")}
    engineer.enter(channel="205")
    seen["far_channel"] = form.existing.text()
    engineer.press("Undo changes")
    seen["undone"] = form.existing.text(), _erp(engineer)
    engineer.press("New station")
    seen["as_new"] = engineer.reading()
    return seen


def _typed_places(engineer):
    form, current = engineer.dock.form, engineer.state.current
    engineer.enter(site="37°38′24″N 104°51′00″W", height="200 ft", erp="250 W")
    seen = {"typed": (*current.draft.site, current.draft.height_m, current.draft.erp_kw)}
    engineer.pick(form.datum, "NAD27")
    seen["nad27"] = current.draft.site
    engineer.click_map(37.6, -104.9)
    seen["datum_after_click"] = form.datum.currentText()
    type_into(engineer.dock.find_box, "Trinidad, CO")
    south, west, north, east = engineer.workbench.view.places.bounds()
    seen["town"] = (south + north) / 2, (west + east) / 2
    type_into(engineer.dock.find_box, "Zzyzzy <i>")
    seen["unknown"] = engineer.message
    return seen


def _sorting(engineer):
    section = engineer.dock.findings.overlaps
    folded = engineer.rows(section.view)
    engineer.press("▸", section)
    header, orders = section.view.horizontalHeader(), [engineer.rows(section.view)]
    at = list(orders[0][0]).index("Clear km")
    for _ in range(3):
        QTest.mouseClick(header.viewport(), LEFT, NO_KEYS, QPoint(header.sectionViewportPosition(at) + 15, 8))
        orders.append(engineer.rows(section.view))
    return len(folded), [[float(row["Clear km"]) for row in rows] for rows in orders]


def _class_d(engineer):
    engineer.enter(channel="250", erp="10 W")
    refused = engineer.verdict
    engineer.pick(engineer.dock.form.kind, "Class D")
    facts = engineer.dock.card.facts.text()
    engineer.choose(engineer.dock.pattern.polarization, "Vertical")
    vertical_facts = engineer.dock.card.facts.text()
    engineer.choose(engineer.dock.pattern.polarization, "Circular")
    return {"as_class_a": refused, "facts": facts, "vertical_facts": vertical_facts}
