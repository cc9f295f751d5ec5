"""A study as five layers of features: what the map draws and the exports hold."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...base.channels import FIRST_CHANNEL, frequency_mhz
from ...study.findings import Finding, Overlap, Separation, Verdict, worst
from ..report.provenance import PRODUCT, Provenance
from ..tables import NOT_CHECKED, antenna_words
from .feature_model import FIELDS, POINT, POLYGON, Attribute, Feature, FeatureTable, Value
from .gis_geometry import area_wkb, circle_lonlat, point_wkb, ring_wkb

if TYPE_CHECKING:
    from ...contours.contour import Contour
    from ...contours.facility import Facility
    from ...station import Station
    from ...study.study import Study

NEAR_MISS_KM = 15.0
MAX_NEAR_PAIRS = 3

_IDENTITY = "call channel fac_id file_no status"
_INPUTS = "stn_data terrain edition made_by"
_PAIR = (
    "direction own_dbu other_dbu dist_km bearing clear_km margin_db area_km2 land_km2 before_km2 population"
)
_LAYERS = {
    "contours": (
        POLYGON,
        f"label role kind {_IDENTITY} freq_mhz field_dbu curve lat lon erp_kw haat_m area_km2 verdict "
        "estimated estimate",
    ),
    "overlaps": (
        POLYGON,
        f"label kind verdict rule {_IDENTITY} {_PAIR} existing estimated estimate message census",
    ),
    "sites": (
        POINT,
        f"label role verdict {_IDENTITY} freq_mhz class service city state country licensee lat lon erp_kw "
        "haat_m rcamsl_m antenna dist_km bearing estimated estimate",
    ),
    "separations": (
        POLYGON,
        f"label verdict rule {_IDENTITY} class country lat lon dist_km bearing req_km margin_km existing "
        "message",
    ),
    "findings": (
        POINT,
        f"label kind verdict rule topic message {_IDENTITY} {_PAIR} req_km margin_km existing estimated "
        "estimate census",
    ),
}
LAYER_NAMES = tuple(_LAYERS)

_Row = tuple[bytes, Mapping[str, Any]]


def study_features(
    study: Study, everything: bool = False, findings: Sequence[Finding] | None = None
) -> dict[str, FeatureTable]:
    """The layers by name. They draw the `prominent_findings`, `everything`, or the `findings` given."""
    if findings is None:
        findings = study.findings if everything else prominent_findings(study)
    overlaps = [finding for finding in findings if isinstance(finding, Overlap)]
    separations = [finding for finding in findings if isinstance(finding, Separation)]
    rows = {
        "contours": _contour_rows(study, overlaps),
        "overlaps": (row for overlap in overlaps for row in _overlap_rows(study, overlap)),
        "sites": _site_rows(study, [*overlaps, *separations]),
        "separations": map(_separation_row, separations),
        "findings": _finding_rows(study),
    }
    provenance = Provenance.of(study)
    return {name: _table(name, rows[name], provenance) for name in LAYER_NAMES}


def prominent_findings(study: Study) -> list[Finding]:
    """Every conflict, then the few nearest misses, what limits the power, and the tightest separation that is met.

    A pair that is clear as drawn, but in doubt, counts as a near miss.
    """
    conflicts = [finding for finding in study.findings if is_conflict(finding)]
    clear = sorted(
        (o for o in study.overlaps if not is_conflict(o)), key=lambda overlap: overlap.clearance_km
    )
    apart = sorted((s for s in study.separations if not is_conflict(s)), key=lambda each: each.margin_km)
    near = [o for o in clear if o.clearance_km < NEAR_MISS_KM or o.verdict is not Verdict.PASS]
    # Where nothing is near, the tightest pair still shows how much room there is.
    shown: list[Overlap | Separation] = [
        *(near[:MAX_NEAR_PAIRS] or ([] if conflicts else clear[:1])),
        *apart[:1],
    ]
    limiting = study.max_power.station if study.max_power else None
    if all(getattr(finding, "station", None) != limiting for finding in (*conflicts, *shown)):
        others: list[Overlap | Separation] = [*clear, *apart]
        shown += [finding for finding in others if finding.station == limiting][:1]
    return [*conflicts, *shown]


def is_conflict(finding: Finding) -> bool:
    """Contours that overlap, or did before a change, or stations too close: whatever the verdict on it."""
    if isinstance(finding, Overlap):
        return finding.clearance_km <= 0 or (finding.change is not None and finding.change.lost_km2 > 0)
    return isinstance(finding, Separation) and (finding.margin_km < 0 or finding.verdict is not Verdict.PASS)


def contour_features(contours: Iterable[tuple[Contour, Facility]], provenance: Provenance) -> FeatureTable:
    """Contours outside any study, each with its facility, as a `contours` layer."""
    rows = (
        _contour_row(contour, "neighbor", {"call": facility.name, **_facility_values(facility)})
        for contour, facility in contours
    )
    return _table("contours", rows, provenance)


def layer_fields(name: str) -> tuple[Attribute, ...]:
    """The fields of one of `LAYER_NAMES`."""
    return tuple(FIELDS[field] for field in f"{_LAYERS[name][1]} {_INPUTS}".split())


def layer_geometry(name: str) -> str:
    """The kind of geometry in one of `LAYER_NAMES`."""
    return _LAYERS[name][0]


def _contour_rows(study: Study, overlaps: Sequence[Overlap]) -> Iterator[_Row]:
    proposal = _proposal_values(study)
    own = {c.field_dbu: c for c in (*study.contours, *(overlap.own_contour for overlap in overlaps))}
    for contour in own.values():
        yield _contour_row(contour, "proposal", proposal)
    if study.proposal.existing and not _is_unchanged(study):
        licensed = _station_values(study.proposal.existing)
        for contour in study.licensed_contours:
            yield _contour_row(contour, "licensed", licensed)
    pairs: dict[tuple[Station, float], list[Overlap]] = {}
    for overlap in overlaps:
        pairs.setdefault((overlap.station, overlap.other_contour.field_dbu), []).append(overlap)
    for (station, _), (first, *rest) in pairs.items():
        values = {**_station_values(station), **_facility_values(first.other_facility)}
        values["verdict"] = worst(overlap.verdict for overlap in (first, *rest))
        yield _contour_row(first.other_contour, "neighbor", values)


def _is_unchanged(study: Study) -> bool:
    """The licensed contours would lie exactly under the proposal's."""
    pairs = list(zip(study.contours, study.licensed_contours))
    return all(a.channel == b.channel and bool((a.lonlat == b.lonlat).all()) for a, b in pairs)


