"""What differs between two runs of a study, in plain sentences."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from ..base.wording import listed, power_text
from ..geography.geodesy import fcc_distance_km
from ..study.findings import Finding, Overlap, Separation, Verdict
from .report.provenance import Provenance
from .tables import antenna_words

if TYPE_CHECKING:
    from ..station import Station
    from ..study.study import Study

CHECK, SEPARATION = "check", "separation"
# Smaller than these is rounding, or another import of the same record.
_LEAST_KM = 0.05
_LEAST_HEIGHT_M = 0.5
_LABELS = {"call": "call sign", "status": "status", "channel": "channel", "station_class": "class"}
_SUBJECTS = {
    SEPARATION: "Separation from",
    "caused": "Overlap caused to",
    "received": "Overlap received from",
}
_OUTCOMES = {Verdict.PASS: "passes", Verdict.REVIEW: "needs review", Verdict.FAIL: "fails"}


@dataclass(frozen=True)
class Noted:
    """A finding without its geometry. `kind` is caused, received, separation or check.

    `margin_km` is an overlap's clearance or a separation's margin.
    """

    kind: str
    rule: str
    topic: str
    verdict: Verdict
    message: str
    station: Station | None = None
    margin_km: float | None = None

    @classmethod
    def of(cls, finding: Finding) -> Noted:
        """What is kept of a finding."""
        cited = (finding.rule, finding.topic, finding.verdict, finding.message)
        if isinstance(finding, Overlap):
            return cls(finding.direction.value, *cited, finding.station, finding.clearance_km)
        if isinstance(finding, Separation):
            return cls(SEPARATION, *cited, finding.station, finding.margin_km)
        return cls(CHECK, *cited)


@dataclass(frozen=True)
class Outcome:
    """As much of a study as a comparison needs. `max_erp_kw` is None where it was not worked out."""

    verdict: Verdict
    max_erp_kw: float | None
    limited_by: str
    findings: tuple[Noted, ...]
    records: tuple[Station, ...]
    provenance: Provenance

    @classmethod
    def of(cls, study: Study) -> Outcome:
        """What is kept of a study."""
        power = study.max_power
        findings = tuple(_with_its_record(Noted.of(each), study.records) for each in study.findings)
        max_erp_kw, limited_by = (power.erp_kw, power.limited_by) if power else (None, "")
        return cls(study.verdict, max_erp_kw, limited_by, findings, study.records, Provenance.of(study))


def _with_its_record(noted: Noted, records: Sequence[Station]) -> Noted:
    """A rule may protect a station as if it had other facilities, but it is the record that is saved and compared."""
    if noted.station is None or any(record is noted.station for record in records):
        return noted
    key = noted.station.key
    return replace(noted, station=next(record for record in records if record.key == key))


def changes(old: Study, new: Study) -> list[str]:
    """How two studies differ: the verdict, then the neighbors, worst first. Empty if nothing that matters does."""
    return compare(Outcome.of(old), Outcome.of(new))


def compare(old: Outcome, new: Outcome) -> list[str]:
    """`changes` for two outcomes, of which one may come from a saved study."""
    sentences = []
    if old.verdict is not new.verdict:
        sentences.append(f"The verdict changed from {old.verdict.value} to {new.verdict.value}.")
    if old.max_erp_kw is not None and new.max_erp_kw is not None and old.max_erp_kw != new.max_erp_kw:
        before, after = (power_text(kw) if kw else "nothing" for kw in (old.max_erp_kw, new.max_erp_kw))
        went = "rose" if new.max_erp_kw > old.max_erp_kw else "fell"
        sentences.append(f"The maximum ERP {went} from {before} to {after}, limited by {new.limited_by}.")
    sentences += [*_neighbor_changes(old, new), *_check_changes(old, new)]
    if sentences:
        before_inputs, after_inputs = old.provenance.labeled(), new.provenance.labeled()
        sentences += [
            f"{name}: now {after_inputs[name]}, before {value}."
            for name, value in before_inputs.items()
            if value != after_inputs[name]
        ]
    return sentences


def _neighbor_changes(old: Outcome, new: Outcome) -> Iterator[str]:
    before, after = _by_station(old), _by_station(new)
    successors = _successors(old.records, new.records)
    predecessors = {later: earlier for earlier, later in successors.items()}
    pairs = [(predecessors.get(station), station) for station in after]
    pairs += [(each, later) for each, later in successors.items() if each in before and later not in after]
    for earlier, station in pairs:
        findings = after.get(station, {})
        if earlier is None:
            is_known = any(_facility(station) == _facility(each) for each in old.records)
            yield f"{_named(station)} is {'a further record of that station' if is_known else 'new in the data'}."
        elif differences := list(_record_differences(earlier, station)):
            yield f"The record of {earlier.name} changed: {listed(differences, len(differences))}."
        earlier_findings = before.get(earlier, {}) if earlier else {}
        for kind in dict.fromkeys([*findings, *earlier_findings]):
            yield from _finding_change(station, earlier_findings.get(kind), findings.get(kind))
    for station, findings in before.items():
        if station not in successors:
            verdict = next(iter(findings.values())).verdict
            cleared = {Verdict.FAIL: " It had failed the study.", Verdict.REVIEW: " It had needed review."}
            yield f"{_named(station)} is no longer among the records in reach.{cleared.get(verdict, '')}"


def _by_station(outcome: Outcome) -> dict[Station, dict[str, Noted]]:
    found: dict[Station, dict[str, Noted]] = {}
    for noted in outcome.findings:
        if noted.station is not None:
            found.setdefault(noted.station, {}).setdefault(noted.kind, noted)
    return found


def _successors(old: Sequence[Station], new: Sequence[Station]) -> dict[Station, Station]:
    """Each old record's counterpart: itself, or else the likeliest record of the same facility."""
    tests: tuple[Callable[[Station], Hashable], ...] = (
        lambda s: s,
        lambda s: s.key,
        lambda s: (_facility(s), round(s.lat, 3), round(s.lon, 3), s.erp_kw, s.channel),
        lambda s: (_facility(s), s.status),
        _facility,
    )
    successors: dict[Station, Station] = {}
    for test in tests:
        taken = set(successors.values())
        free: dict[Hashable, list[Station]] = {}
        for station in new:
            if station not in taken:
                free.setdefault(test(station), []).append(station)
        for station in old:
            if station not in successors and (candidates := free.get(test(station))):
                successors[station] = min(candidates, key=partial(_unlikeness, station))
                candidates.remove(successors[station])
    return successors


