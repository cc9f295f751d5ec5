"""The station records as points on the map."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ...core.base.channels import frequency_mhz
from ...core.formats.gis.feature_model import FIELDS, Attribute, Feature
from ...core.formats.gis.gis_geometry import point_wkb
from ...core.station import FM_SERVICES, Station

STATION_FIELDS = (
    *(FIELDS[name] for name in ("label", "call", "channel", "service", "status")),
    Attribute("details", str, "Details"),
    Attribute("key", str, "Record key"),
)


def station_features(stations: Iterable[Station]) -> Iterator[Feature]:
    """A point for each record, with the values of `STATION_FIELDS`."""
    for s in stations:
        channel = "TV channel 6" if s.is_tv else f"{frequency_mhz(s.channel)} MHz, channel {s.channel}"
        station_class = f"class {s.station_class}" if s.station_class else ""
        service = station_class if s.service == "FM" else FM_SERVICES.get(s.service, "")
        power = f"{s.erp_kw:g} kW" if s.erp_kw else ""
        parts = (channel, service, power, f"{s.city.title()} {s.state}".strip())
        values = (s.name, s.call, s.channel, s.service, s.status, ", ".join(filter(None, parts)), s.key)
        yield Feature(point_wkb(s.lat, s.lon), values)
