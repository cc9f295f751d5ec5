"""The rules of Part 74 for FM translators. `cfr/translators.py` says whom they protect from overlap."""

from . import (
    borders,
    eligibility,
    fill_in,
    foreign_stations,
    if_spacing,
    low_power,
    maximum_erp,
    ratio_showing,
    tv_channel_6,
)

RULES = [
    maximum_erp.RULE,
    fill_in.RULE,
    borders.RULE,
    if_spacing.RULE,
    foreign_stations.RULE,
    tv_channel_6.RULE,
    low_power.RULE,
    ratio_showing.RULE,
    eligibility.RULE,
]