def _contour_row(contour: Contour, role: str, owner: Mapping[str, Any]) -> _Row:
    label = f"Licensed {contour.field_dbu:g} dBu" if role == "licensed" else contour.label
    return ring_wkb(contour.lonlat), {
        **owner,
        **_estimate_values(contour.estimate),
        "label": label + (" (est.)" if contour.estimate else ""),
        "role": role,
        "kind": "protected" if contour.is_protected else "interfering",
        "field_dbu": contour.field_dbu,
        "curve": "F(50,50)" if contour.is_protected else "F(50,10)",
        "area_km2": contour.area_km2,
        "terrain": contour.terrain_source or "none",
    }


def _overlap_rows(study: Study, overlap: Overlap) -> Iterator[_Row]:
    values = _finding_values(study, overlap)
    if wkb := area_wkb(overlap.wkb):
        yield wkb, {**values, "kind": "overlap"}
    if change := overlap.change:
        parts = (("gained", change.gained_wkb, change.gained_km2), ("lost", change.lost_wkb, change.lost_km2))
        for kind, part_wkb, area_km2 in parts:
            if wkb := area_wkb(part_wkb):
                part = {"kind": kind, "area_km2": area_km2, "land_km2": None, "population": None}
                yield wkb, {**values, **part, "label": f"{values['label']}, {kind}"}


def _site_rows(study: Study, findings: Sequence[Overlap | Separation]) -> Iterator[_Row]:
    proposal, existing = study.proposal, study.proposal.existing
    yield point_wkb(proposal.lat, proposal.lon), {**_proposal_values(study), "role": "proposal"}
    if existing and (existing.lat, existing.lon) != (proposal.lat, proposal.lon):
        values = {**_station_values(existing), "role": "licensed", "label": "Licensed site"}
        yield point_wkb(existing.lat, existing.lon), values
    by_station: dict[Station, list[Overlap | Separation]] = {}
    for finding in findings:
        by_station.setdefault(finding.station, []).append(finding)
    for station, (first, *rest) in by_station.items():
        values = {
            **_station_values(station),
            **(_facility_values(first.other_facility) if isinstance(first, Overlap) else {}),
            "role": "neighbor",
            "verdict": worst(finding.verdict for finding in (first, *rest)),
            "dist_km": first.distance_km,
            "bearing": first.bearing_deg,
        }
        yield point_wkb(station.lat, station.lon), values


def _separation_row(separation: Separation) -> _Row:
    station = separation.station
    circle = ring_wkb(circle_lonlat(station.lat, station.lon, separation.required_km))
    return circle, _separation_values(separation)


def _finding_rows(study: Study) -> Iterator[_Row]:
    """Each lies at the station that it is about, or else at the proposal."""
    site = point_wkb(study.proposal.lat, study.proposal.lon)
    for finding in study.findings:
        station = finding.station if isinstance(finding, (Overlap, Separation)) else None
        yield point_wkb(station.lat, station.lon) if station else site, _finding_values(study, finding)
    for skipped in study.not_checked:
        cited = {"rule": skipped.rule, "topic": skipped.topic, "message": skipped.message}
        yield site, {**cited, "label": skipped.topic, "kind": "check", "verdict": NOT_CHECKED}


