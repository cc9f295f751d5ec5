"""Seeded made-up markets, for properties that must hold whatever the proposal and its neighbors."""

import random
from dataclasses import replace
from functools import lru_cache

import numpy as np
from shapely.geometry import box

from nce_contours.core.census import Community, Population
from nce_contours.core.cfr.short_spacing import floor_km
from nce_contours.core.contours.facility_builder import station_facility
from nce_contours.core.pattern import Pattern
from nce_contours.core.proposal import Proposal
from nce_contours.core.published import PublishedContour
from nce_contours.core.station import LOW_POWER_TV
from nce_contours.core.terrain.model import AZIMUTHS_DEG, SAMPLE_DISTANCES_KM

from .synthetic import KANSAS, ShapedTerrain, away, inputs, station

SITES = {
    "inland": KANSAS,
    "near Mexico": (32.27, -107.76),
    "near Canada": (48.2, -101.3),
    "by a monitoring station": (40.7, -98.3),
    "by a lake": (43.75, -87.80),
    "by the zone line": (38.22, -85.70),
    "in Alaska": (62.32, -150.11),
}
# Beside the Mississippi, east of it, just over 125 km from Mexico, and close to Canada.
TRANSLATOR_SITES = [(44.98, -93.3), (39.0, -83.5), (32.93, -107.3), (48.75, -101.3)]
ASKERS = (
    "new",
    "new",
    "class given",
    "Class D",
    "existing Class D",
    "channel 200",
    "existing",
    "existing",
    "permit",
)


class RollingTerrain(ShapedTerrain):
    """Hills of up to 120 m. Its radials are laid out on a flat earth, which is quick."""

    def __init__(self):
        super().__init__(lambda lats, lons: 260 + 35 * np.sin(lats * 19) + 25 * np.cos(lons * 13 + lats * 5))

    @lru_cache(maxsize=4096)  # noqa: B019
    def means_m(self, lat, lon):
        azimuths, degrees = np.radians(AZIMUTHS_DEG[:, None]), SAMPLE_DISTANCES_KM[::10] / 111
        lats, lons = (
            lat + degrees * np.cos(azimuths),
            lon + degrees * np.sin(azimuths) / np.cos(np.radians(lat)),
        )
        return self.elevations_m(lats, lons).mean(axis=1)


ROLLING = RollingTerrain()


def cardioid(depth_db):
    """Full field to the north, and `depth_db` less to the south."""
    return Pattern.from_points(
        (a, 10 ** (-depth_db / 40 * (1 - np.cos(np.radians(a))))) for a in range(0, 360, 10)
    )


def published(record, terrain):
    """The record as FM Query would give it: no pattern, but the contour that the pattern makes."""
    contour = station_facility(record, terrain).protected_contour
    return replace(
        record, pattern=None, published=PublishedContour.of(record.lat, record.lon, contour.distances_km)
    )


def _record(chance, at, channel, **fields):
    rcamsl_m = float(ROLLING.elevations_m(*at)) + chance.choice([30, 60, 120])
    record = station(
        at, channel, chance.choice([0.25, 1, 3, 6, 20]), rcamsl_m=rcamsl_m, haat_m=None, **fields
    )
    antenna = chance.choice(["plain", "plain", "plain", "filed", "published", "unknown"])
    if antenna == "plain":
        return record
    record = replace(
        record, directional=True, pattern=cardioid(12), rotation_deg=chance.randrange(0, 360, 10)
    )
    if antenna == "published":
        return published(record, ROLLING)
    return record if antenna == "filed" else replace(record, pattern=None)


