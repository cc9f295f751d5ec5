"""What became of each part of an update."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from enum import Enum
from typing import Any

from ..base.wording import counted, listed
from ..census import Population
from ..database import ImportReport
from .parts import Part


class PartOutcome(str, Enum):
    """Whether a part is new, is the copy that was there before, or is not there at all."""

    FETCHED = "fetched"
    KEPT = "kept"
    MISSING = "missing"


@dataclass(frozen=True)
class PartReport:
    """One part of an update.

    `url` is the link to offer. `problem` says why the download failed, and `status` is its HTTP status. A part that
    needed no download is kept with no problem. `date` is that of the copy now in use, where it has one.
    """

    part: Part
    outcome: PartOutcome
    url: str
    problem: str = ""
    date: datetime.date | None = None
    status: int | None = None

    @property
    def state(self) -> str:
        """The outcome in a few words."""
        return (
            f"kept from {self.date or 'before'}" if self.outcome is PartOutcome.KEPT else self.outcome.value
        )

    def __str__(self) -> str:
        line = f"{self.part.title}: {self.state}."
        return f"{line} {self.problem} Link: {self.url}" if self.problem else line


@dataclass(frozen=True)
class UpdateReport:
    """A whole update. `imported` is None if the database did not change, and `population` if there is no census."""

    parts: tuple[PartReport, ...]
    imported: ImportReport | None = None
    population: Population | None = None

    @property
    def failed(self) -> tuple[PartReport, ...]:
        """The parts whose download failed, whether or not an older copy was kept."""
        return tuple(each for each in self.parts if each.problem)

    @property
    def summary(self) -> str:
        """What was fetched and what was not, for a message bar."""
        fetched = [each.part.title for each in self.parts if each.outcome is PartOutcome.FETCHED]
        sentences = [f"Downloaded: {listed(fetched)}." if fetched else "Nothing was downloaded."]
        if self.imported is not None:
            sentences.append(f"The database has {counted(len(self.imported.stations), 'record')}.")
        return " ".join([*sentences, *(f"{each.part.title}: {each.state}." for each in self.failed)])

    def __str__(self) -> str:
        return "\n".join(map(str, filter(None, [*self.parts, self.imported])))

    def to_json(self) -> dict[str, Any]:
        """The import's report, with `parts` added."""
        parts = [
            {
                "part": each.part.value,
                "outcome": each.outcome.value,
                "date": each.date and each.date.isoformat(),
                "problem": each.problem,
                "url": each.url,
            }
            for each in self.parts
        ]
        return {**(self.imported.to_json() if self.imported else {"format": 1}), "parts": parts}
