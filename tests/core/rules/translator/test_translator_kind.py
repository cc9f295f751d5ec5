"""The translator as a kind of proposal."""

import pytest

from nce_contours.core.cfr.kinds import CLASS_D, FULL_SERVICE, TRANSLATOR
from nce_contours.core.errors import InputError
from nce_contours.core.proposal import Proposal
from support.synthetic import KANSAS, away, proposal, station

RECORD = station(KANSAS, erp_kw=0.05, call="K210AA", service="FX", station_class="D")
PRIMARY = station(away(10), channel=250)


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({}, TRANSLATOR),
        ({"kind": "translator", "station_class": "D"}, TRANSLATOR),
        ({"kind": "station"}, CLASS_D),
        ({"station_class": "D"}, CLASS_D),
        ({"station_class": "A"}, FULL_SERVICE),
    ],
)
def test_a_translators_record_is_studied_as_one_unless_told_otherwise(changes, kind):
    asked = Proposal.of_station(RECORD, **changes)
    assert asked.station_kind is kind
    assert asked.is_class_d == (kind is CLASS_D)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"kind": "booster"}, "kind"),
        ({"primary": PRIMARY}, "kind"),
        ({"fill_in": True}, "kind"),
        ({"kind": "translator", "channel": 200}, "channel"),
        ({"kind": "translator", "channel": 221}, "channel"),
        ({"kind": "translator", "station_class": "A"}, "class"),
        ({"kind": "translator", "fill_in": True}, "primary"),
        ({"kind": "translator", "primary": station(away(10), service="FA")}, "primary"),
        ({"kind": "translator", "primary": RECORD, "fill_in": True}, "primary"),
        ({"kind": "translator", "primary": RECORD, "existing": RECORD}, "primary"),
    ],
)
def test_a_bad_choice_names_its_field(fields, field):
    with pytest.raises(InputError) as caught:
        proposal(**fields)
    assert caught.value.field == field
