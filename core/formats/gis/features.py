"""A study as layers of features: what the map draws and the exports hold."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...contours.contour_range import ContourRange, unknowns_text
from ...study.details import Role
from ...study.findings import Finding, Overlap, Separation, Verdict, worst
from ..report.provenance import PRODUCT, Provenance
from ..tables import NOT_CHECKED
from .feature_model import FIELDS, POINT, POLYGON, Attribute, Feature, FeatureTable, Value
from .field_values import (
    estimate_values,
    facility_values,
    finding_values,
    proposal_values,
    separation_values,
    station_values,
)
from .gis_geometry import area_wkb, band_wkb, circle_lonlat, point_wkb, ring_wkb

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
    "ranges": (POLYGON, f"label role kind {_IDENTITY} field_dbu curve area_km2 verdict estimate assumes"),
    "showings": (POLYGON, f"label kind verdict rule topic message {_IDENTITY} area_km2 population census"),
}
# These follow all the rest, so that a script which counts columns finds those of release 1.0.0 where they were.
_CLEARANCES = "clear_min clear_max close_call"
_LAST_FIELDS = {"overlaps": _CLEARANCES, "findings": _CLEARANCES, "sites": "prim_call fill_in"}
_OUTLINED = (Role.PROTECTED, Role.INTERFERING)
LAYER_NAMES = tuple(_LAYERS)

_Row = tuple[bytes, Mapping[str, Any]]


def study_features(
    study: Study,
    everything: bool = False,
    findings: Sequence[Finding] | None = None,
    names: Iterable[str] = LAYER_NAMES,
) -> dict[str, FeatureTable]:
    """The layers of these `names`. They draw the `drawn_findings`, `everything`, or the `findings` given."""
    if findings is None:
        findings = study.findings if everything else drawn_findings(study)
    overlaps = [finding for finding in findings if isinstance(finding, Overlap)]
    separations = [finding for finding in findings if isinstance(finding, Separation)]
    rows = {
        "contours": _contour_rows(study, overlaps),
        "overlaps": (row for overlap in overlaps for row in _overlap_rows(study, overlap)),
        "sites": _site_rows(study, [*overlaps, *separations]),
        "separations": map(_separation_row, separations),
        "findings": _finding_rows(study),
        "ranges": _range_rows(study, overlaps),
        "showings": _showing_rows(study, findings),
    }
    provenance = Provenance.of(study)
    return {name: _table(name, rows[name], provenance) for name in names}


def drawn_findings(study: Study) -> list[Finding]:
    """What a map shows unless asked for more: the `prominent_findings`, and those with an area worth seeing.

    The contours behind a finding that passes are left out, since they can span a state.
    """
    shown = {id(finding): finding for finding in prominent_findings(study)}
    for finding in study.findings:
        is_open = finding.verdict is not Verdict.PASS
        if any(is_open or drawing.role not in _OUTLINED for drawing in finding.details.drawings):
            shown.setdefault(id(finding), finding)
    return list(shown.values())


def prominent_findings(study: Study) -> list[Finding]:
    """Every conflict, then the few nearest misses, what limits the power, and the tightest separation that is met.

    A pair that is clear as drawn, but in doubt, counts as the nearest of misses.
    """
    conflicts = [finding for finding in study.findings if is_conflict(finding)]
    clear = sorted(
        (o for o in study.overlaps if not is_conflict(o)),
        key=lambda o: (o.verdict is Verdict.PASS, o.clearance_km),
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
        _contour_row(contour, "neighbor", {"call": facility.name, **facility_values(facility)})
        for contour, facility in contours
    )
    return _table("contours", rows, provenance)


def layer_fields(name: str) -> tuple[Attribute, ...]:
    """The fields of one of `LAYER_NAMES`."""
    return tuple(
        FIELDS[field] for field in f"{_LAYERS[name][1]} {_INPUTS} {_LAST_FIELDS.get(name, '')}".split()
    )


def layer_geometry(name: str) -> str:
    """The kind of geometry in one of `LAYER_NAMES`."""
    return _LAYERS[name][0]


def _contour_rows(study: Study, overlaps: Sequence[Overlap]) -> Iterator[_Row]:
    proposal = proposal_values(study)
    own = {
        (c.field_dbu, c.curve): c for c in (*study.contours, *(overlap.own_contour for overlap in overlaps))
    }
    for contour in own.values():
        yield _contour_row(contour, "proposal", proposal)
    if study.proposal.existing and not _is_unchanged(study):
        licensed = station_values(study.proposal.existing)
        for contour in study.licensed_contours:
            yield _contour_row(contour, "licensed", licensed)
    for first, verdict in _distinct(overlaps, lambda overlap: (overlap.station, overlap.other_contour)):
        values = {
            **station_values(first.station),
            **facility_values(first.other_facility),
            "verdict": verdict,
        }
        yield _contour_row(first.other_contour, "neighbor", values)


def _distinct(
    overlaps: Sequence[Overlap], side: Callable[[Overlap], tuple[Station | None, Contour]]
) -> list[tuple[Overlap, Verdict]]:
    """For each contour on one side of these pairs, its first pair and its worst verdict."""
    pairs: dict[object, list[Overlap]] = {}
    for overlap in overlaps:
        station, contour = side(overlap)
        pairs.setdefault((station, contour.field_dbu, contour.curve), []).append(overlap)
    return [(same[0], worst(overlap.verdict for overlap in same)) for same in pairs.values()]


def _range_rows(study: Study, overlaps: Sequence[Overlap]) -> Iterator[_Row]:
    """The band between the least and the greatest of each contour that the data leaves open."""
    for first, verdict in _distinct(overlaps, lambda overlap: (None, overlap.own_contour)):
        yield from _band(first.own_range, {**proposal_values(study), "role": "proposal", "verdict": verdict})
    for first, verdict in _distinct(overlaps, lambda overlap: (overlap.station, overlap.other_contour)):
        yield from _band(
            first.other_range, {**station_values(first.station), "role": "neighbor", "verdict": verdict}
        )


def _band(contours: ContourRange, owner: Mapping[str, Any]) -> Iterator[_Row]:
    least, greatest = contours.least, contours.greatest
    if not contours.is_exact and (wkb := band_wkb(greatest.lonlat, least.lonlat)):
        values = {
            **owner,
            **_level_values(contours.best),
            **estimate_values(unknowns_text(contours.unknowns)),
            "label": f"{contours.best.label}, range",
            "area_km2": greatest.area_km2 - least.area_km2,
            "assumes": " and ".join(filter(None, (unknown.least for unknown in contours.unknowns))),
        }
        yield wkb, values


def _showing_rows(study: Study, findings: Sequence[Finding]) -> Iterator[_Row]:
    """The areas that findings bring with them. One that several findings share is drawn for the first."""
    drawn = set()
    for finding in findings:
        for drawing in finding.details.drawings:
            if drawing not in drawn and (wkb := area_wkb(drawing.wkb)):
                drawn.add(drawing)
                own = {"label": drawing.label, "kind": drawing.role, "area_km2": drawing.area_km2}
                yield wkb, {**finding_values(study, finding), **own, "population": drawing.population}


def _is_unchanged(study: Study) -> bool:
    """The licensed contours would lie exactly under the proposal's."""
    pairs = list(zip(study.contours, study.licensed_contours))
    return all(a.channel == b.channel and bool((a.lonlat == b.lonlat).all()) for a, b in pairs)


