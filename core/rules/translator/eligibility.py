"""What a reserved-band translator may rebroadcast, and how (47 CFR 74.1202(b), 74.1231(b))."""

from __future__ import annotations

from collections.abc import Iterator

from ...base.channels import LAST_RESERVED_CHANNEL, frequency_mhz
from ...cfr.kind import Scope
from ...cfr.translators import coverage_level
from ...station import Station
from ...study.context import Context
from ...study.details import Details
from ...study.findings import DetailedFinding, NotChecked, Verdict
from ...study.rule import Result, Rule
from .fill_in import lies_inside

_RULE, _TOPIC = "74.1202(b)(2)", "Primary station"
_ONLY_NONCOMMERCIAL = "A translator in the reserved band must rebroadcast a noncommercial station"
_NOTES = (
    "It must take the signal off the air, unless it is a fill-in or its primary's licensee owns it (74.1231(b)).",
    "Listeners' complaints can bar a translator, or silence it, even with no overlap (74.1203, 74.1204(f)).",
)


def _check_primary(context: Context) -> Iterator[Result]:
    primary = context.proposal.primary
    if primary is None:
        yield NotChecked(
            _RULE, _TOPIC, f"{_ONLY_NONCOMMERCIAL}. No primary is chosen, so that was not checked."
        )
        return
    where = (
        f"{primary.name}, is on {frequency_mhz(primary.channel)} MHz, {context.apart_km(primary):.0f} km away"
    )
    # Only in the United States are the reserved band and low-power FM closed to commercial stations.
    if primary.country != "US" or (primary.channel > LAST_RESERVED_CHANNEL and primary.service != "FL"):
        unknown = f"The primary, {where}, and its record does not say whether it is one."
        yield NotChecked(_RULE, _TOPIC, f"{_ONLY_NONCOMMERCIAL}. {unknown}{_could_fill_in(context, primary)}")
        return
    message = f"The primary, {where}, and is noncommercial.{_could_fill_in(context, primary)}"
    yield DetailedFinding(_RULE, _TOPIC, Verdict.PASS, message, Details(notes=_NOTES))


def _could_fill_in(context: Context, primary: Station) -> str:
    if context.proposal.fill_in or (primary.service, primary.country) != ("FM", "US"):
        return ""
    level = coverage_level(primary)
    if not lies_inside(
        context, context.facility.contour(*level), context.facility_of(primary).contour(*level)
    ):
        return ""
    return " The translator's contour lies inside its own, so its licensee could apply for a fill-in."


RULE = Rule(Scope.TRANSLATOR, findings=_check_primary)
