"""All twenty reserved channels at one site."""

from __future__ import annotations

from ..base.channels import NCE_CHANNELS
from ..engine import study_of
from ..inputs import Inputs
from ..power.max_power import at_power, least_erp_kw, max_power
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..study.context import Case
from ..study.findings import Verdict, worst
from .results import MaxPower, OpenChannel

_CLASS_D_TRIAL_KW = 0.001


def open_channels(proposal: Proposal, inputs: Inputs, progress: Progress = SILENT) -> tuple[OpenChannel, ...]:
    """The proposal's own channel and ERP are ignored."""
    found, ground = [], None
    for done, channel in enumerate(NCE_CHANNELS):
        part = progress.part(done / len(NCE_CHANNELS), (done + 1) / len(NCE_CHANNELS))
        case = Case.prepare(proposal.changed(channel=channel), inputs, part, ground)
        ground, most = case.ground, max_power(case)
        found.append(_open_channel(case, most))
    progress.report(1)
    return tuple(found)


def _open_channel(case: Case, most: MaxPower) -> OpenChannel:
    channel = case.proposal.channel
    if most.erp_kw:
        study = study_of(at_power(case, most.erp_kw), with_max_power=False, reported_km=0)
        return OpenChannel(
            channel, most, study.verdict, study.service.land_area_km2, study.service.population
        )
    verdict = Verdict.FAIL
    if most.estimate:  # never a failure on a guess
        least = at_power(case, max(least_erp_kw(case) * 1.05, _CLASS_D_TRIAL_KW))
        verdict = worst([Verdict.REVIEW, study_of(least, with_max_power=False, reported_km=0).verdict])
    return OpenChannel(channel, most, verdict, 0.0, None if case.inputs.population is None else 0)
