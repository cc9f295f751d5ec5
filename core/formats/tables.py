"""The tables of a study. Rows come worst first; `table_model` says what a table holds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.channels import frequency_mhz, relation
from ..study.findings import Direction, Overlap
from .report.detail_tables import agreement_table as agreement_table
from .report.detail_tables import worksheet_table as worksheet_table
from .report.marks import change_mark, mark_meanings, overlap_mark
from .report.provenance import Provenance
from .report.table_model import Cell, Column, Row, Table, make_row

if TYPE_CHECKING:
    from ..contours.contour import Contour
    from ..pattern import Pattern
    from ..search.results import OpenChannel
    from ..station import Station
    from ..study.study import Study

NOT_CHECKED = "not checked"
STAFF_CHECK_SPAN_DEG = 10

_UNNAMED = "Proposal"
_VERDICT = Column("verdict", "Verdict")
_STATION = Column("station", "Station")
_CHANNEL = Column("channel", "Channel", decimals=0)
_DISTANCE = Column("distance_km", "Distance", "km", 2)
_BEARING = Column("bearing_deg", "Bearing", "°", 1, detail=True)
_AZIMUTH = Column("azimuth_deg", "Azimuth", "°", 0)
_FIELD = Column("relative_field", "Relative field", decimals=3)
_ERP = Column("erp_kw", "ERP", "kW", 3)
_HAAT = Column("haat_m", "HAAT", "m", 1)
_RULE = Column("rule", "Rule", detail=True)
_MARK = Column("mark", "Note", detail=True)
_ESTIMATE = Column("estimate", "Estimate", detail=True)
_MESSAGE = Column("message", "Finding", detail=True)
_RECORD = (
    Column("community", "Community", detail=True),
    Column("status", "Status", detail=True),
    Column("facility_id", "Facility ID", decimals=0, detail=True),
    Column("file_number", "File number", detail=True),
    Column("licensee", "Licensee", detail=True),
)


def overlap_table(study: Study) -> Table:
    """A row for each pair of contours. The areas before and after appear where a station is changed."""
    columns = [
        _VERDICT,
        _STATION,
        _CHANNEL,
        Column("direction", "Overlap"),
        Column("clearance_km", "Clearance", "km", 2),
        Column("least_clearance_km", "At least", "km", 2, detail=True),
        Column("greatest_clearance_km", "At most", "km", 2, detail=True),
        _MARK,
        Column("area_km2", "Area", "km²", 2),
        Column("margin_db", "Margin", "dB", 2),
        _DISTANCE,
        _BEARING,
        Column("relation", "Relation", detail=True),
        Column("own_dbu", "Own contour", "dBu", 0, detail=True),
        Column("other_dbu", "Other contour", "dBu", 0, detail=True),
        Column("land_area_km2", "Land area", "km²", 2, detail=True),
        Column("population", "Population", decimals=0, detail=True),
    ]
    if any(overlap.change for overlap in study.overlaps):
        columns += [
            Column("area_before_km2", "Area before", "km²", 2),
            Column("gained_km2", "Gained", "km²", 2, detail=True),
            Column("lost_km2", "Lost", "km²", 2, detail=True),
            Column("closer_km", "Moves closer", "km", 2, detail=True),
        ]
    columns += [*_RECORD, _RULE, _ESTIMATE, _MESSAGE]
    rows = [_row(columns, overlap, **_overlap_cells(overlap)) for overlap in study.overlaps]
    notes = ["Clearance is the gap between the two contours; it is negative where they overlap."]
    if any(overlap.estimate for overlap in study.overlaps):
        notes.append(
            "Where data is lacking, the least and the greatest clearance that it allows are given too."
        )
    notes += mark_meanings(study.overlaps)
    return _table(study, "Contour overlap", columns, rows, notes)


def _overlap_cells(overlap: Overlap) -> dict[str, Any]:
    cells = {
        **_record_cells(overlap.station),
        **(vars(overlap.change) if overlap.change else {}),
        "mark": overlap_mark(overlap),
        "direction": overlap.direction.value,
        "relation": relation(overlap.own_contour.channel, overlap.station.channel),
        "own_dbu": overlap.own_contour.field_dbu,
        "other_dbu": overlap.other_contour.field_dbu,
    }
    least_km, greatest_km = overlap.clearance_range_km
    if least_km < greatest_km:
        cells.update(least_clearance_km=least_km, greatest_clearance_km=greatest_km)
    if overlap.area_km2 <= 0:
        cells.update(area_km2=None, land_area_km2=None, population=None)
    return cells


def separation_table(study: Study) -> Table:
    """A row for each station that must be kept at a distance."""
    columns = (
        _VERDICT,
        _STATION,
        _CHANNEL,
        _DISTANCE,
        Column("required_km", "Required", "km", 0),
        Column("margin_km", "Margin", "km", 0),
        _MARK,
        _BEARING,
        Column("relation", "Relation", detail=True),
        Column("own_class", "Own class", detail=True),
        Column("other_class", "Other class", detail=True),
        Column("country", "Country", detail=True),
        *_RECORD,
        _RULE,
        _MESSAGE,
    )
    rows = []
    for separation in study.separations:
        station = separation.station
        related = "TV 6" if station.is_tv else relation(study.proposal.channel, station.channel)
        mark = "existing" if separation.existing else ""
        rows.append(_row(columns, separation, relation=related, mark=mark, **_record_cells(station)))
    notes = ["The margin is the distance, rounded to the kilometer (§73.208), less the distance required."]
    return _table(study, "Distance separation", columns, rows, notes)


def check_table(study: Study) -> Table:
    """The other findings, then what was not checked (those rows have no `finding`)."""
    columns = (_VERDICT, Column("rule", "Rule"), Column("topic", "Topic"), Column("message", "Finding"))
    rows = [_row(columns, check) for check in study.checks]
    rows += [_row(columns, skipped, verdict=NOT_CHECKED) for skipped in study.not_checked]
    return _table(study, "Other rules", columns, rows)


def left_out_table(study: Study) -> Table:
    """The nearby records that were not studied, and why."""
    columns = (
        _STATION,
        _CHANNEL,
        _DISTANCE,
        Column("reason", "Why it was left out"),
        Column("service", "Service", detail=True),
        *_RECORD,
    )
    rows = [_row(columns, each, **_record_cells(each.station)) for each in study.left_out]
    return _table(study, "Records left out", columns, rows)


def site_table(study: Study) -> Table:
    """The facility and its site, an item a row. Each row's `subject` is a key such as "haat_m"."""
    columns = (Column("item", "Item"), Column("value", "Value"), Column("unit", "Unit"))
    rows = [
        Row((item.heading, cell, item.unit), (item.heading, item.text(cell), item.unit), subject=item.key)
        for item, cell in _site_items(study)
        if cell is not None and cell != ""
    ]
    return _table(study, "Facility and site", columns, rows)