def _neighbors(chance, site, channel, country):
    for number in range(chance.randint(2, 5)):
        offset = chance.choice([0, 1, 1, 2, 3, 3, 53])
        km = chance.uniform(*{0: (70, 170), 1: (45, 120), 53: (8, 30)}.get(offset, (20, 70)))
        fields = {"call": f"KN{number}", "facility_id": 100 + number, "station_class": chance.choice("AAAAD")}
        if country != "US" and chance.random() < 0.3:
            km, fields = km * 1.4, {**fields, "country": country, "station_class": "A"}
        yield _record(chance, away(km, chance.uniform(0, 360), site), channel + offset, **fields)
    if chance.random() < 0.3:
        yield station(away(chance.uniform(90, 260), 10, site), 6, 10, "KTV", service="TV", rcamsl_m=500)


def _asked(chance, asker, site, channel):
    """The proposal, and its station's own records."""
    height = {"agl_m": chance.choice([20, 50, 110])}
    if asker in ("new", "class given", "Class D"):
        name = {"new": "", "class given": chance.choice(["A", "C3", "B"]), "Class D": "D"}[asker]
        pattern = chance.choice([None, None, cardioid(10), cardioid(18)])
        erp_kw = 0.01 if name == "D" else chance.choice([0.25, 2, 10])
        return Proposal(*site, channel, erp_kw, station_class=name, pattern=pattern, **height), []
    record = _record(chance, site, channel, call="KOUR", facility_id=1)
    moved = dict(zip(("lat", "lon"), away(chance.uniform(0.5, 6), chance.uniform(180, 360), site)), **height)
    changes = chance.choice([{}, height, moved])
    if asker in ("existing Class D", "channel 200"):
        record = replace(
            record, erp_kw=0.01, station_class="D", published=None, channel=chance.choice([channel, 215])
        )
        return Proposal.of_station(record, channel=channel, **changes), [record]
    permit = replace(record, status="CP", erp_kw=record.erp_kw * 2, published=None)
    return Proposal.of_station(record, **changes), [record, permit] if asker == "permit" else [record]


def market(seed):
    """A proposal and its inputs. Successive seeds go through every site and every kind of asker."""
    chance = random.Random(seed)
    (where, site), asker = list(SITES.items())[seed % len(SITES)], ASKERS[seed % len(ASKERS)]
    channel = 200 if asker == "channel 200" or chance.random() < 0.05 else chance.choice([204, 210, 218, 220])
    asked, own = _asked(chance, asker, site, channel)
    country = {"near Mexico": "MX", "near Canada": "CA"}.get(where, "US")
    fields = {"margin_km": chance.choice([0, 0, 0.2, 2])}
    if chance.random() < 0.3:
        lat, lon = away(chance.uniform(2, 20), chance.uniform(0, 360), site)
        spread = np.random.default_rng(seed).uniform(-0.02, 0.02, (2, chance.choice([4, 40])))
        fields["community"] = Community("Testville", box(lon - 0.02, lat - 0.02, lon + 0.02, lat + 0.02).wkb)
        fields["population"] = Population(
            "test census", lat + spread[0], lon + spread[1], np.full(spread.shape[1], 90)
        )
    return asked, inputs(*own, *_neighbors(chance, site, channel, country), terrain=ROLLING, **fields)


def _census(chance, site):
    """People at scattered points, so that a TV 6 area may hold too many or few enough."""
    draws = np.random.default_rng(chance.randrange(1000))
    lats, lons = np.array(site)[:, None] + draws.uniform(-1.2, 1.2, (2, 2500))
    return Population("test census", lats, lons, draws.integers(1, chance.choice([100, 1500]), len(lats)))


def _television(chance, site, most_km):
    at = away(
        chance.choice([0.2, *(chance.uniform(15, most_km) for _ in range(5))]), chance.uniform(0, 360), site
    )
    service, directional = chance.choice(["TV", "TV", "TV", LOW_POWER_TV]), chance.random() < 0.3
    return station(at, 6, 10, "KTV", service=service, directional=directional, rcamsl_m=550, haat_m=300)


