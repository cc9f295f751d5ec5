"""From an empty profile to a decided study among directional stations, on a mirror of the real files."""

import time

from support.qgis_dock import Engineer

# Between Okeechobee and Melbourne, on the channel of WFIT, which is directional and has filed no pattern here.
PROPOSAL = {"channel": "208", "erp": "100 W", "height": "30", "site": "27.6, -81.0"}


def run(app, mirror, saved_contours=None):
    """With `saved_contours`, the mirror refuses that file, and the engineer drops a copy on the dock."""
    started = time.monotonic()
    engineer = Engineer(app)
    dock = engineer.dock
    engineer.state.data.settings.mirror_url = mirror
    seen = {"welcome": dock.card.reason.text()}
    engineer.press("Get FCC data", dock.card)
    dialog = engineer.dialog("Get FCC data")
    seen["offer"] = {"button": dialog.start.text(), "asks_terrain": dialog.terrain.isVisible()}
    engineer.press("Download", dialog)
    seen["downloaded"] = {"message": engineer.message, "sources": dock.data.sources.text()}
    seen["missing"] = engineer.words(dock.data.missing)
    engineer.enter(**PROPOSAL)
    seen["first"] = engineer.reading()
    seen["seconds"], seen["clicks"] = (
        time.monotonic() - started,
        1 + engineer.clicks,
    )  # with the toolbar's button
    return {**seen, **(_settle(engineer, saved_contours) if saved_contours else _look_closer(engineer))}


def _settle(engineer, saved_contours):
    dock = engineer.dock
    seen = {"remedies": engineer.words(dock.card.remedies)}
    engineer.press("Get the FCC's contours", dock.card)
    dialog = engineer.dialog("Get FCC data")
    seen["checked"] = [box.text() for box in dialog.boxes.values() if box.isChecked()]
    dialog.reject()
    seen["drop_action"] = engineer.drop(saved_contours)
    seen["missing_after_drop"] = engineer.words(dock.data.missing)
    engineer.show_tab(dock.findings)
    return {**seen, "settled": engineer.reading()}


def _look_closer(engineer):
    findings = engineer.dock.findings
    engineer.press("Details")
    seen = {"selected": engineer.words(findings.overlaps.box)}
    seen["remedies"] = {
        "in_study": len(engineer.state.current.study.remedies),
        "on_card": engineer.words(engineer.dock.card.remedies),
    }
    engineer.press("▸", findings.agreements)
    seen["agreements"] = engineer.rows(findings.agreements.view)
    seen["people"] = engineer.state.current.study.service.population
    engineer.find(engineer.state.data.stations.find("WFIT").file_number)
    seen["by_file_number"], seen["licensed"] = engineer.dock.form.existing.text(), engineer.reading()
    return seen
