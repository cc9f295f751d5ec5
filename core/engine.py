"""The one way to get a study, or a lone facility."""

from __future__ import annotations

import math
from dataclasses import replace

from .cfr.figures import PROTECTED_LEVEL
from .contours.contour import Contour
from .contours.facility import Facility
from .contours.facility_builder import proposal_facility
from .contours.site_terrain import SiteTerrain
from .inputs import Inputs
from .power.overlap_limit import pair_limits_dbk
from .power.waiver import strongest_with_waiver
from .progress import SILENT, Progress
from .proposal import Proposal
from .rules.published_contours import agreements_of
from .rules.registry import results_of
from .study.context import Context
from .study.findings import Finding, NotChecked, Overlap, Separation
from .study.neighbors import REPORTED_KM
from .study.pairs import ContourPair
from .study.site import require_united_states, site_at
from .study.study import Service, Study
from .terrain.model import Terrain


def run_study(
    proposal: Proposal,
    inputs: Inputs,
    progress: Progress = SILENT,
    with_max_power: bool = True,
    reported_km: float = REPORTED_KM,
) -> Study:
    """Judges a proposal by every rule. Any thread may call.

    Without `with_max_power`, the maximum power and the margins in dB are None. Passes with more room than
    `reported_km` are not listed. Both save time, and neither changes the verdict.
    """
    return _study_of(Context.prepare(proposal, inputs, progress, reported_km=reported_km), with_max_power)


def sketch_study(proposal: Proposal, inputs: Inputs, progress: Progress, reported_km: float) -> Study:
    """A study with the same verdicts and contours, quick enough to follow the pointer. It is not for export.

    It has no maximum power and no drawings, and the areas that only the tables show are mostly NaN.
    """
    context = Context.prepare(proposal, inputs, progress, reported_km=reported_km)
    return _study_of(replace(context, is_sketch=True), with_max_power=False)


def _study_of(context: Context, with_max_power: bool) -> Study:
    results = results_of(context)
    findings = sorted(
        (each for each in results if isinstance(each, Finding)), key=lambda each: -each.verdict.severity
    )
    overlaps = [each for each in findings if isinstance(each, Overlap)]
    grant = context.authorization.reference
    is_changed = grant is not None and not context.authorization.is_unchanged
    unmeasured = Service(context.facility.protected_contour.area_km2, land_area_km2=math.nan)
    study = Study(
        proposal=context.proposal,
        inputs=context.inputs,
        facility=context.facility,
        station_class=context.station_class,
        zone=context.site.zone,
        borders=tuple(context.site.borders.values()),
        contours=_contours(context, context.facility, overlaps),
        licensed_contours=_contours(context, grant.facility, overlaps) if grant and is_changed else (),
        overlaps=tuple(_with_margins(context, overlaps) if with_max_power else overlaps),
        separations=tuple(each for each in findings if isinstance(each, Separation)),
        checks=tuple(each for each in findings if not isinstance(each, (Overlap, Separation))),
        not_checked=tuple(each for each in results if isinstance(each, NotChecked)),
        left_out=context.neighbors.left_out,
        records=context.neighbors.records,
        service=unmeasured if context.is_sketch else context.service,
        max_power=strongest_with_waiver(context).max_power if with_max_power else None,
        agreements=agreements_of(context),
    )
    context.progress.report(1)
    return study


def facility_of(proposal: Proposal, terrain: Terrain | None, progress: Progress = SILENT) -> Facility:
    """A proposal's facility alone, for drawing contours with no study."""
    if proposal.existing is None or not proposal.is_at(proposal.existing):
        require_united_states(site_at(proposal.lat, proposal.lon))
    return proposal_facility(proposal, SiteTerrain.read(proposal.lat, proposal.lon, terrain, progress))


def _contours(context: Context, facility: Facility, overlaps: list[Overlap]) -> tuple[Contour, ...]:
    """The protected contour, the kind's usual interfering ones, and any other that a neighbor calls for."""
    usual = context.proposal.station_kind.interfering_levels(context.inputs.edition)
    levels = dict.fromkeys([PROTECTED_LEVEL, *usual, *(overlap.pairing.own for overlap in overlaps)])
    return tuple(facility.contour(*level) for level in levels)


def _with_margins(context: Context, overlaps: list[Overlap]) -> list[Overlap]:
    pairs = [ContourPair(each.station, each.pairing, each.other_range.greatest.reach_km) for each in overlaps]
    margins_db = pair_limits_dbk(context, pairs) - 10 * math.log10(context.proposal.erp_kw)
    least_db = 0.0 if context.authorization.covers else -math.inf
    return [
        replace(each, margin_db=max(margin_db, least_db))
        for each, margin_db in zip(overlaps, margins_db.tolist())
    ]
