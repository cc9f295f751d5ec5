"""What the rows of one station list show of how it was cut. It is worked out once, when the list is read.

The FCC's queries can be cut by state, radius, box, channel, service, status or class, and several can be pasted into
one file. No file says so. Every test here asks the same thing: if the list were whole, how likely is it that so few
of its records would fall in this part of it? A part is taken as cut only where that chance is very small, so a short
list shows less than a long one.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy.special import bdtr

from .base.channels import FIRST_CHANNEL, LAST_CHANNEL, LAST_RESERVED_CHANNEL
from .geography.hulls import Hull, hulls_of, westward
from .station import ALLOTMENT_SERVICES, LICENSED, PENDING, PERMIT_STATUSES, Station

PERMIT = PERMIT_STATUSES[0]
# Stations are not spread evenly over channels or places, so the smaller the part, the smaller the chance that tells.
_CHANCE, _CHANCE_OF_CHANNELS, _CHANCE_OF_A_PLACE = 1e-3, 1e-5, 1e-7
# The services that are common everywhere, with the records on a reserved channel for each on another. "" is all.
_RESERVED_WEIGHTS = {"": 1.0, "FM": 1.8, "FX": 0.3}
# The reserved band, the channels above it, and those that are IF channels to it.
_BANDS = ((FIRST_CHANNEL, LAST_RESERVED_CHANNEL), (LAST_RESERVED_CHANNEL + 1, 253), (254, LAST_CHANNEL))
# No state has under 0.17 full-service stations on another channel for each on a reserved one.
_LEAST_COMMERCIAL_WEIGHT = 0.15
_EDGE_DEG, _LEAST_SHARE_OUTSIDE, _LEAST_FULL_SERVICE_SHARE = 0.25, 0.1, 0.25
_ZONE_I, _ZONE_II = ("B1", "B"), ("C3", "C2", "C1", "C0", "C")
_CLASSES = ("A", *_ZONE_I, *_ZONE_II)
# Some classes, those among which they are counted, and a share that is less than any real region gives them.
_LEAST_CLASS_SHARES = (
    (("A",), (*_CLASSES, "D"), 0.15),
    ((*_ZONE_I, *_ZONE_II), (*_CLASSES, "D"), 0.1),
    *(((name,), _ZONE_I, 0.1) for name in _ZONE_I),
    *(((name,), _ZONE_II, 0.06) for name in ("C3", "C2", "C1")),
    (("C0", "C"), _ZONE_II, 0.04),
)
# Likewise some statuses, as FM Query's codes and as they are reported, with their share of all US stations.
_LEAST_STATUS_SHARES = (
    ((LICENSED,), (LICENSED,), 0.5),
    ((*PERMIT_STATUSES, PENDING), (PERMIT, PENDING), 0.067),
    (PERMIT_STATUSES, (PERMIT,), 0.01),
    ((PENDING,), (PENDING,), 0.001),
)


@dataclass(frozen=True)
class Hole:
    """US records that a list has lost, on channels `first` to `last`. No `service` or `states` means all."""

    first: int
    last: int
    service: str = ""
    states: tuple[str, ...] = ()

    def holds(self, channel: int, service: str) -> bool:
        """Whether such records are among those lost."""
        return self.first <= channel <= self.last and self.service in ("", service)


@dataclass(frozen=True)
class Patch:
    """Records that a list has for only a part of its area: they are a `hole` everywhere else."""

    hole: Hole
    hulls: tuple[Hull, ...]
    state_counts: tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Extent:
    """What a list holds, and what it has lost.

    `hulls` enclose each cluster of sites. `state_counts` pairs each US state with its number of records.
    `lost_statuses` are among `LICENSED`, `PERMIT` and `PENDING`.
    """

    hulls: tuple[Hull, ...]
    state_counts: tuple[tuple[str, int], ...]
    services: tuple[str, ...]
    holes: tuple[Hole, ...] = ()
    patches: tuple[Patch, ...] = ()
    lost_statuses: tuple[str, ...] = ()
    lost_classes: tuple[str, ...] = ()

    @classmethod
    def of(cls, stations: Sequence[Station], states: Sequence[str]) -> Extent:
        """The extent of one or more records, all FM or all TV. `states` has the state of each, or an empty string."""
        rows = _Rows.of(stations, states)
        home = rows.where(rows.is_home)
        hulls, services = hulls_of(rows.lats, rows.lons), tuple(sorted({s.service for s in stations}))
        if stations[0].is_tv:
            return cls(hulls, home.state_counts, services)
        # Foreign records would hide a cut among those at home.
        judged = home if len(home) else rows
        holes, is_live = _empty_runs(judged.channels, "", _span(rows), is_state=False)
        patches: list[Patch] = []
        holes += _holes_in_states(home, home, "", is_live)
        for service in filter(None, _RESERVED_WEIGHTS):
            if serving := home.where(home.services == service):
                in_service, is_served = _empty_runs(serving.channels, service, is_live, is_state=False)
                holes += [*in_service, *_holes_in_states(home, serving, service, is_served)]
                patches += _patches(home, serving, service)
        holes += [*_thinned_bands(home, is_live), *_cut_off_states(home)]
        on_air = [s for s in stations if s.country == "US" and s.service not in ALLOTMENT_SERVICES]
        return cls(
            hulls,
            home.state_counts,
            services,
            holes=tuple(holes),
            patches=tuple(patches),
            lost_statuses=_lost_statuses(Counter(s.status for s in on_air)),
            lost_classes=_lost_classes(Counter(s.station_class for s in on_air if s.service == "FM")),
        )


@dataclass(frozen=True, eq=False)
class _Rows:
    """Records as columns."""

    channels: np.ndarray
    lats: np.ndarray
    lons: np.ndarray
    services: np.ndarray
    states: np.ndarray
    is_home: np.ndarray

    @classmethod
    def of(cls, stations: Sequence[Station], states: Sequence[str]) -> _Rows:
        return cls(
            channels=np.array([s.channel for s in stations]),
            lats=np.array([s.lat for s in stations], dtype=float),
            lons=westward([s.lon for s in stations]),
            services=np.array([s.service for s in stations]),
            states=np.array(states),
            is_home=np.array([s.country == "US" for s in stations]),
        )

    def __len__(self) -> int:
        return len(self.channels)

    @cached_property
    def by_state(self) -> dict[str, np.ndarray]:
        """The channels of each state's records."""
        found = defaultdict(list)
        for state, channel in zip(self.states.tolist(), self.channels.tolist()):
            found[state].append(channel)
        return {state: np.array(found[state]) for state in sorted(found) if state}

    @property
    def state_counts(self) -> tuple[tuple[str, int], ...]:
        return tuple((state, len(channels)) for state, channels in self.by_state.items())

    def where(self, chosen: np.ndarray) -> _Rows:
        return _Rows(*(getattr(self, column.name)[chosen] for column in fields(self)))

    def on(self, first: int, last: int) -> _Rows:
        return self.where((self.channels >= first) & (self.channels <= last))

    def is_around(self, others: _Rows) -> np.ndarray:
        """Whether each lies in the box around some others, of which there may be none."""
        inside = np.ones(len(self), bool)
        for own, theirs in ((self.lats, others.lats), (self.lons, others.lons)):
            least, most = theirs.min(initial=np.inf), theirs.max(initial=-np.inf)
            inside &= (own >= least - _EDGE_DEG) & (own <= most + _EDGE_DEG)
        return inside


