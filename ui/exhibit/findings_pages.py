"""The channel study, the other findings, and the records behind them."""

from __future__ import annotations

from dataclasses import replace

from ...core.formats.report.table_model import figure
from ...core.formats.tables import check_table, overlap_table, separation_table
from ...core.station import Station
from ...core.study.findings import Overlap, Separation, Verdict
from ...core.study.study import Study
from .document import Document
from .ruled_table import Entry, RuledTable, add_table
from .study_tables import notes_text, ruled, sentence, verdict_cell
from .typography import NOTE

_UNBROKEN = "\N{NO-BREAK SPACE}"
_OVERLAP_KEYS = (
    "verdict station channel distance_km bearing_deg direction own_dbu other_dbu clearance_km area_km2 population "
    "margin_db"
)
_CHANGE_KEYS = "verdict station direction area_before_km2 area_km2 gained_km2 lost_km2 closer_km"
_SEPARATION_KEYS = (
    "verdict station channel relation country own_class other_class bearing_deg distance_km required_km "
    "margin_km rule"
)
_HEADINGS = {
    "channel": "Ch.",
    "margin_db": "ERP margin (dB)",
    "own_dbu": "Own (dBu)",
    "other_dbu": "Other (dBu)",
    "population": "People",
}


def add_channel_study(document: Document, study: Study) -> None:
    """The section on overlap and separation."""
    document.heading("Channel study")
    _add_overlaps(document, study)
    document.subheading("Distance separation (§73.507, §73.207)")
    table = separation_table(study)
    if table.rows:
        add_table(document, ruled(table, _SEPARATION_KEYS.split(), _HEADINGS))
        document.paragraph(notes_text(table), NOTE)
    else:
        document.paragraph("No station in the data comes near a required separation.")
    _add_explanations(document, study)


def add_other_rules(document: Document, study: Study) -> None:
    """The section on every other finding, and on what was not checked."""
    document.heading("Border, zone, class, community and other findings")
    add_table(document, ruled(check_table(study)))


def has_records(study: Study) -> bool:
    """Whether there is anything for `add_records` to list."""
    return bool(_pairs(study) or study.left_out)


def add_records(document: Document, study: Study) -> None:
    """The section on the records studied and those left out."""
    if not has_records(study):
        return
    document.heading("Station records")
    nearest_first = sorted(_pairs(study), key=lambda finding: finding.distance_km)
    stations = list(dict.fromkeys(finding.station for finding in nearest_first))
    if stations:
        document.subheading("Stations in the channel study, as recorded")
        header = ["Station", "Community and licensee", "Facility ID, file number", "Ch."]
        header += ["Latitude", "Longitude", "ERP (kW)", "HAAT (m)", "RCAMSL (m)", "Antenna"]
        rows = [[Entry(text) for text in _record(station)] for station in stations]
        add_table(document, RuledTable("Stations in the channel study", header, rows, frozenset(range(4, 9))))
        document.paragraph(
            "Coordinates are NAD83. ND is non-directional. DA is directional; DA* has no pattern in the data, and is "
            "taken at full ERP all round.",
            NOTE,
        )
    _add_left_out(document, study)


def _add_overlaps(document: Document, study: Study) -> None:
    document.subheading("Contour overlap (§73.509)")
    table = overlap_table(study)
    if not table.rows:
        document.paragraph("No contour of a station in the data comes near those of the proposal.")
        return
    printed = ruled(table, _OVERLAP_KEYS.split(), _HEADINGS)
    for cells, overlap in zip(printed.rows, study.overlaps):
        if overlap.estimate:
            cells[1] = Entry(f"{cells[1].text}{_UNBROKEN}†")
    add_table(document, printed)
    note = "Own and Other are the two contours compared. The margin is how far the ERP may rise before this pair binds."
    document.paragraph(notes_text(table, note), NOTE, after=0.5)
    estimates = dict.fromkeys(sentence(overlap.estimate) for overlap in study.overlaps if overlap.estimate)
    if estimates:
        document.paragraph(f"† An estimate. {' '.join(estimates)}", NOTE)
    changed = replace(table, rows=tuple(row for row, o in zip(table.rows, study.overlaps) if o.change))
    if changed.rows:
        document.subheading("Change in existing overlap (§73.509(d))")
        add_table(document, ruled(changed, _CHANGE_KEYS.split(), {"area_km2": "Area after (km²)"}))


def _add_explanations(document: Document, study: Study) -> None:
    """The words of every finding that is not a plain pass."""
    rows = []
    for finding in sorted(_pairs(study), key=lambda finding: -finding.verdict.severity):
        room_km = finding.clearance_km if isinstance(finding, Overlap) else finding.margin_km
        if finding.verdict is not Verdict.PASS or room_km < 0:
            rows.append([verdict_cell(finding.verdict), Entry(f"§{finding.rule}"), Entry(finding.message)])
    if rows:
        document.subheading("Conflicts and allowances")
        add_table(document, RuledTable("Conflicts and allowances", ("Verdict", "Rule", "Finding"), rows))


def _add_left_out(document: Document, study: Study) -> None:
    by_reason: dict[str, list[str]] = {}
    for each in sorted(study.left_out, key=lambda each: each.distance_km):
        named = f"{each.station.name} ({each.station.channel}, {each.distance_km:.0f} km)"
        by_reason.setdefault(each.reason, []).append(named.replace(" ", _UNBROKEN))
    if by_reason:
        document.subheading("Nearby records left out")
        rows = [
            [Entry(why), Entry(str(len(names))), Entry("; ".join(names))] for why, names in by_reason.items()
        ]
        header = ("Why", "Count", "Station (channel, distance)")
        add_table(document, RuledTable("Nearby records left out", header, rows, frozenset({1})))


def _pairs(study: Study) -> list[Overlap | Separation]:
    return [*study.overlaps, *study.separations]


def _record(station: Station) -> list[str]:
    def shown(value: float | None, decimals: int, keep_small: bool = False) -> str:
        return "" if value is None else figure(value, decimals, keep_small)

    country = "" if station.country == "US" else station.country
    place = ", ".join(filter(None, (station.city.title(), station.state, country)))
    antenna = "DA*" if station.lacks_pattern else "DA" if station.pattern else "ND"
    return [
        station.name,
        "\n".join(filter(None, (place, station.licensee))),
        "\n".join(filter(None, (str(station.facility_id or ""), "".join(station.file_number.split())))),
        f"{station.channel}{station.station_class}",
        *(shown(station.lat, 5), shown(station.lon, 5), shown(station.erp_kw, 2, keep_small=True)),
        *(shown(station.haat_m, 0), shown(station.rcamsl_m, 0), antenna),
    ]
