"""The station data behind a study: the records used and left out, how they were read, and how they check out."""

from __future__ import annotations

from ...core.formats.report.table_model import figure
from ...core.formats.tables import agreement_table
from ...core.station import Station
from ...core.study.findings import Overlap, Separation
from ...core.study.study import Study
from .document import Document
from .ruled_table import Entry, RuledTable, add_table
from .steps import Steps
from .study_tables import notes_text, ruled, unbroken
from .typography import NOTE

_WORDS = ("Station", "Community and licensee", "Facility ID, file number", "Ch.")
_FIGURES = ("Latitude", "Longitude", "ERP (kW)", "HAAT (m)", "RCAMSL (m)")
_NO_PATTERN = (
    "DA* has no pattern in the data: its contours come from the one that the FCC publishes where that is used, and "
    "are otherwise a range whose greatest is at full ERP all round."
)


def has_records(study: Study) -> bool:
    """Whether there is anything for `add_records` to list."""
    return bool(_stations(study) or study.left_out or study.agreements or _reading_notes(study))


def add_records(document: Document, study: Study) -> Steps[None]:
    """The section on the station data."""
    document.heading("Station records")
    if stations := _stations(study):
        document.subheading("Stations in the channel study, as recorded")
        rows = [[Entry(text) for text in _record(station)] for station in stations]
        numeric = frozenset(range(len(_WORDS), len(_WORDS) + len(_FIGURES)))
        header = (*_WORDS, *_FIGURES, "Antenna")
        yield from add_table(document, RuledTable("Stations in the channel study", header, rows, numeric))
        note = "Coordinates are NAD83. ND is non-directional, and DA directional."
        lacks_pattern = any(station.lacks_pattern for station in stations)
        document.paragraph(f"{note} {_NO_PATTERN}" if lacks_pattern else note, NOTE)
    if study.agreements:
        table = agreement_table(study)
        document.subheading("Agreement with the FCC’s published contours")
        yield from add_table(document, ruled(table))
        document.paragraph(notes_text(table), NOTE)
    yield from _add_left_out(document, study)
    if notes := _reading_notes(study):
        document.subheading("How the station data was read", 8)
        for note in notes:
            document.paragraph(note, after=1.0)
            yield None


def _stations(study: Study) -> list[Station]:
    """A translator's primary, then the neighbors, nearest first."""
    pairs: list[Overlap | Separation] = [*study.overlaps, *study.separations]
    neighbors = [finding.station for finding in sorted(pairs, key=lambda finding: finding.distance_km)]
    return list(dict.fromkeys(filter(None, [study.proposal.primary, *neighbors])))


def _reading_notes(study: Study) -> list[str]:
    sources = study.inputs.stations.sources
    return [f"{source.name}: {' '.join(source.notes)}" for source in sources if source.notes]


def _add_left_out(document: Document, study: Study) -> Steps[None]:
    by_reason: dict[str, list[str]] = {}
    for each in sorted(study.left_out, key=lambda each: each.distance_km):
        named = f"{each.station.name} ({each.station.channel}, {each.distance_km:.0f} km)"
        by_reason.setdefault(each.reason, []).append(unbroken(named))
    if by_reason:
        document.subheading("Nearby records left out")
        rows = [
            [Entry(why), Entry(str(len(names))), Entry("; ".join(names))] for why, names in by_reason.items()
        ]
        header = ("Why", "Count", "Station (channel, distance)")
        yield from add_table(document, RuledTable("Nearby records left out", header, rows, frozenset({1})))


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
