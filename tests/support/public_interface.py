"""Describes what scripts can depend on, as short facts under headings. A later release may only add facts.

To record a release, run this file in it:

    python tests/support/public_interface.py > tests/fixtures/interface_VERSION.json
"""

import contextlib
import enum
import importlib
import inspect
import io
import json
import re
import sqlite3
import sys
import tempfile
from collections import deque
from pathlib import Path

import numpy as np
from shapely.geometry import box

import nce_contours

# The manual's lists of modules and names.
NAMES = {
    "core.census": "Community Population",
    "core.curves": "Curve distance_km field_dbu",
    "core.database": "import_stations",
    "core.engine": "facility_of run_study",
    "core.errors": "Cancelled DownloadError FileError InputError NceError",
    "core.formats.gis_export": "export_study",
    "core.formats.pattern_file": "read_elevation_pattern read_pattern write_pattern",
    "core.formats.saved_study": "changes_since_saved open_study read_snapshot save_study",
    "core.formats.stations": "read_stations",
    "core.formats.study_changes": "changes",
    "core.formats.study_json": "study_json",
    "core.formats.table_csv": "write_table",
    "core.formats.tables": "overlap_table",
    "core.http_fetcher": "HttpFetcher",
    "core.inputs": "Inputs",
    "core.pattern": "ElevationPattern Pattern",
    "core.progress": "Progress",
    "core.proposal": "Proposal",
    "core.published": "PublishedContour",
    "core.search.design": "design_pattern",
    "core.search.open_channels": "open_channels",
    "core.search.open_sites": "open_sites",
    "core.search.results": "Goal",
    "core.station": "Station",
    "core.station_set": "StationSet",
    "core.terrain.model": "Radials Terrain",
    "core.terrain.sources": "open_terrain",
}
# Attributes of public values, whose own attributes are not public.
WORKINGS = ("extent", "tv_extent", "pairing", "plane", "source", "station_kind")
NAMES_IN_QGIS = {"ui.exhibit": "build_layout export_pdf write_exhibit"}
COMMANDS = ("study", "contour", "channels", "design", "sites", "open", "import", "demo")

TERRAIN = Path(nce_contours.__file__).parent / "resources" / "demo" / "dem3s_colorado_trinidad.tif"
LAT, LON = 37.64, -104.85
# KOWN is licensed with an overlap, so a change to it fills every part of a study.
STATIONS = """call,channel,lat,lon,erp_kw,rcamsl_m,haat_m,class,service,country,facility_id
KOWN,219,37.64,-104.85,3,2030,60,A,FM,US,900001
KONE,218,37.24,-104.32,2.5,1900,120,A,FM,US,900002
KTWO,219,37.42,-105.78,0.5,2370,60,A,FM,US,900003
KSEP,222,38.05,-104.62,6,1750,100,A,FM,US,900004
K219ZZ,219,37.50,-105.00,0.05,2200,30,D,FX,US,900005
"""
TOWN = box(LON - 0.02, LAT - 0.02, LON + 0.02, LAT + 0.02)


def imported(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(f"nce_contours.{module}"), name)


def write_stations(folder):
    (folder / "stations.csv").write_text(STATIONS)
    return folder / "stations.csv"


def call_facts(function):
    """Each argument's place and default, and the numbers of arguments that are enough."""
    parameters = inspect.signature(function).parameters.values()
    needed = sum(each.default is each.empty and each.kind is not each.VAR_KEYWORD for each in parameters)
    facts = [f"{count} arguments are enough" for count in range(needed, len(parameters) + 1)]
    for place, each in enumerate(parameters):
        is_positional = each.kind is each.POSITIONAL_OR_KEYWORD
        facts.append(f"argument {place} is {each.name}" if is_positional else f"takes {each.name}")
        if isinstance(each.default, (bool, int, float, str)):
            facts.append(f"{each.name} = {json.dumps(each.default)} by default")
    return facts


def member_facts(value):
    """The public attributes of a class or a value, and how its methods are called."""
    facts = []
    for name in public_attributes(value):
        facts.append(f"has {name}")
        member = inspect.getattr_static(value, name, None)
        if inspect.isfunction(member) or isinstance(member, (classmethod, staticmethod)):
            facts += [f"{name}: {fact}" for fact in call_facts(getattr(value, name))]
    return facts


