"""All twenty reserved channels at one site."""

from __future__ import annotations

from ..base.channels import NCE_CHANNELS
from ..inputs import Inputs
from ..power.ceiling import Ceiling
from ..power.waiver import strongest_with_waiver
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..rules.minor_change import is_minor
from ..rules.registry import findings_of
from ..study.context import Context
from ..study.findings import Verdict, worst
from .results import OpenChannel

# The power at which a closed channel is studied, where no rule sets a least one.
_WEAKEST_TRIAL_KW = 0.001


def open_channels(proposal: Proposal, inputs: Inputs, progress: Progress = SILENT) -> tuple[OpenChannel, ...]:
    """The maximum power on each of channels 201 to 220. The proposal's own channel and ERP are ignored."""
    found, site_terrain = [], None
    for done, channel in enumerate(NCE_CHANNELS):
        progress.report(done / len(NCE_CHANNELS))
        context = Context.prepare(proposal.changed(channel=channel), inputs, progress.quiet(), site_terrain)
        site_terrain = context.site_terrain
        found.append(_open_channel(context))
    progress.report(1)
    return tuple(found)


def _open_channel(context: Context) -> OpenChannel:
    channel, found = context.proposal.channel, strongest_with_waiver(context)
    if found.context is not None:
        service = found.context.service
        return OpenChannel(
            channel,
            found.max_power,
            found.verdict,
            land_area_km2=service.land_area_km2,
            population=service.population,
            is_minor=is_minor(found.context),
        )
    verdict = found.verdict
    # Never a failure on a guess, nor for want of a margin.
    if verdict is Verdict.FAIL and (found.max_power.doubts or context.inputs.margin_km):
        least_kw = float(Ceiling.at(context, context.places).least_kw[0])
        weakest = context.trial(erp_kw=max(least_kw * 1.05, _WEAKEST_TRIAL_KW))
        verdict = worst([Verdict.REVIEW, *(finding.verdict for finding in findings_of(weakest))])
    population = None if context.inputs.population is None else 0
    if waiver_erp_kw := found.max_power.waiver_erp_kw:  # whether a move is minor depends on the power
        context = context.trial(erp_kw=waiver_erp_kw)
    return OpenChannel(channel, found.max_power, verdict, population=population, is_minor=is_minor(context))
