"""The one way to get a study, or a lone facility."""

from __future__ import annotations

import math
from dataclasses import replace

from .contours.contour import Contour
from .contours.facility import PROTECTED_DBU, Facility
from .contours.facility_builder import proposal_facility
from .contours.site_terrain import Ground
from .curves import Curve
from .inputs import Inputs
from .power.max_power import max_power
from .power.overlap_limit import pair_limits_dbk
from .progress import SILENT, Progress
from .proposal import Proposal
from .rules.checks import CHECKS
from .rules.overlap import find_overlaps
from .rules.separations import find_separations
from .rules.terrain_data import check_terrain_quality
from .study.context import Case
from .study.findings import Finding, NotChecked, Overlap
from .study.neighbors import REPORTED_KM
from .study.pairs import pairings
from .study.site import require_united_states, site_at
from .study.study import Study
from .terrain.model import Terrain


def run_study(
    proposal: Proposal,
    inputs: Inputs,
    progress: Progress = SILENT,
    with_max_power: bool = True,
    reported_km: float = REPORTED_KM,
) -> Study:
    """Any thread may call. Without `with_max_power`, the maximum power and the margins in dB are None.

    Passes with more room than `reported_km` are not listed. That saves time, and never changes the verdict.
    """
    study = study_of(Case.prepare(proposal, inputs, progress), with_max_power, reported_km)
    progress.report(1)
    return study


def facility_of(proposal: Proposal, terrain: Terrain | None, progress: Progress = SILENT) -> Facility:
    """A proposal's facility alone, for drawing contours with no study."""
    if proposal.existing is None or not proposal.is_at(proposal.existing):
        require_united_states(site_at(proposal.lat, proposal.lon))
    return proposal_facility(proposal, Ground.read(proposal.lat, proposal.lon, terrain, progress))


def study_of(case: Case, with_max_power: bool = True, reported_km: float = REPORTED_KM) -> Study:
    overlaps = find_overlaps(case, reported_km)
    if with_max_power:
        overlaps = _with_margins(case, overlaps)
    results = [result for check in CHECKS for result in check(case)]
    results += check_terrain_quality([case.facility, *(overlap.other_facility for overlap in overlaps)])
    checks = sorted(
        (r for r in results if isinstance(r, Finding)), key=lambda finding: -finding.verdict.severity
    )
    changed = case.licensed is not None and not case.is_as_authorized
    return Study(
        proposal=case.proposal,
        inputs=case.inputs,
        facility=case.facility,
        station_class=case.station_class,
        zone=case.site.zone,
        borders=tuple(case.site.borders.values()),
        contours=_contours(case, case.facility),
        licensed_contours=_contours(case, case.licensed) if changed and case.licensed else (),
        overlaps=tuple(overlaps),
        separations=tuple(find_separations(case, reported_km)),
        checks=tuple(checks),
        not_checked=tuple(result for result in results if isinstance(result, NotChecked)),
        left_out=case.neighbors.left_out,
        records=case.neighbors.records,
        service=case.service,
        max_power=max_power(case) if with_max_power else None,
    )


def _contours(case: Case, facility: Facility) -> tuple[Contour, ...]:
    table = pairings(case.proposal.is_class_d, case.inputs.edition)
    levels = dict.fromkeys([(PROTECTED_DBU, Curve.F50_50), *(p.own for both in table.values() for p in both)])
    return tuple(facility.contour(*level) for level in levels)


def _with_margins(case: Case, overlaps: list[Overlap]) -> list[Overlap]:
    table = pairings(case.proposal.is_class_d, case.inputs.edition)
    pairs = [
        (overlap.station, pairing)
        for overlap in overlaps
        for pairing in table[abs(overlap.station.channel - case.proposal.channel)]
        if pairing.direction is overlap.direction
    ]
    margins_db = pair_limits_dbk(case, pairs) - 10 * math.log10(case.proposal.erp_kw)
    least_db = 0.0 if case.is_within_authorization else -math.inf
    return [
        replace(each, margin_db=max(margin_db, least_db))
        for each, margin_db in zip(overlaps, margins_db.tolist())
    ]
