"""What the dock says of each kind of row in a study's tables."""

from __future__ import annotations

from functools import partial

from ....core.formats.report.marks import mark_meanings
from ....core.formats.report.table_model import Row
from ....core.study.details import Need, Remedy
from ....core.study.findings import Agreement, Finding, LeftOut, NotChecked, Overlap, Separation
from ...canvas.site_picker import station_words
from ...map.layers import interference_rings
from ...widgets.controls import Action
from ..commands.remedies import Remedies
from ..commands.station_commands import StationCommands
from ..context import DockContext
from .detail_box import Description


class Describer:
    """Call it with a row to get its `Description`. It knows the kinds of finding, and no rule."""

    def __init__(self, context: DockContext, stations: StationCommands, remedies: Remedies) -> None:
        self._view, self._stations, self._remedies = context.view, stations, remedies

    def __call__(self, row: Row) -> Description:
        subject = row.subject
        if isinstance(subject, Finding):
            return self._finding(subject)
        if isinstance(subject, NotChecked):
            return Description(f"Not checked. {subject.message} (§{subject.rule})")
        if isinstance(subject, LeftOut):
            put_back = {"Put back": partial(self._stations.put_back, subject.station)}
            actions = put_back if self._stations.is_left_out(subject.station) else {}
            return Description(f"{station_words(subject.station)}: {subject.reason}", actions=actions)
        if isinstance(subject, Agreement):
            return Description(f"{station_words(subject.station)}: its published contour {row.texts[-1]}.")
        return Description()

    def _finding(self, finding: Finding) -> Description:
        details, text = finding.details, f"{finding.message} (§{finding.rule})"
        actions: dict[str, Action] = {}
        notes = list(details.notes)
        remedies = self._remedies.actions(details.remedies)
        if details.drawings or isinstance(finding, (Overlap, Separation)):
            actions["Zoom to"] = partial(self._view.zoom_to, finding)
        if interference_rings(finding):
            actions["Close-up"] = partial(self._view.zoom_to_interference, finding)
        if isinstance(finding, Overlap):
            if Remedy(Need.PATTERN, finding.station) not in details.remedies:
                actions["Attach pattern…"] = partial(self._stations.attach_pattern, finding.station)
            notes = [*_range_words(finding), *notes, *(mark_meanings([finding]) if finding.is_close else [])]
        if isinstance(finding, (Overlap, Separation)):
            actions["Leave out"] = partial(self._stations.leave_out, finding.station)
            text += f"\n{station_words(finding.station)} · {finding.distance_km:.1f} km at {finding.bearing_deg:.0f}°"
        return Description(text, notes, remedies, actions, details.worksheets)


def _range_words(overlap: Overlap) -> list[str]:
    least_km, greatest_km = overlap.clearance_range_km
    if least_km >= greatest_km:
        return []
    return [f"The data allows a clearance of {least_km:.2f} to {greatest_km:.2f} km."]