def _site_items(study: Study) -> Iterator[tuple[Column, Cell]]:
    proposal, facility, service = study.proposal, study.facility, study.service
    existing = proposal.existing
    yield Column("existing", "Existing station"), existing.name if existing else None
    yield Column("lat", "Latitude (NAD83)", "°", 6), proposal.lat
    yield Column("lon", "Longitude (NAD83)", "°", 6), proposal.lon
    yield _CHANNEL, proposal.channel
    yield Column("frequency_mhz", "Frequency", "MHz", 1), frequency_mhz(proposal.channel)
    if proposal.kind == "station":
        yield Column("class", "Class"), study.station_class
    else:
        yield Column("kind", "Kind"), f"fill-in {proposal.kind}" if proposal.fill_in else proposal.kind
    yield Column("primary", "Primary station"), proposal.primary.name if proposal.primary else None
    yield Column("zone", "Zone"), study.zone
    yield _ERP, proposal.erp_kw
    if proposal.horizontal_share != proposal.vertical_share:
        yield (
            Column("horizontal_erp_kw", "Horizontal ERP", "kW", 3),
            proposal.erp_kw * proposal.horizontal_share,
        )
        yield Column("vertical_erp_kw", "Vertical ERP", "kW", 3), proposal.erp_kw * proposal.vertical_share
    yield Column("antenna", "Antenna"), antenna_words(proposal.pattern, proposal.lacks_pattern)
    if proposal.pattern:
        yield Column("rotation_deg", "Pattern rotation", "°", 1), proposal.rotation_deg
    yield _HAAT, facility.haat_m
    yield Column("rcamsl_m", "Radiation center above sea level", "m", 1), facility.rcamsl_m
    if facility.rcamsl_m is not None and facility.ground_m is not None:
        yield Column("agl_m", "Radiation center above ground", "m", 1), facility.rcamsl_m - facility.ground_m
    yield Column("ground_m", "Ground elevation", "m", 1), facility.ground_m
    for border in study.borders:
        heading = f"Distance to {border.name}" + (" (in the border zone)" if border.in_zone else "")
        yield Column(f"border_{border.country.lower()}_km", heading, "km", 1), border.distance_km
    yield Column("area_km2", "Area within 60 dBu", "km²", 1), service.area_km2
    yield Column("land_area_km2", "Land within 60 dBu", "km²", 1), service.land_area_km2
    yield Column("population", "Population within 60 dBu", decimals=0), service.population
    if study.inputs.community:
        yield Column("community", "Community of license"), study.inputs.community.name
    for key, share in (
        ("area", service.community_area_share),
        ("population", service.community_population_share),
    ):
        if share is not None:
            yield Column(f"community_{key}", f"Community's {key} within 60 dBu", "%", 1), 100 * share
    if study.max_power:
        yield Column("max_erp_kw", "Maximum ERP", "kW", 3), study.max_power.erp_kw
        yield (
            Column("waiver_erp_kw", "Maximum ERP with a waiver", "kW", 3),
            study.max_power.waiver_erp_kw or None,
        )
        yield Column("limited_by", "Maximum limited by"), study.max_power.limited_by
        yield Column("margin_km", "Margin kept by the maximum", "km", 2), study.inputs.margin_km or None
        yield Column("max_estimate", "Maximum is an estimate"), study.max_power.estimate
    yield Column("estimate", "Contours are estimates"), facility.estimate
    if study.inputs.population:
        yield Column("census", "Census data"), study.inputs.population.name
    yield Column("station_data", "Station data"), study.station_data
    yield Column("terrain", "Terrain"), study.terrain_name
    yield Column("edition", "Rule edition"), study.inputs.edition


