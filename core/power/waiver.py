"""What more would fit if the overlaps that a showing can excuse were waived."""

from __future__ import annotations

from dataclasses import replace

from ..base.wording import counted, power_text
from ..rules.registry import findings_of, rules_with_pairs
from ..study.context import Context
from ..study.findings import Overlap, Verdict
from .max_power import Strongest, doubt_of, strongest

_MOST_DOUBTS = 3


def waiving(context: Context) -> Context | None:
    """The context without the pairs that may be waived, or None where it has none."""
    pairs = tuple(pair for pair in context.neighbors.pairs if not pair.pairing.waiver_rule)
    if len(pairs) == len(context.neighbors.pairs):
        return None
    return replace(context, neighbors=replace(context.neighbors, pairs=pairs))


def waivers_needed(context: Context) -> list[Overlap]:
    """The overlaps that the proposal would have to ask to have waived."""
    return [
        finding
        for finding in findings_of(context, rules_with_pairs(context))
        if isinstance(finding, Overlap)
        and finding.pairing.waiver_rule
        and finding.verdict is not Verdict.PASS
    ]


def strongest_with_waiver(context: Context) -> Strongest:
    """The maximum power without a waiver, which also says what one would allow."""
    plain = strongest(context)
    most = plain.max_power
    waivable = (pair for pair in context.neighbors.pairs if pair.pairing.waiver_rule)
    binding = next((pair for pair in waivable if pair.station is most.station), None)
    if binding is None:
        return plain
    waived = strongest(waiving(context) or context)
    erp_kw = waived.max_power.erp_kw
    if not erp_kw:  # name what no waiver can get past
        return waived
    if erp_kw <= most.erp_kw:
        return plain
    doubts = [doubt_of(overlap) for overlap in waivers_needed(context.trial(erp_kw=erp_kw))]
    reason = (
        f"{most.reason} A waiver under {binding.pairing.waiver_rule} would allow {power_text(erp_kw)}. "
        f"{waived.max_power.reason}"
    )
    if doubts:
        reason += f" At {power_text(erp_kw)} {'; '.join(doubts[:_MOST_DOUBTS])}."
    if doubts[_MOST_DOUBTS:]:
        reason += f" The same goes for {counted(len(doubts) - _MOST_DOUBTS, 'other station')}."
    counted_bounds = (*most.counted_bounds, *waived.max_power.counted_bounds)
    most = replace(most, reason=reason, waiver_erp_kw=erp_kw, counted_bounds=counted_bounds)
    if plain.context is not None:
        return replace(plain, max_power=most)
    return Strongest(
        most.doubting("it fits only with a waiver", *waived.max_power.doubts), None, Verdict.REVIEW
    )
