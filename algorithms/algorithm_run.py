"""One run of an algorithm: its parameters as plain values, where "not given" is None or empty."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback, QgsProperty

from ..core.errors import FileError, InputError
from ..core.progress import Progress
from ..ui.support.layer_inputs import plain_value

Choice = TypeVar("Choice")


@dataclass(frozen=True)
class AlgorithmRun:
    """An algorithm with the values that it was given this time, and the log and progress bar of this run."""

    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback

    @property
    def progress(self) -> Progress:
        """The run's progress bar and Cancel button."""
        return Progress(lambda fraction: self.feedback.setProgress(100 * fraction), self.feedback.isCanceled)

    def say(self, text: str) -> None:
        """Put a line in the log."""
        self.feedback.pushInfo(text)

    def warn(self, text: str) -> None:
        """Put a warning in the log."""
        self.feedback.pushWarning(text)

    def is_given(self, name: str) -> bool:
        """Whether the algorithm has this parameter, and it has a value."""
        if self.algorithm.parameterDefinition(name) is None:
            return False
        value = plain_value(self.parameters.get(name))
        if isinstance(value, QgsProperty):
            return bool(self.read("String", name))
        return bool(value) if isinstance(value, (str, list)) else value is not None

    def read(self, kind: str, name: str) -> Any:
        """What QGIS's `parameterAs<kind>` gives."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def text(self, name: str) -> str:
        """A parameter as trimmed text."""
        return str(self.read("String", name)).strip() if self.is_given(name) else ""

    def is_on(self, name: str) -> bool:
        """Whether a check box is ticked."""
        return self.is_given(name) and bool(self.read("Boolean", name))

    def number(self, name: str) -> float | None:
        """A parameter as a number."""
        if not self.is_given(name):
            return None
        # Asked for a number, QGIS would quietly give the default in place of text that is none.
        try:
            return float(self.text(name))
        except ValueError:
            raise InputError(f"{name}: {self.text(name)!r} is not a number.") from None

    def choice(self, name: str, choices: Sequence[Choice]) -> Choice:
        """The one of `choices` that a parameter picks. The first is the default."""
        index = self.number(name) or 0
        if index not in range(len(choices)):
            raise InputError(f"{name}: {index:g} is not a choice. Give 0 to {len(choices) - 1}.")
        return choices[int(index)]

    def path(self, name: str) -> Path | None:
        """The file or folder that a parameter names."""
        return Path(self.read("File", name)) if self.is_given(name) else None

    def paths(self, name: str) -> list[Path]:
        """The files that a parameter names."""
        return [Path(each) for each in self.read("FileList", name) if each] if self.is_given(name) else []

    def output_path(self, name: str) -> Path | None:
        """The file that an output is to be written to."""
        text = self.read("FileOutput", name) if self.is_given(name) else ""
        return Path(text) if text else None

    def required_output_path(self, name: str) -> Path:
        """The same, for an output that cannot be skipped."""
        path = self.output_path(name)
        if path is None:
            raise InputError(f"{name}: say which file to write.")
        return path

    def source(self, name: str) -> Any:
        """A feature source, or None where none was given."""
        if not self.is_given(name):
            return None
        source = self.read("Source", name)
        if source is None:
            raise FileError(self.algorithm.invalidSourceError(self.parameters, name))
        return source