def public_attributes(value):
    kind = value if inspect.isclass(value) else type(value)
    inherited = {name for base in kind.__mro__ if base.__module__ == "builtins" for name in dir(base)}
    return [name for name in dir(value) if not name.startswith("_") and name not in inherited]


def name_facts(names):
    facts = {}
    for path in (f"{module}.{name}" for module in names for name in names[module].split()):
        thing = imported(path)
        if not inspect.isclass(thing):
            facts[path] = call_facts(thing)
        elif issubclass(thing, enum.Enum):
            facts[path] = [f"{member.name} = {member.value}" for member in thing]
        elif issubclass(thing, Exception):
            facts[path] = [f"is a {kind.__name__}" for kind in thing.__mro__]
        elif getattr(thing, "_is_protocol", False):
            facts[path] = member_facts(thing)
        else:
            facts[path] = call_facts(thing) + member_facts(thing)
    return facts


def returned_values(folder):
    """What the public functions return, by the function's name."""
    paths = (f"{module}.{name}" for module in NAMES for name in NAMES[module].split())
    nce = type("Public", (), {path.rpartition(".")[2]: imported(path) for path in paths})
    stations, terrain = nce.read_stations([write_stations(folder)]), nce.open_terrain([TERRAIN])
    people = nce.Population("people", np.array([LAT]), np.array([LON]), np.array([100]))
    inputs = nce.Inputs(stations, terrain, population=people, community=nce.Community("Town", TOWN.wkb))
    proposal = nce.Proposal(LAT, LON, 219, 3.0, agl_m=60.0)
    study = nce.run_study(nce.Proposal.of_station(stations.find("KOWN"), erp_kw=5.0), inputs)
    elsewhere = proposal.changed(channel=210)
    return {
        "read_stations": stations,
        "radials": terrain.radials(LAT, LON),
        "run_study": study,
        "facility_of": nce.facility_of(proposal, terrain),
        "open_channels": nce.open_channels(proposal, inputs),
        "design_pattern": nce.design_pattern(elsewhere, inputs),
        "open_sites": nce.open_sites(elsewhere, inputs, 2.0, None, 3),
        "overlap_table": nce.overlap_table(study),
        "import_stations": nce.import_stations([folder / "stations.csv"], folder / "stations.sqlite"),
    }


def our_values_in(value):
    """The value if it is of one of our classes, or else those in a list of them."""
    if type(value).__module__.startswith("nce_contours"):
        return [value]
    is_list = isinstance(value, (tuple, list))
    return [found for item in value for found in our_values_in(item)] if is_list else []


def values_at(returned, path):
    """The values that a path such as `run_study.overlaps.station` leads to."""
    function, *attributes = path.split(".")
    values = our_values_in(returned[function])
    for attribute in attributes:
        values = our_values_in([getattr(value, attribute, None) for value in values])
    return values


def paths_to_each_class(returned):
    shortest, waiting = {}, deque(returned)
    while waiting:
        path = waiting.popleft()
        for value in values_at(returned, path):
            if type(value) not in shortest and not isinstance(value, enum.Enum):
                shortest[type(value)] = path
                waiting += [f"{path}.{name}" for name in public_attributes(value) if name not in WORKINGS]
    return list(shortest.values())


def value_facts(folder, paths=None):
    returned, facts = returned_values(folder), {}
    for path in paths or paths_to_each_class(returned):
        one_of_each_class = {type(value): value for value in values_at(returned, path)}
        facts[path] = sorted({fact for value in one_of_each_class.values() for fact in member_facts(value)})
    return facts


def printed(*words):
    """What the command line prints. It must succeed."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        try:
            status = imported("cli.main.main")(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
    assert status == 0, words
    return output.getvalue()


def flag_facts():
    """Each command's flags and their choices, from its help."""
    facts = {}
    for command in COMMANDS:
        found = re.findall(
            r"^  (?:-h, )?(--[a-z-]+)(?: \{(.*?)\})?", printed(command, "--help"), re.MULTILINE
        )
        facts[command] = [f"{flag} {each}".strip() for flag, choices in found for each in choices.split(",")]
    return facts


def json_keys(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in json_keys(item, f"{prefix}[]")}
    if isinstance(value, dict):
        own = {f"{prefix}.{name}" for name in value}
        return own.union(*(json_keys(item, f"{prefix}.{name}") for name, item in value.items()))
    return set()


