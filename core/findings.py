"""The findings that a study returns, for scripts to import."""

from .study.findings import (
    Direction,
    Finding,
    LeftOut,
    NotChecked,
    Overlap,
    OverlapChange,
    Separation,
    Verdict,
    worst,
)

__all__ = [
    "Direction",
    "Finding",
    "LeftOut",
    "NotChecked",
    "Overlap",
    "OverlapChange",
    "Separation",
    "Verdict",
    "worst",
]