def _unlikeness(station: Station, other: Station) -> tuple[int, float]:
    """The nearer site first, to the kilometer, and then the nearer power."""
    apart_km = float(fcc_distance_km(station.lat, station.lon, other.lat, other.lon))
    return round(apart_km), abs((station.erp_kw or 0) - (other.erp_kw or 0))


def _facility(station: Station) -> Hashable:
    call = station.key if station.call in ("", "-", "NEW") else station.call
    return station.country, station.service, station.facility_id or call


def _named(station: Station) -> str:
    return f"{station.name} on channel {station.channel}"


def _record_differences(old: Station, new: Station) -> Iterator[str]:
    for name, words in _LABELS.items():
        if getattr(old, name) != getattr(new, name):
            yield f"{words} from {getattr(old, name) or 'none'} to {getattr(new, name) or 'none'}"
    if (moved_km := float(fcc_distance_km(old.lat, old.lon, new.lat, new.lon))) >= _LEAST_KM:
        yield f"site moved {moved_km:.2f} km"
    if old.erp_kw != new.erp_kw:
        yield "ERP from {} to {}".format(*(power_text(s.erp_kw) if s.erp_kw else "none" for s in (old, new)))
    for name, words in (("rcamsl_m", "height above sea level"), ("haat_m", "HAAT")):
        before, after = getattr(old, name), getattr(new, name)
        if before != after and (before is None or after is None or abs(before - after) >= _LEAST_HEIGHT_M):
            yield "{} from {} to {}".format(
                words, *("none" if m is None else f"{m:g} m" for m in (before, after))
            )
    before, after = (antenna_words(s.pattern, s.directional) for s in (old, new))
    if old.lacks_pattern and new.pattern:
        yield "its pattern is now known"
    elif before != after:
        yield f"antenna now {after}"
    elif new.pattern and (old.pattern, old.rotation_deg) != (new.pattern, new.rotation_deg):
        yield "a new antenna pattern"


def _finding_change(station: Station, old: Noted | None, new: Noted | None) -> Iterator[str]:
    either = new or old
    if either is None:
        return
    is_separation = either.kind == SEPARATION
    subject, measure = f"{_SUBJECTS[either.kind]} {station.name}", "margin" if is_separation else "clearance"

    def km(noted: Noted) -> str:
        return f"{noted.margin_km:.{0 if is_separation else 2}f} km"

    if new is None:
        yield f"{subject} is no longer reported; its {measure} was {km(either)}."
    elif old is None:
        yield f"{subject} {_OUTCOMES[new.verdict]}, with a {measure} of {km(new)}."
    else:
        moved = abs((old.margin_km or 0) - (new.margin_km or 0)) >= _LEAST_KM
        if moved or old.verdict is not new.verdict:
            state = f"{'still' if old.verdict is new.verdict else 'now'} {_OUTCOMES[new.verdict]}"
            yield f"{subject} {state}" + (
                f": {measure} went from {km(old)} to {km(new)}." if moved else f". {new.message}"
            )


def _check_changes(old: Outcome, new: Outcome) -> Iterator[str]:
    """A check has changed where its verdict has. Wording may differ between versions, and counts for nothing."""
    gone, come = ([noted for noted in outcome.findings if noted.kind == CHECK] for outcome in (old, new))
    for noted in tuple(come):
        alike = [each for each in gone if (each.rule, each.verdict) == (noted.rule, noted.verdict)]
        if alike:
            gone.remove(min(alike, key=lambda each: each.topic != noted.topic))
            come.remove(noted)
    for noted in come:
        yield f"{noted.topic} (§{noted.rule}) now {_OUTCOMES[noted.verdict]}. {noted.message}"
    for noted in gone:
        if all(each.topic != noted.topic for each in come):
            yield f"{noted.topic} (§{noted.rule}) is no longer reported. It said: {noted.message}"
