"""How the study was made, in words. A paragraph is printed only where the study did what it describes."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.study.findings import CLOSE_KM
from ...core.study.study import Study
from .document import Document
from .steps import Steps

_CONTOURS = (
    "Contours are predicted by §73.313 from the F(50,50) and F(50,10) curves, on 360 radials. The height on each "
    "radial is the antenna’s height above sea level less the mean of 51 terrain samples from 3 to 16 km. A "
    "directional antenna’s ERP on a radial is its peak ERP times the square of the relative field."
)
# By the proposal's kind.
_OVERLAP = {
    "station": "Overlap is tested on whole contours, both caused and received (§73.509).",
    "translator": (
        "Overlap is tested on whole contours. A translator may not cause it, and may receive it (§74.1204). Its "
        "greatest ERP is that of §74.1235."
    ),
}
_PUBLISHED = (
    "The service contours that the FCC publishes were compared with those computed from the records, and the "
    "agreement is given with the station records. Where a record lacks its pattern or terrain, a published contour "
    "that fits the record is taken as its protected contour, and its interfering contours are bounded from that one."
)
_RANGES = (
    "Where the data lacks a pattern, a height, an ERP or terrain, a contour is known only to lie between a least and a "
    "greatest one. The maps draw that range as a band where it matters. Such a pair passes only if the greatest "
    "contours pass, and fails only if even the least ones fail. Its clearance is the best estimate, and is given "
    "with its range."
)
_VERDICTS = (
    "A finding is Pass where the rule is met, Fail where it is not, and Review where the data cannot decide or the "
    "rule calls for judgment, a request or a waiver. A check marked Not checked was given no input, and does not enter "
    "the verdict. The study knows only the stations in the data named at the foot of each page. It does not cover "
    "RF exposure, tower registration or the applicant’s qualifications."
)


def add_method(document: Document, study: Study) -> Steps[None]:
    """The section that says how the study was made."""
    document.heading("Method", 20)
    for paragraph in _paragraphs(study):
        document.paragraph(paragraph)
        yield None


def _paragraphs(study: Study) -> Iterator[str]:
    yield _CONTOURS
    sentences = [
        _OVERLAP[study.proposal.kind],
        "Distances are measured by §73.208.",
        f"The FCC’s own terrain can move a contour by about {CLOSE_KM:g} km, so a pass by less is marked close.",
    ]
    if study.inputs.margin_km and study.max_power:
        sentences.append(
            f"The maximum ERP keeps {study.inputs.margin_km:g} km between contours; a pass needs no margin."
        )
    yield " ".join(sentences)
    if study.agreements:
        yield _PUBLISHED
    if any(overlap.estimate for overlap in study.overlaps):
        yield _RANGES
    yield _VERDICTS