def _contour_row(contour: Contour, role: str, owner: Mapping[str, Any]) -> _Row:
    label = f"Licensed {contour.field_dbu:g} dBu" if role == "licensed" else contour.label
    return ring_wkb(contour.lonlat), {
        **owner,
        **estimate_values(contour.estimate),
        "label": label + (" (est.)" if contour.estimate else ""),
        "role": role,
        **_level_values(contour),
        "area_km2": contour.area_km2,
    }


def _level_values(contour: Contour) -> dict[str, Any]:
    return {
        "kind": "protected" if contour.is_protected else "interfering",
        "field_dbu": contour.field_dbu,
        "curve": "F(50,50)" if contour.is_protected else "F(50,10)",
        "terrain": contour.terrain_source or "none",
    }


def _overlap_rows(study: Study, overlap: Overlap) -> Iterator[_Row]:
    values = finding_values(study, overlap)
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
    yield point_wkb(proposal.lat, proposal.lon), {**proposal_values(study), "role": "proposal"}
    if existing and (existing.lat, existing.lon) != (proposal.lat, proposal.lon):
        values = {**station_values(existing), "role": "licensed", "label": "Licensed site"}
        yield point_wkb(existing.lat, existing.lon), values
    by_station: dict[Station, list[Overlap | Separation]] = {}
    for finding in findings:
        by_station.setdefault(finding.station, []).append(finding)
    if proposal.primary and proposal.primary not in by_station:
        yield (
            point_wkb(proposal.primary.lat, proposal.primary.lon),
            {**station_values(proposal.primary), "role": "primary"},
        )
    for station, (first, *rest) in by_station.items():
        values = {
            **station_values(station),
            **(facility_values(first.other_facility) if isinstance(first, Overlap) else {}),
            "role": "primary" if station == proposal.primary else "neighbor",
            "verdict": worst(finding.verdict for finding in (first, *rest)),
            "dist_km": first.distance_km,
            "bearing": first.bearing_deg,
        }
        yield point_wkb(station.lat, station.lon), values


def _separation_row(separation: Separation) -> _Row:
    station = separation.station
    circle = ring_wkb(circle_lonlat(station.lat, station.lon, separation.required_km))
    return circle, separation_values(separation)


def _finding_rows(study: Study) -> Iterator[_Row]:
    """Each lies at the station that it is about, or else at the proposal."""
    site = point_wkb(study.proposal.lat, study.proposal.lon)
    for finding in study.findings:
        station = finding.station if isinstance(finding, (Overlap, Separation)) else None
        yield point_wkb(station.lat, station.lon) if station else site, finding_values(study, finding)
    for skipped in study.not_checked:
        cited = {"rule": skipped.rule, "topic": skipped.topic, "message": skipped.message}
        yield site, {**cited, "label": skipped.topic, "kind": "check", "verdict": NOT_CHECKED}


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
