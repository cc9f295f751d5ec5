"""A study as versioned JSON that opens with no station database and no terrain."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base.files import replacing
from ..engine import run_study
from ..errors import FileError, InputError
from ..progress import SILENT, Progress
from ..study.findings import Verdict
from .report.provenance import PRODUCT, Provenance
from .saved.saved_inputs import (
    from_format_1,
    inputs_from_json,
    inputs_to_json,
    proposal_from_json,
    proposal_to_json,
    records_from_json,
)
from .saved.saved_terrain import SavedTerrain
from .saved.saved_values import NUMBER, Damaged, get, get_all
from .study_changes import Noted, Outcome, compare
from .text.limits import MB
from .text.text_file import decode, read_bytes

if TYPE_CHECKING:
    from ..station import Station
    from ..study.study import Study
    from .saved.edits import StationEdits

KIND = f"{PRODUCT} study"
FORMAT = 2
MAX_BYTES = 100 * MB
# The keys that the checksum covers, in order, each with the format that brought it.
_SUMMED = {
    **dict.fromkeys(("proposal", "result", "edition", "sources", "records", "bad_rows", "excluded"), 1),
    **dict.fromkeys(("community", "population", "terrain"), 1),
    "margin_km": 2,
}
_UNNAMED = "The saved study"


def snapshot(study: Study, progress: Progress = SILENT) -> dict[str, Any]:
    """A study as plain JSON values. It runs the study once more, to learn which terrain that needs."""
    terrain = None
    if study.inputs.terrain is not None:
        terrain = SavedTerrain(study.inputs.terrain.name, study.inputs.terrain)
        run_study(
            study.proposal, replace(study.inputs, terrain=terrain), progress, study.max_power is not None
        )
    data = {
        "kind": KIND,
        "format": FORMAT,
        "proposal": proposal_to_json(study.proposal),
        "result": _outcome_to_json(Outcome.of(study)),
        **inputs_to_json(study, terrain),
    }
    return {**data, "checksum": _checksum(data)}


def restore(data: Any, progress: Progress = SILENT, name: str = _UNNAMED) -> Study:
    """Runs the saved proposal on the saved inputs. Data that is damaged or too new raises `FileError`."""
    _check_format(data, name)
    with _damage_named(name):
        proposal = proposal_from_json(get(data, "proposal", dict))
        inputs = inputs_from_json(data, proposal)
        with_max_power = _outcome_from_json(data).max_erp_kw is not None
        # One changed digit could move a neighbor away and turn a failure into a pass.
        if get(data, "checksum", str) != _checksum(data):
            raise Damaged("its values are not those that it was saved with")
    if data["format"] == 1:
        proposal, inputs = from_format_1(proposal, inputs)
    return run_study(proposal, inputs, progress, with_max_power)


def changes_since_saved(data: Any, study: Study) -> list[str]:
    """How a study differs from the findings that were saved. For `restore(data)` it is normally empty."""
    _check_format(data, _UNNAMED)
    with _damage_named(_UNNAMED):
        saved = _outcome_from_json(data)
    return compare(saved, Outcome.of(study))


def save_study(
    study: Study, path: str | os.PathLike[str], progress: Progress = SILENT, edits: StationEdits | None = None
) -> None:
    """Writes a study to a file. It already reflects any `edits`, which are kept for a run on newer data."""
    data = snapshot(study, progress)
    if edits is not None:
        data["edits"] = edits.to_json()
    text = _json_text(data, depth=3)
    with replacing(Path(path)) as scratch:
        scratch.write_bytes(f"{text}\n".encode())


def open_study(path: str | os.PathLike[str], progress: Progress = SILENT) -> Study:
    """Reads a saved study and runs it again. Raises `FileError` if it is damaged or too new."""
    return restore(read_snapshot(path), progress, str(path))


def read_snapshot(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A saved study's JSON values. The file is only read."""
    text = decode(read_bytes(Path(path), MAX_BYTES), str(path))
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        if KIND not in text[:200]:
            raise FileError(f"{path} is not a saved study.") from error
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise FileError(f"{path} is damaged or cut short{where}: copy it again.") from error
    _check_format(data, str(path))
    return dict(data)


def _checksum(data: dict[str, Any]) -> str:
    """Of the values alone, so that layout, key order and 6 for 6.0 make no difference."""
    summed = [data[key] for key, since in _SUMMED.items() if since <= data["format"]]
    values = json.loads(json.dumps(summed), parse_int=float)
    return hashlib.sha256(json.dumps(values, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _check_format(data: Any, name: str) -> None:
    if not isinstance(data, dict) or data.get("kind") != KIND:
        raise FileError(f"{name} is not a saved study.")
    with _damage_named(name):
        number = get(data, "format", int)
        if number < 1:
            raise Damaged(f"there is no format {number}")
    if number > FORMAT:
        raise FileError(
            f"{name} was made by a newer {PRODUCT} (format {number}; this one reads up to {FORMAT}). Update to open it."
        )


@contextmanager
def _damage_named(name: str) -> Iterator[None]:
    try:
        yield
    except (Damaged, FileError, InputError) as error:
        raise FileError(f"{name} is damaged: {str(error).rstrip('.')}.") from error
    except (ValueError, ArithmeticError, LookupError, RecursionError) as error:
        raise FileError(f"{name} is damaged: it holds an impossible value ({error}).") from error


def _outcome_to_json(outcome: Outcome) -> dict[str, Any]:
    places = {station: index for index, station in enumerate(outcome.records)}
    findings = [
        {
            "kind": noted.kind,
            "verdict": noted.verdict.value,
            "rule": noted.rule,
            "topic": noted.topic,
            "message": noted.message,
            "record": None if noted.station is None else places[noted.station],
            "margin_km": None if noted.margin_km is None else round(float(noted.margin_km), 4),
        }
        for noted in outcome.findings
    ]
    return {
        "verdict": outcome.verdict.value,
        "max_erp_kw": outcome.max_erp_kw,
        "limited_by": outcome.limited_by,
        **outcome.provenance._asdict(),
        "findings": findings,
    }


def _outcome_from_json(data: Any) -> Outcome:
    stored, records = get(data, "result", dict), records_from_json(data)
    return Outcome(
        verdict=Verdict(get(stored, "verdict", str)),
        max_erp_kw=get(stored, "max_erp_kw", NUMBER, optional=True),
        limited_by=get(stored, "limited_by", str),
        findings=tuple(_noted_from_json(each, records) for each in get_all(stored, "findings", dict)),
        records=records,
        provenance=Provenance(*(get(stored, key, str) for key in Provenance._fields)),
    )


def _noted_from_json(stored: Any, records: tuple[Station, ...]) -> Noted:
    index = get(stored, "record", int, optional=True)
    return Noted(
        **{key: get(stored, key, str) for key in ("kind", "rule", "topic", "message")},
        verdict=Verdict(get(stored, "verdict", str)),
        station=None if index is None else records[index],
        margin_km=get(stored, "margin_km", NUMBER, optional=index is None),
    )


def _json_text(value: Any, depth: int) -> str:
    """A line for each key and for each record, so that the file can be read and compared."""
    if depth and isinstance(value, dict) and value:
        lines = (f"{json.dumps(key)}: {_json_text(item, depth - 1)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + "\n}"
    if depth and isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(_json_text(item, 0) for item in value) + "\n]"
    return json.dumps(value, allow_nan=False, separators=(",", ":"))
