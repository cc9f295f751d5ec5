"""The kinds of station that can be proposed. Nothing else asks which kind it has in hand."""

from __future__ import annotations

from functools import cache, partial

from ..base.channels import FIRST_CHANNEL, IF_OFFSETS, LAST_CHANNEL, LAST_RESERVED_CHANNEL, NCE_CHANNELS
from ..curves import Curve, Level
from ..station import ALLOTMENT_SERVICES, FM_SERVICES, Station
from . import translators
from .figures import constant, rows
from .kind import Direction, Kind, Method, Pairing, PatternLimits, Scope, Treatment

KIND_NAMES = ("station", "translator")
SECONDARY_SERVICES = ("FX", "FL", "FB")
_BY_CONTOURS, _BY_SEPARATION = Treatment(Method.CONTOURS), Treatment(Method.SEPARATION)
_NO_BORDER_ROW = Treatment(Method.NOT_PROTECTED, "The border separation tables have no Class D row.")


@cache
def _table_of_73_509(applicant: str, offset: int, edition: str) -> tuple[Pairing, ...]:
    return tuple(
        Pairing(
            Direction(row["direction"]),
            own=(float(row["proposed_contour_dbu"]), Curve(row["proposed_curve"])),
            other=(float(row["other_contour_dbu"]), Curve(row["other_curve"])),
            rule=row["cite"].removeprefix("47 CFR "),
            water_rule="73.509(e)",
            change_rule="73.509(d)",
        )
        for row in rows("overlap_nce", edition)
        if row["applicant"] == applicant and int(row["offset_channels"]) == offset
    )


def _pairings(applicant: str, station: Station, channel: int, edition: str) -> tuple[Pairing, ...]:
    return _table_of_73_509(applicant, abs(station.channel - channel), edition)


@cache
def _interfering_levels(applicant: str, edition: str) -> tuple[Level, ...]:
    pairings = (each for offset in range(4) for each in _table_of_73_509(applicant, offset, edition))
    return tuple(dict.fromkeys(each.own for each in pairings if each.direction is Direction.CAUSED))


def unprotected_service(station: Station) -> Treatment:
    """The treatment of a record whose whole service is owed nothing."""
    return Treatment(Method.NOT_PROTECTED, f"Its service, {FM_SERVICES[station.service]}, is not protected.")


def _by_contours(station: Station) -> Treatment:
    if station.service in SECONDARY_SERVICES:
        return Treatment(Method.CONTOURS, doubt=f"it is a secondary station ({FM_SERVICES[station.service]})")
    if station.station_class == "D":
        return Treatment(Method.CONTOURS, doubt="it is a Class D station, which may not need protecting")
    return _BY_CONTOURS


def _full_service_treatment(station: Station, channel: int) -> Treatment:
    if station.service in (*SECONDARY_SERVICES, "FS"):
        return unprotected_service(station)
    if station.country != "US":
        return _NO_BORDER_ROW if station.station_class == "D" else _BY_SEPARATION
    if station.channel <= LAST_RESERVED_CHANNEL:
        if station.service in ALLOTMENT_SERVICES:
            reason = "A US allotment in the reserved band has no contour to protect."
            return Treatment(Method.NOT_PROTECTED, reason)
        return _by_contours(station)
    if station.station_class == "D":
        return Treatment(Method.NOT_PROTECTED, "The separation table has no Class D row.")
    return _BY_SEPARATION


def _class_d_treatment(station: Station, channel: int) -> Treatment:
    is_foreign = station.country != "US"
    if station.service == "FS" or (is_foreign and station.service in SECONDARY_SERVICES):
        return unprotected_service(station)
    if is_foreign:
        return _NO_BORDER_ROW
    if abs(station.channel - channel) in IF_OFFSETS:
        return Treatment(Method.NOT_PROTECTED, "The IF separation table has no Class D row.")
    if station.service in ALLOTMENT_SERVICES:
        return Treatment(Method.NOT_PROTECTED, "An allotment has no contour.")
    return _by_contours(station)


_NCE_PATTERNS = PatternLimits(constant("directional_max_to_min"), constant("directional_max_slope"))
FULL_SERVICE = Kind(
    name="full service",
    # Channel 200 may be asked about, so that the study can say why it is closed.
    channels=range(FIRST_CHANNEL, LAST_RESERVED_CHANNEL + 1),
    band="the reserved band (87.9-91.9 MHz)",
    service="FM",
    fixed_class="",
    scopes=frozenset({Scope.EVERY_STATION, Scope.NCE, Scope.FULL_SERVICE}),
    treatment=_full_service_treatment,
    pairings=partial(_pairings, "nce"),
    interfering_levels=partial(_interfering_levels, "nce"),
    pattern_limits=_NCE_PATTERNS,
)
CLASS_D = Kind(
    name="Class D",
    channels=range(FIRST_CHANNEL, LAST_CHANNEL + 1),
    band="the FM band",
    service="FM",
    fixed_class="D",
    scopes=frozenset({Scope.EVERY_STATION, Scope.NCE, Scope.CLASS_D}),
    treatment=_class_d_treatment,
    pairings=partial(_pairings, "class_d"),
    interfering_levels=partial(_interfering_levels, "class_d"),
    pattern_limits=_NCE_PATTERNS,
    keeps_if_spacing=False,
)
TRANSLATOR = Kind(
    name="translator",
    channels=NCE_CHANNELS,
    band="the reserved band in which translators are studied (88.1-91.9 MHz)",
    service="FX",
    # The FCC's records give every translator this class.
    fixed_class="D",
    scopes=frozenset({Scope.EVERY_STATION, Scope.TRANSLATOR}),
    treatment=translators.treatment,
    pairings=translators.pairings,
    interfering_levels=translators.interfering_levels,
    # No rule limits a translator's pattern. These keep a design to what a directional antenna could plausibly do.
    pattern_limits=PatternLimits(depth_db=25.0, slope_db=5.0),
    noun="translator",
    defining_rule="74.1201",
    overlap_rule="74.1204",
    protected_services=translators.PROTECTED_SERVICES,
)


def kind_named(name: str, station_class: str) -> Kind:
    """The kind that a proposal's `kind` and `station_class` stand for."""
    if name == "translator":
        return TRANSLATOR
    return CLASS_D if station_class == "D" else FULL_SERVICE


def kind_of_record(station: Station) -> Kind:
    """The kind as which a record is studied, unless the engineer chooses another."""
    if station.service == TRANSLATOR.service:
        return TRANSLATOR
    return CLASS_D if station.station_class == "D" else FULL_SERVICE


def is_record_of(station: Station, kind: Kind) -> bool:
    """Whether a record is that of a US station of this very kind, and not only studied as one."""
    return station.country == "US" and station.service == kind.service and kind_of_record(station) is kind