def _chance_of_none(records: int, share: float) -> float:
    """That a part with this share would get none of so many records."""
    return float(max(1 - share, 0) ** max(records, 0))


def _span(rows: _Rows) -> np.ndarray:
    """For each channel number, whether it lies between the list's first and last. Almost nobody is on 200."""
    numbers = np.arange(LAST_CHANNEL + 1)
    return (numbers >= max(rows.channels.min(), FIRST_CHANNEL + 1)) & (numbers <= rows.channels.max())


def _empty_runs(
    channels: np.ndarray, service: str, is_live: np.ndarray, is_state: bool
) -> tuple[list[Hole], np.ndarray]:
    """The runs of live channels on which too many records are missing, and which channels are live after that."""
    is_live, numbers = is_live.copy(), np.arange(LAST_CHANNEL + 1)
    weights = np.where(numbers <= LAST_RESERVED_CHANNEL, _RESERVED_WEIGHTS[service], 1.0) * is_live
    used = np.unique(np.concatenate([channels, [FIRST_CHANNEL - 1, LAST_CHANNEL + 1]]))
    below = np.flatnonzero(np.diff(used) > 1)
    runs = list(zip((used[below] + 1).tolist(), (used[below + 1] - 1).tolist()))
    sums = np.append(0, np.cumsum(weights))
    run_weights = (sums[used[below + 1]] - sums[used[below] + 1]).tolist()
    holes, total = [], weights.sum()
    # The widest first, since the records crowd more closely on what each hole leaves.
    for weight, (first, last) in sorted(zip(run_weights, runs), reverse=True):
        chance = _chance_of_none(len(channels), weight / total) if weight else 1.0
        if chance >= _CHANCE:
            break
        if first == FIRST_CHANNEL or last == LAST_CHANNEL:
            telling = _CHANCE_OF_CHANNELS
        elif is_state:
            telling = _CHANCE_OF_A_PLACE
        else:
            # The reserved band has no table of allotments to leave a channel empty, so less tells there.
            telling = _CHANCE if last <= LAST_RESERVED_CHANNEL and service != "FX" else _CHANCE_OF_CHANNELS
        if chance < telling:
            holes.append(Hole(first, last, service))
            is_live[first : last + 1] = False
            total -= weight
    return holes, is_live