def antenna_words(pattern: Pattern | None, directional: bool) -> str:
    """The kind of antenna, such as "non-directional"."""
    if pattern:
        return "directional"
    return "directional, pattern unknown" if directional else "non-directional"


def radial_table(study: Study, step_deg: int = 10) -> Table:
    """Terrain, power and contours every `step_deg` degrees, and on the eight radials that give the HAAT."""
    facility = study.facility
    columns = [_AZIMUTH, Column("terrain_m", "Average terrain", "m", 1), _HAAT, _FIELD, _ERP]
    columns += [Column(f"km_{c.field_dbu:g}_dbu", f"{c.field_dbu:g} dBu", "km", 2) for c in study.contours]
    arrays = [facility.terrain_m, facility.haats_m, facility.relative_fields, facility.erps_kw]
    arrays += [contour.distances_km for contour in study.contours]
    azimuths = sorted({*range(0, 360, step_deg), *range(0, 360, 45)})
    rows = _radial_rows(columns, azimuths, arrays)
    notes = ["Average terrain is the mean elevation from 3 to 16 km along the radial."]
    notes += [f"Estimate: {facility.estimate}"] if facility.estimate else []
    return _table(study, "Radials and contour distances", columns, rows, notes)


def pattern_table(study: Study) -> Table:
    """The antenna pattern on true bearings: every 10°, and each maximum and minimum that lies between."""
    pattern, rotation_deg = study.proposal.pattern, study.proposal.rotation_deg
    azimuths = {float(azimuth) for azimuth in range(0, 360, 10)}
    if pattern:
        azimuths |= {round(azimuth + rotation_deg, 6) % 360 for azimuth in _extremes_deg(pattern)}
    whole = all(azimuth.is_integer() for azimuth in azimuths)
    columns = (
        Column("azimuth_deg", "Azimuth", "°", 0 if whole else 1),
        _FIELD,
        _ERP,
        Column("erp_dbk", "ERP", "dBk", 2),
    )
    rows = []
    for azimuth in sorted(azimuths):
        field = float(pattern.field_at(azimuth, rotation_deg)) if pattern else 1.0
        erp_kw = study.proposal.erp_kw * field**2
        erp_dbk = float(10 * np.log10(erp_kw)) if field else None
        rows.append(make_row(columns, (azimuth, field, erp_kw, erp_dbk)))
    return _table(study, "Antenna pattern", columns, rows, ["Azimuths are from true north, after rotation."])


def _extremes_deg(pattern: Pattern) -> list[float]:
    """The azimuths of maxima and minima, both ends of a flat one, but not the steps of a staircase."""
    fields, azimuths_deg = np.array(pattern.relative_fields), np.array(pattern.azimuths_deg)
    # Each step runs from one azimuth to the next. Flat ones are dropped.
    directions = np.sign(np.roll(fields, -1) - fields)
    sloping = directions != 0
    directions, starts_deg, ends_deg = (
        directions[sloping],
        azimuths_deg[sloping],
        np.roll(azimuths_deg, -1)[sloping],
    )
    turns_before, turns_after = directions != np.roll(directions, 1), directions != np.roll(directions, -1)
    return [*starts_deg[turns_before].tolist(), *ends_deg[turns_after].tolist()]


def channel_table(open_channels: Iterable[OpenChannel], provenance: Provenance | None = None) -> Table:
    """A row for each channel, whose `subject` is its `OpenChannel`."""
    columns = (
        _CHANNEL,
        Column("frequency_mhz", "Frequency", "MHz", 1),
        Column("max_erp_kw", "Maximum ERP", "kW", 3),
        Column("class", "Class"),
        _VERDICT,
        Column("limited_by", "Limited by"),
        Column("land_area_km2", "Land served", "km²", 0),
        Column("population", "Population", decimals=0),
        _RULE,
        _ESTIMATE,
        Column("reason", "Reason", detail=True),
        Column("change", "Change", detail=True),
        Column("waiver_erp_kw", "With a waiver", "kW", 3, detail=True),
    )
    rows = [_row(columns, each, **channel_cells(each)) for each in open_channels]
    return Table("Open channels", columns, tuple(rows), provenance=provenance)