def _translator_market(chance):
    site = chance.choice([*SITES.values(), *TRANSLATOR_SITES])
    channel, fields = chance.choice([202, 210, 219]), {"agl_m": chance.choice([20, 60, 150])}

    def near(least_km, most_km):
        return away(chance.uniform(least_km, most_km), chance.uniform(0, 360), site)

    stations = [_television(chance, site, 150)] if chance.random() < 0.4 else []
    for number, offset in enumerate(chance.sample([0, 1, 1, 2, 3, 53], 3)):
        record = _record(chance, near(*{0: (45, 110), 1: (30, 70)}.get(offset, (5, 40))), channel + offset)
        sort = chance.choice(
            [{"station_class": "A"}, {"station_class": "B"}, {"service": "FX"}, {"service": "FL"}]
        )
        if "service" in sort:
            sort.update(erp_kw=0.05, published=None, status=chance.choice(["LIC", "CP"]))
        stations.append(replace(record, call=f"KN{number}", facility_id=100 + number, **sort))
    for country, bearing_deg in (("CA", 0), ("MX", 180)):
        at = away(chance.uniform(70, 160), bearing_deg, site)
        stations.append(
            station(at, channel + chance.randint(0, 2), call=country, country=country, station_class="A")
        )
    if chance.random() < 0.4:
        primary = _record(chance, near(1, 10), chance.choice([channel - 2, 206]), call="KPRI", facility_id=50)
        stations.append(primary)
        fields.update(primary=primary, fill_in=True)
    if chance.random() < 0.3:
        record = _record(chance, near(0.5, 3), channel, call="K200AA", facility_id=1, service="FX")
        record = replace(record, erp_kw=0.05, published=None)
        return Proposal.of_station(record, lat=site[0], lon=site[1], **fields), [record, *stations], None
    pattern = chance.choice([None, None, cardioid(18)])
    return Proposal(*site, channel, 0.05, kind="translator", pattern=pattern, **fields), stations, None


def _short_spaced_market(chance):
    channel = chance.randint(218, 220)
    asked, own = _asked(chance, chance.choice(["new", "new", "class given", "existing"]), KANSAS, channel)
    other, name = chance.randint(221, channel + 3), chance.choice(["A", "C3", "C1"])
    km = chance.uniform(0.9, 1.7) * floor_km("A", name, other - channel)
    return asked, [*own, _record(chance, away(km, chance.uniform(0, 360)), other, station_class=name)], None


def _television_market(chance):
    asker = chance.choice(["new", "new", "existing", "existing", "existing Class D"])
    asked, own = _asked(chance, asker, KANSAS, chance.choice([201, 206, 212, 220]))
    horizontal, vertical = chance.choice([(1, 1), (1, 1), (1, 0), (0, 1), (0.1, 1)])
    asked = asked.changed(horizontal_share=horizontal, vertical_share=vertical)
    return (
        asked,
        [*own, _television(chance, KANSAS, 130)],
        chance.choice([None, *3 * [_census(chance, KANSAS)]]),
    )


def _treaty_market(chance):
    where, country, bearing_deg = chance.choice([("near Mexico", "MX", 180), ("near Canada", "CA", 0)])
    asked, own = _asked(chance, chance.choice(["new", "new", "class given", "existing"]), SITES[where], 210)
    offset = chance.randint(0, 3)
    at = away(chance.uniform(95, 240 if offset < 2 else 120), bearing_deg, SITES[where])
    foreign = _record(chance, at, 210 + offset, country=country, station_class=chance.choice("AABC"))
    return asked, [*own, foreign], None


def further_market(seed):
    """As `market`, for translators, contour protection, TV channel 6 and the treaties in turn."""
    chance = random.Random(seed)
    makers = (
        _translator_market,
        _short_spaced_market,
        _translator_market,
        _television_market,
        _treaty_market,
    )
    asked, stations, census = makers[seed % len(makers)](chance)
    return asked, inputs(
        *stations, terrain=ROLLING, population=census, margin_km=chance.choice([0, 0, 0.2, 2])
    )