def output_facts(folder):
    """The keys that each command prints, and the fields of an export."""
    stations, saved, export = write_stations(folder), folder / "study.json", folder / "study.gpkg"
    site = ["--stations", stations, "--terrain", TERRAIN, "--lat", LAT, "--lon", LON, "--agl", 60]
    change = ["--stations", stations, "--terrain", TERRAIN, "--call", "KOWN", "--erp", 5]
    arguments = {
        "study": [*change, "--save", saved, "--export", export],
        "contour": [*site, "--channel", 219, "--erp", 3, "--field", 60],
        "channels": site,
        "design": [*site, "--channel", 210, "--out", folder / "pattern.csv"],
        "sites": [*site, "--channel", 210, "--radius", 2, "--cells", 3, "--out", folder / "sites.tif"],
        "open": [saved],
        "import": [stations, "--database", folder / "imported.sqlite"],
        "demo": [],
    }
    facts = {}
    for command in COMMANDS:
        answer = json.loads(printed(command, *arguments[command], "--json", "--offline"))
        facts[f"{command} --json"] = sorted(json_keys(answer))
    with contextlib.closing(sqlite3.connect(export)) as package:
        for (layer,) in package.execute("SELECT table_name FROM gpkg_contents").fetchall():
            fields = package.execute("SELECT name, type FROM pragma_table_info(?)", [layer])
            facts[f"layer {layer}"] = [" ".join(field) for field in fields]
    return facts


def parameter_facts(algorithm):
    facts = [f"gives {output.name()}" for output in algorithm.outputDefinitions()]
    needed = []
    for parameter in algorithm.parameterDefinitions():
        name = parameter.name()
        facts.append(f"{name} is a {parameter.type()}")
        if parameter.type() == "enum":
            # Scripts choose by number. A label may be reworded, but its first word shows that it kept its place.
            for index, option in enumerate(parameter.options()):
                facts.append(f"{name} {index} starts with {option.split()[0]}")
        if parameter.defaultValue() is not None:
            facts.append(f"{name} = {parameter.defaultValue()} by default")
        elif not parameter.flags() & parameter.FlagOptional:
            needed.append(name)
    return [*facts, f"needs only {sorted(needed)}"]


def qgis_facts(folder):
    """The algorithms' parameters, outputs and fields. A QgsApplication must be running."""
    from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback

    provider = imported("algorithms.provider.NceProvider")()
    QgsApplication.processingRegistry().addProvider(provider)
    facts = {algorithm.id(): parameter_facts(algorithm) for algorithm in provider.algorithms()}
    point = {"type": "Point", "coordinates": [LON, LAT]}
    (folder / "tower.geojson").write_text(
        json.dumps({"type": "Feature", "properties": {}, "geometry": point})
    )
    given = {"STATIONS": [str(write_stations(folder))], "TERRAIN": [str(TERRAIN)], "HEIGHT": 60}
    given.update(SITE=f"{LON},{LAT} [EPSG:4269]", INPUT=str(folder / "tower.geojson"), CHANNEL=210, ERP=1)
    given.update(RADIUS=2, CELLS=3)
    for name in ("study", "batchstudy", "contours", "openchannels", "opensites"):
        algorithm, context = provider.algorithm(name).create(), QgsProcessingContext()
        sinks = [each.name() for each in algorithm.parameterDefinitions() if each.type() == "sink"]
        parameters = {**given, "OUTPUT": str(folder / "sites.tif"), **dict.fromkeys(sinks, "memory:")}
        results, _ = algorithm.run(parameters, context, QgsProcessingFeedback(), catchExceptions=False)
        for sink in sinks:
            layer = context.temporaryLayerStore().mapLayer(results.get(sink) or "")
            facts[f"nce:{name} {sink}"] = layer.fields().names() if layer else []
    QgsApplication.processingRegistry().removeProvider(provider)
    return {**facts, **name_facts(NAMES_IN_QGIS)}


if __name__ == "__main__":
    from qgis.core import QgsApplication

    with tempfile.TemporaryDirectory() as scratch:
        application = QgsApplication([], False, scratch)
        application.initQgis()
        parts = {
            "names": lambda folder: name_facts(NAMES),
            "values": value_facts,
            "flags": lambda folder: flag_facts(),
            "outputs": output_facts,
            "qgis": qgis_facts,
        }
        json.dump({name: parts[name](Path(scratch)) for name in sys.argv[1:] or parts}, sys.stdout, indent=0)
