"""FM channel numbers (47 CFR 73.201, 73.501)."""

from __future__ import annotations

from functools import cache

FIRST_CHANNEL = 200
LAST_RESERVED_CHANNEL = 220
LAST_CHANNEL = 300
NCE_CHANNELS = range(201, LAST_RESERVED_CHANNEL + 1)
TV_CHANNEL = 6
MAX_ADJACENT_OFFSET = 3
IF_OFFSETS = (53, 54)

_RELATIONS = ("co-channel", "1st adjacent", "2nd adjacent", "3rd adjacent")


@cache
def frequency_mhz(channel: int) -> float:
    """The center frequency of a channel."""
    return round(87.9 + 0.2 * (channel - FIRST_CHANNEL), 1)


def related_channels(channel: int, with_if: bool = True) -> list[int]:
    """The channels whose stations the rules set against this one."""
    offsets = [*range(MAX_ADJACENT_OFFSET + 1), *(IF_OFFSETS if with_if else ())]
    both_sides = {channel + sign * offset for offset in offsets for sign in (-1, 1)}
    return sorted(other for other in both_sides if FIRST_CHANNEL <= other <= LAST_CHANNEL)


def relation(channel: int, other: int) -> str:
    """Such as "co-channel", "2nd adjacent" or "IF"."""
    offset = abs(channel - other)
    return _RELATIONS[offset] if offset <= MAX_ADJACENT_OFFSET else "IF"
