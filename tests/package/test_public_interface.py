"""Every public name, flag, JSON key, field and Processing parameter of release 1.0.0 still works."""

import importlib.util
import json
import sys

import pytest

from support import public_interface
from support.programs import run
from support.shared import ROOT

RELEASED = json.loads((ROOT / "tests" / "fixtures" / "interface_1.0.0.json").read_text())


def lost(part, facts):
    """The facts of the release that no longer hold."""
    return [
        f"{heading}: {fact}"
        for heading, released in RELEASED[part].items()
        for fact in released
        if fact not in facts.get(heading, ())
    ]


def test_a_renamed_or_moved_argument_would_be_noticed():
    def facility_of(terrain, proposal, progress=None): ...

    facts = {**RELEASED["names"], "core.engine.facility_of": public_interface.call_facts(facility_of)}
    assert "core.engine.facility_of: argument 0 is proposal" in lost("names", facts)


def test_python_names_and_their_arguments():
    assert lost("names", public_interface.name_facts(public_interface.NAMES)) == []


def test_attributes_of_returned_values(tmp_path):
    assert lost("values", public_interface.value_facts(tmp_path, list(RELEASED["values"]))) == []


def test_flags():
    assert lost("flags", public_interface.flag_facts()) == []


def test_json_keys_and_exported_fields(tmp_path):
    assert lost("outputs", public_interface.output_facts(tmp_path)) == []


@pytest.mark.skipif(not importlib.util.find_spec("qgis"), reason="this Python does not see QGIS")
def test_processing_and_the_exhibit():
    facts = json.loads(run(sys.executable, public_interface.__file__, "qgis", QT_QPA_PLATFORM="offscreen"))
    assert lost("qgis", facts["qgis"]) == []
