"""The rules beside overlap and separation. A new rule is a file here and a line in `CHECKS`."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..study.context import Case
from ..study.findings import Finding, NotChecked
from .border_zones import check_border_zones
from .channel_use import check_channel
from .class_d import check_class_d
from .community import check_community
from .directional import check_antenna
from .erp_rounding import check_erp_rounding
from .power_and_height import check_class, check_zone
from .quiet_zones import check_quiet_zones
from .station_data import check_station_data
from .terrain_data import check_terrain
from .tv_channel_6 import check_tv_channel_6

CHECKS: tuple[Callable[[Case], Iterable[Finding | NotChecked]], ...] = (
    check_channel,
    check_class,
    check_class_d,
    check_erp_rounding,
    check_zone,
    check_terrain,
    check_border_zones,
    check_antenna,
    check_community,
    check_tv_channel_6,
    check_quiet_zones,
    check_station_data,
)