def _finding_values(study: Study, finding: Finding) -> dict[str, Any]:
    census = study.inputs.population.name if study.inputs.population else ""
    if isinstance(finding, Separation):
        return _separation_values(finding)
    if not isinstance(finding, Overlap):
        return {**_cited_values(finding), "label": finding.topic, "kind": "check", "census": census}
    return {
        **_station_values(finding.station),
        **_cited_values(finding),
        **_estimate_values(finding.estimate),
        "label": f"{finding.station.name}, {finding.direction.value}",
        "kind": "overlap",
        "direction": finding.direction,
        "own_dbu": finding.own_contour.field_dbu,
        "other_dbu": finding.other_contour.field_dbu,
        "dist_km": finding.distance_km,
        "bearing": finding.bearing_deg,
        "clear_km": finding.clearance_km,
        "margin_db": finding.margin_db,
        "area_km2": finding.area_km2,
        "land_km2": finding.land_area_km2,
        "before_km2": finding.change.area_before_km2 if finding.change else None,
        "population": finding.population,
        "existing": finding.existing,
        "census": census,
    }


def _separation_values(separation: Separation) -> dict[str, Any]:
    return {
        **_station_values(separation.station),
        **_cited_values(separation),
        "label": f"{separation.required_km} km from {separation.station.name}",
        "kind": "separation",
        "class": separation.other_class,
        "dist_km": separation.distance_km,
        "bearing": separation.bearing_deg,
        "req_km": separation.required_km,
        "margin_km": separation.margin_km,
        "existing": separation.existing,
    }


def _cited_values(finding: Finding) -> dict[str, Any]:
    return {
        "verdict": finding.verdict,
        "rule": finding.rule,
        "topic": finding.topic,
        "message": finding.message,
    }


def _proposal_values(study: Study) -> dict[str, Any]:
    proposal = study.proposal
    return {
        **(_station_values(proposal.existing) if proposal.existing else {"call": proposal.name}),
        **_facility_values(study.facility),
        "label": proposal.name,
        "verdict": study.verdict,
        "class": study.station_class,
        "antenna": antenna_words(
            proposal.pattern, bool(proposal.existing and proposal.existing.lacks_pattern)
        ),
    }


def _station_values(station: Station) -> dict[str, Any]:
    return {
        "label": station.name,
        "call": station.call,
        "channel": station.channel,
        "freq_mhz": None if station.is_tv else frequency_mhz(station.channel),
        "class": station.station_class,
        "service": station.service,
        "status": station.status,
        "city": station.city,
        "state": station.state,
        "country": station.country,
        "fac_id": station.facility_id,
        "file_no": station.file_number,
        "licensee": station.licensee,
        "lat": station.lat,
        "lon": station.lon,
        "erp_kw": station.erp_kw,
        "haat_m": station.haat_m,
        "rcamsl_m": station.rcamsl_m,
        "antenna": antenna_words(station.pattern, station.directional),
    }


def _facility_values(facility: Facility) -> dict[str, Any]:
    """The figures that the contours were drawn with, which may differ from the record's."""
    return {
        **_estimate_values(facility.estimate),
        "channel": facility.channel,
        "freq_mhz": frequency_mhz(facility.channel) if facility.channel >= FIRST_CHANNEL else None,
        "lat": facility.lat,
        "lon": facility.lon,
        "erp_kw": facility.erp_kw,
        "haat_m": facility.haat_m,
        "rcamsl_m": facility.rcamsl_m,
    }


def _estimate_values(estimate: str) -> dict[str, Any]:
    return {"estimated": bool(estimate), "estimate": estimate}


def _table(name: str, rows: Iterable[_Row], provenance: Provenance) -> FeatureTable:
    fields = layer_fields(name)
    defaults = {
        "estimated": False,
        "stn_data": provenance.station_data,
        "terrain": provenance.terrain,
        "edition": provenance.edition,
        "made_by": f"{PRODUCT} {provenance.version}",
    }
    features = tuple(
        Feature(wkb, tuple(_typed(f, values.get(f.name, defaults.get(f.name))) for f in fields))
        for wkb, values in rows
    )
    return FeatureTable(name, layer_geometry(name), fields, features)


def _typed(field: Attribute, value: Any) -> Value:
    if field.type is str:
        text = "" if value is None else str(getattr(value, "value", value))
        # A file's name can hold bytes that are not UTF-8.
        return text.replace("\0", " ").encode(errors="replace").decode()
    if value is None or not math.isfinite(value):
        return None
    return int(value) if field.type is int else round(float(value), field.decimals)
