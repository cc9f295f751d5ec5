"""Work done for each feature of a point layer, where one feature's fault is its own."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from qgis.core import QgsFeature, QgsFeatureRequest, QgsProcessingFeatureSource

from ..core.errors import Cancelled, InputError
from ..core.progress import Progress
from ..ui.support.tasks import as_nce_error
from .algorithm_run import AlgorithmRun

Answer = TypeVar("Answer")
MAX_POINTS = 100_000


def point_source(run: AlgorithmRun) -> Any:
    """The point layer INPUT, which must be given and within the limit."""
    source = run.source("INPUT")
    if source is None:
        raise InputError("Give a point layer (INPUT).")
    if source.featureCount() > MAX_POINTS:
        raise InputError(
            f"{source.sourceName()} has {source.featureCount():,} points; the limit is {MAX_POINTS:,}."
        )
    return source


def each_point(
    run: AlgorithmRun, source: Any, work: Callable[[QgsFeature, Progress], Answer], progress: Progress
) -> Iterator[tuple[QgsFeature, Answer | None, str]]:
    """Each feature with its answer, or with None and what went wrong."""
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    features = list(source.getFeatures(QgsFeatureRequest(), unchecked))
    for index, feature in enumerate(features):
        progress.report(index / len(features))
        try:
            answer = work(feature, progress.part(index / len(features), (index + 1) / len(features)))
        except Cancelled:
            raise
        except Exception as error:
            message = str(as_nce_error(error))
            run.warn(f"Feature {feature.id()}: {message}")
            yield feature, None, message
        else:
            yield feature, answer, ""
    progress.report(1)
