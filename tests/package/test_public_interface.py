"""Every public name, flag, JSON key, field and Processing parameter of each release still works."""

import importlib.util
import json
import sys

import pytest

from support import public_interface
from support.programs import run
from support.shared import ROOT

RELEASES = {
    path.stem: json.loads(path.read_text())
    for path in sorted((ROOT / "tests" / "fixtures").glob("interface_*.json"))
}


def lost(part, facts):
    """The facts of any release that no longer hold."""
    return [
        f"{name}, {heading}: {fact}"
        for name, release in RELEASES.items()
        for heading, released in release[part].items()
        for fact in released
        if fact not in facts.get(heading, ())
    ]


def test_a_renamed_or_moved_argument_would_be_noticed():
    def facility_of(terrain, proposal, progress=None): ...

    facts = {"core.engine.facility_of": public_interface.call_facts(facility_of)}
    assert "interface_1.0.0, core.engine.facility_of: argument 0 is proposal" in lost("names", facts)


def test_python_names_and_their_arguments():
    assert lost("names", public_interface.name_facts(public_interface.NAMES)) == []


def test_attributes_of_returned_values(tmp_path):
    paths = sorted({path for release in RELEASES.values() for path in release["values"]})
    assert lost("values", public_interface.value_facts(tmp_path, paths)) == []


def test_flags():
    assert lost("flags", public_interface.flag_facts()) == []


def test_json_keys_and_exported_fields(tmp_path):
    assert lost("outputs", public_interface.output_facts(tmp_path)) == []


@pytest.mark.skipif(not importlib.util.find_spec("qgis"), reason="this Python does not see QGIS")
def test_processing_and_the_exhibit():
    facts = json.loads(run(sys.executable, public_interface.__file__, "qgis", QT_QPA_PLATFORM="offscreen"))
    assert lost("qgis", facts["qgis"]) == []