def _holes_in_states(home: _Rows, rows: _Rows, service: str, is_live: np.ndarray) -> Iterator[Hole]:
    """Channels on which one state has lost a service, of which `rows` are the records."""
    for state, records in home.state_counts:
        if state in rows.by_state:
            holes, _ = _empty_runs(rows.by_state[state], service, is_live, is_state=True)
            yield from (Hole(hole.first, hole.last, service, (state,)) for hole in holes)
        elif _chance_of_none(records, len(rows) / len(home)) < _CHANCE_OF_A_PLACE:
            yield Hole(FIRST_CHANNEL, LAST_CHANNEL, service, (state,))


def _patches(home: _Rows, rows: _Rows, service: str) -> Iterator[Patch]:
    """Bands in which a service, of which `rows` are the records, was searched for over less area than the rest."""
    for first, last in _BANDS:
        in_band = rows.on(first, last)
        outside = home.channels[~home.is_around(in_band)]
        share_outside = len(outside) / len(home)
        # Four records make the box.
        chance = (
            _chance_of_none(len(in_band) - 4, share_outside) if share_outside > _LEAST_SHARE_OUTSIDE else 1
        )
        if service == "FM":
            # However few they are, full-service stations should be among the band's other records.
            others = np.count_nonzero((outside >= first) & (outside <= last))
            chance = min(chance, _chance_of_none(others, _LEAST_FULL_SERVICE_SHARE))
        if chance < _CHANCE_OF_A_PLACE:
            hulls = hulls_of(in_band.lats, in_band.lons)
            yield Patch(Hole(first, last, service), hulls, in_band.state_counts)


def _thinned_bands(home: _Rows, is_live: np.ndarray) -> Iterator[Hole]:
    """Bands with too few stations beside the reserved one, as when only noncommercial stations were asked for."""
    rows = home.where(home.services == "FM")
    reserved, reserved_weight = rows.on(*_BANDS[0]), is_live[: LAST_RESERVED_CHANNEL + 1].sum()
    for first, last in _BANDS[1:]:
        in_band, weight = rows.on(first, last), _LEAST_COMMERCIAL_WEIGHT * is_live[first : last + 1].sum()
        if len(in_band) and reserved_weight:
            records = len(in_band) + np.count_nonzero(reserved.is_around(in_band))
            if bdtr(len(in_band), records, weight / (weight + reserved_weight)) < _CHANCE:
                yield Hole(first, last, "FM")


def _cut_off_states(home: _Rows) -> Iterator[Hole]:
    """FM Query sorts by channel and then by state, so a file that stops early loses the last channel's last states."""
    if not len(home):
        return
    channel = int(home.channels.max())
    last_states = home.states[home.channels == channel].tolist()
    later = home.states[home.states > max(last_states)]
    if _chance_of_none(len(last_states) - 1, len(later) / len(home)) < _CHANCE:
        yield Hole(channel, channel, "", (max(last_states), *sorted(set(later.tolist()))))


def _lost_statuses(counts: Counter[str]) -> tuple[str, ...]:
    lost = {
        name
        for codes, names, share in _LEAST_STATUS_SHARES
        if counts.keys().isdisjoint(codes) and _chance_of_none(sum(counts.values()), share) < _CHANCE
        for name in names
    }
    return tuple(sorted(lost))


def _lost_classes(counts: Counter[str]) -> tuple[str, ...]:
    lost = {
        name
        for names, among, share in _LEAST_CLASS_SHARES
        if counts.keys().isdisjoint(names)
        and _chance_of_none(sum(counts[each] for each in among), share) < _CHANCE
        for name in names
    }
    return tuple(sorted(lost))
