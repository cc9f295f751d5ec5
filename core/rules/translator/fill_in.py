"""A fill-in translator and its primary station (47 CFR 74.1201(g), 74.1204(e))."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from shapely.geometry import Point

from ...base.channels import relation
from ...base.wording import area_text, gap_text
from ...cfr.kind import Scope
from ...cfr.translators import coverage_level, pairings
from ...contours.contour import Contour
from ...geography.gazetteer import plain_name
from ...station import Station
from ...study.context import Context
from ...study.details import Details, Role
from ...study.drawings import contour_drawing
from ...study.findings import DetailedFinding, NotChecked, Verdict, verdict_of_range
from ...study.holdings import community_shape
from ...study.limits import Cause, Limit, Places
from ...study.neighbors import is_adjacent_primary
from ...study.remedies import estimate_text
from ...study.rule import Result, Rule
from ..overlap import close_call_text
from .judging import met_or_failed, unless_authorized, with_its_gaps
from .ratio_zone import ratio_zone
from .reach import Keep, reaching_kw, room_km

_RULE, _OWN_PRIMARY = "74.1201(g)", "74.1204(e)"


def lies_inside(context: Context, own: Contour, primary: Contour) -> bool:
    """Whether a contour of the proposal is wholly within its primary's."""
    return bool(context.plane.shape(primary).contains(context.plane.shape(own)))


def _check_fill_in(context: Context) -> Iterator[Result]:
    primary = context.proposal.primary
    if primary is not None and context.proposal.fill_in:
        yield _containment(context, primary)
        if is_adjacent_primary(primary, context.proposal):
            yield from _overlap_with_primary(context, primary)


def _containment(context: Context, primary: Station) -> DetailedFinding:
    level, facility = coverage_level(primary), context.facility_of(primary)
    own, theirs = context.facility.range(level), facility.range(level)
    verdict = verdict_of_range(
        met_or_failed(lies_inside(context, own.least, theirs.greatest)),
        met_or_failed(lies_inside(context, own.greatest, theirs.least)),
    )
    own_shape, their_shape = context.plane.shape(own.best), context.plane.shape(theirs.best)
    whose = f"the {level[0]:g} dBu contour of its primary, {primary.name}"
    if lies_inside(context, own.best, theirs.best):
        spare_km = own_shape.distance(their_shape.boundary)
        message = (
            f"The fill-in's {level[0]:g} dBu contour lies inside {whose}, with {gap_text(spare_km)} to spare."
        )
        message += close_call_text(spare_km) if verdict is Verdict.PASS else ""
    elif their_shape.contains(Point(0, 0)):
        outside = area_text(own_shape.difference(their_shape).area)
        message = (
            f"A fill-in must stay inside {whose}, but its own {level[0]:g} dBu takes in {outside} beyond."
        )
    else:
        gap = gap_text(their_shape.distance(Point(0, 0)))
        message = f"A fill-in must stay inside {whose}, but the site is {gap} outside it."
    drawings = [contour_drawing(Role.PROTECTED, theirs.best, "primary")] if context.wants_details else []
    if drawings and own.best is not context.facility.protected_contour:
        drawings.append(contour_drawing(Role.PROTECTED, own.best))
    finding = DetailedFinding(_RULE, "Fill-in", verdict, message, Details(drawings=tuple(drawings)))
    # A license excuses nothing here, since no record says that it is a fill-in's, or for which primary.
    if verdict is Verdict.FAIL and context.authorization.covers and their_shape.contains(Point(0, 0)):
        doubt = f"the translator may not be authorized as a fill-in of {primary.name}"
        message += f" Nothing goes beyond the authorization, but {doubt}."
        details = replace(finding.details, doubt=doubt)
        return replace(finding, verdict=Verdict.REVIEW, message=message, details=details)
    return with_its_gaps(finding, (own, context.facility, None), (theirs, facility, primary))


def _overlap_with_primary(context: Context, primary: Station) -> Iterator[Result]:
    """The overlap is allowed, so long as there is no interference in the primary's own community."""
    channel, community = context.proposal.channel, context.inputs.community
    zone = ratio_zone(context, primary, pairings(primary, channel, context.inputs.edition)[0])
    widest = zone.widest_shape(context)
    if not widest.area:  # the translator is too far outside the primary's service area to interfere
        return
    message = (
        f"A fill-in may overlap its own primary, {primary.name} ({relation(channel, primary.channel)}), but may not "
        f"interfere with it in its principal community. Interference reaches {gap_text(zone.radius_km)} from the site."
    )
    verdict, doubt = Verdict.PASS, ""
    if community is None or plain_name(primary.city) not in plain_name(community.name):
        town = primary.city.title() or "the primary's community"
        unchecked = f"Choose {town} as the community, to check that the fill-in causes no interference there."
        yield NotChecked(_OWN_PRIMARY, "Primary's community", unchecked)
    if community is not None and community_shape(community, context.site.lon).intersects(widest):
        verdict, doubt = Verdict.REVIEW, f"the fill-in may interfere with its primary in {community.name}"
        message += f" Part of that may be in {community.name}."
    elif community is not None:
        message += f" None of it is in {community.name}."
    drawings = [zone.drawing(context)] if context.wants_details else []
    details = Details(drawings=tuple(each for each in drawings if each.area_km2), doubt=doubt)
    yield unless_authorized(context, DetailedFinding(_OWN_PRIMARY, "Own primary", verdict, message, details))


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    primary = context.proposal.primary
    if primary is None or not context.proposal.fill_in:
        return
    level, facility = coverage_level(primary), context.facility_of(primary)
    theirs = facility.range(level)
    everywhere = np.ones(len(places), bool)
    rooms_km = room_km(theirs.best, Keep.INSIDE, places, everywhere, level, context.inputs.margin_km)
    whose = f"the {level[0]:g} dBu contour of its primary, {primary.name}"
    cause = Cause(
        name=f"{primary.name} (primary)",
        rule=_RULE,
        reason=f"More power would take the fill-in beyond {whose}.",
        doubt=estimate_text((theirs, facility, primary)),
        reason_if_none_fits=f"A fill-in at this site cannot stay inside {whose}.",
    )
    toward_kw = reaching_kw(rooms_km, places, level)
    yield Limit(cause, most_kw=np.where(rooms_km.any(axis=1), np.inf, 0.0), toward_kw=toward_kw)


RULE = Rule(Scope.TRANSLATOR, findings=_check_fill_in, limits=_limits)