def channel_cells(open_channel: OpenChannel) -> dict[str, Any]:
    """What is shown of a channel, by column key. Where nothing fits it has no class and serves nobody."""
    power = open_channel.max_power
    cells = {
        **vars(power),
        **vars(open_channel),
        "frequency_mhz": frequency_mhz(open_channel.channel),
        "max_erp_kw": float(power.erp_kw),
        "class": power.station_class,
        "waiver_erp_kw": power.waiver_erp_kw or None,
        "estimate": power.estimate,
        "change": change_mark(open_channel.is_minor),
    }
    return cells if power.erp_kw else {**cells, "class": "", "land_area_km2": None, "population": None}


def staff_check_table(study: Study, overlap: Overlap, span_deg: int = STAFF_CHECK_SPAN_DEG) -> Table:
    """The interfering field along the protected contour, `span_deg` either side of its strongest."""
    protected, interfering = overlap.protected_contour, overlap.interfering_contour
    source = study.facility if overlap.direction is Direction.CAUSED else overlap.other_facility
    interferer = "the proposal" if interfering.name == _UNNAMED else interfering.name
    paths = source.toward(protected.lonlat[:, 1], protected.lonlat[:, 0], interfering.curve)
    margins_db = interfering.field_dbu - paths.fields_dbu
    columns = (
        _AZIMUTH,
        Column("protected_erp_kw", "ERP", "kW", 3),
        Column("protected_haat_m", "HAAT", "m", 1),
        Column("contour_km", f"{protected.field_dbu:g} dBu", "km", 2),
        Column("bearing_deg", "Interferer's azimuth", "°", 1),
        Column("distance_km", "Interferer's distance", "km", 2),
        Column("erp_kw", "Interferer's ERP", "kW", 3),
        Column("haat_m", "Interferer's HAAT", "m", 1),
        Column("field_dbu", "Field", "dBu", 2),
        Column("limit_dbu", "Limit", "dBu", 0),
        Column("margin_db", "Margin", "dB", 2),
    )
    arrays = [protected.erps_kw, protected.haats_m, protected.distances_km]
    arrays += [paths.bearings_deg, paths.distances_km, paths.erps_kw, paths.haats_m, paths.fields_dbu]
    arrays += [np.full(360, interfering.field_dbu), margins_db]
    worst_deg, span_deg = int(np.argmin(margins_db)), min(span_deg, 179)
    azimuths = [(worst_deg + step) % 360 for step in range(-span_deg, span_deg + 1)]
    rows = _radial_rows(columns, azimuths, arrays)
    notes = [
        f"The first four columns place points on {_spoken(protected)}. The rest give the field of {interferer} "
        f"there. It is strongest at {worst_deg}°."
    ]
    if overlap.clearance_km < 0 <= margins_db[worst_deg]:
        notes.append(
            f"The field is under the limit at every point, yet the contours overlap: {_spoken(interfering)} "
            "lies inside the protected one, or crosses it between two points."
        )
    notes += [f"Estimate: {overlap.estimate}"] if overlap.estimate else []
    return _table(study, f"Field of {interferer} along {_spoken(protected)}", columns, rows, notes)


def _spoken(contour: Contour) -> str:
    level = f"{contour.field_dbu:g} dBu contour"
    return f"the proposed {level}" if contour.name == _UNNAMED else f"the {level} of {contour.name}"


def _record_cells(station: Station) -> dict[str, Any]:
    community = ", ".join(filter(None, (station.city, station.state)))
    return {**vars(station), "station": station.name, "community": community}


def _row(columns: Sequence[Column], subject: object, /, **cells: Any) -> Row:
    """Each column takes the cell under its key, or else the subject's attribute of that name, or is empty."""
    return make_row(columns, [cells.get(c.key, getattr(subject, c.key, None)) for c in columns], subject)


def _radial_rows(columns: Sequence[Column], azimuths_deg: Iterable[int], arrays: Sequence[Any]) -> list[Row]:
    return [
        make_row(columns, (azimuth, *(float(array[azimuth]) for array in arrays))) for azimuth in azimuths_deg
    ]


def _table(
    study: Study, title: str, columns: Sequence[Column], rows: Sequence[Row], notes: Sequence[str] = ()
) -> Table:
    return Table(title, tuple(columns), tuple(rows), tuple(notes), Provenance.of(study))
