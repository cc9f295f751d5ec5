"""The parameters that several algorithms share. Their names and the order of their choices never change."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

POINTS = QgsProcessing.SourceType.TypeVectorPoint
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
FILES = QgsProcessing.SourceType.TypeFile
RASTERS = QgsProcessing.SourceType.TypeRaster
TEXT, NUMBER, FILE = QgsProcessingParameterString, QgsProcessingParameterNumber, QgsProcessingParameterFile
LAYERS, SOURCE = QgsProcessingParameterMultipleLayers, QgsProcessingParameterFeatureSource
FOLDER = QgsProcessingParameterFile.Behavior.Folder
DOUBLE = QgsProcessingParameterNumber.Type.Double
SAVED_STUDIES = "Saved studies (*.json)"

HEIGHT_KINDS = {"agl_m": "Ground (AGL)", "rcamsl_m": "Sea level (RCAMSL)", "haat_m": "Average terrain (HAAT)"}
CLASS_CHOICES = ("", "A", "B1", "B", "C3", "C2", "C1", "C0", "C", "D")
KIND_CHOICES = {"": "As its record is, or else a station", "station": "Station", "translator": "Translator"}
EDITION_CHOICES = ("current", "2010")
DOWNLOAD_CHOICES = {None: "As I answered in the NCE Contours dock", True: "Yes", False: "No"}

SITE_HELP = (
    "Give the site as a point, as typed coordinates, or as an existing station. With a station, every other "
    "value that you give is a change to its record."
)
DATA_HELP = (
    "With no station data or terrain given, those chosen in the NCE Contours dock are used; the log names them. "
    "The dock's edits to the station data are used only if you tick that box. "
    "Terrain is downloaded only if you say so, here or in the dock. Missing data never yields a pass."
)
ROWS_HELP = (
    "Each value can be one for all points, or a field. With both, the value fills the field's empty cells."
)

_TYPED = {
    "CHANNEL": ("Channel or frequency", "As 202 or 88.3 MHz."),
    "ERP": ("ERP (kW)", "As 6 or 250 W. With a pattern, the ERP at its peak."),
    "HEIGHT": ("Antenna height (m)", "The radiation center, as 100 or 328 ft."),
}


def optional(kind: Any, name: str, title: str, help_text: str, advanced: bool = False, **options: Any) -> Any:
    """A parameter of the class `kind` that may be left empty. `options` go to that class."""
    return described(kind(name, title, optional=True, **options), help_text, advanced)


def choice(name: str, title: str, choices: Iterable[str], help_text: str, advanced: bool = False) -> Any:
    """A choice, of which the first is the default."""
    return described(
        QgsProcessingParameterEnum(name, title, list(choices), defaultValue=0), help_text, advanced
    )


def described(parameter: Any, help_text: str, advanced: bool = False) -> Any:
    """The parameter with its help. An advanced one is folded away in the dialog."""
    parameter.setHelp(help_text)
    if advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def site() -> list[Any]:
    """The three ways to give a site."""
    point = "As x,y and a CRS: -120.85,37.06 [EPSG:4269]. Without one, the project's CRS, or else NAD83."
    typed = "As 37-03-36 N 120-51-00 W, or 37.06, -120.85."
    return [
        optional(QgsProcessingParameterPoint, "SITE", "Site", point),
        optional(TEXT, "COORDINATES", "Or its NAD83 latitude and longitude", typed),
        optional(TEXT, "CALL", "Or an existing station", "A call sign, facility ID or file number."),
    ]


def facility(*names: str, from_fields: bool = False) -> list[Any]:
    """Those of CHANNEL, ERP and HEIGHT that are named; with `from_fields`, each also as a field of INPUT."""
    parameters = []
    for name in names:
        title, example = _TYPED[name]
        parameters.append(optional(TEXT, name, title, example))
        if from_fields:
            parameters.append(_field(f"{name}_FIELD", f"{title} from field", example, "INPUT"))
    datum = choice(
        "HEIGHT_KIND", "Height is above", HEIGHT_KINDS.values(), "What the height is measured from."
    )
    return [*parameters, datum]


def station_class() -> Any:
    """The choice of class."""
    choices = [name or "Derived from ERP and HAAT" for name in CLASS_CHOICES]
    return choice(
        "CLASS", "Class", choices, "Class D has rules of its own, and is never derived.", advanced=True
    )


def kind() -> list[Any]:
    """The kind of proposal, and what its rules may need: a translator's primary and antenna, and the polarization."""
    fill_in = QgsProcessingParameterBoolean("FILL_IN", "It is a fill-in translator", False)
    elevation = "Relative field by angle below the horizon, for a translator's ratio showing."
    polarization = (
        "For TV channel 6: circular, horizontal, vertical, or the two ERPs, as in 0.1:4. "
        "If blank, it is an existing station's own, or else circular."
    )
    return [
        choice("KIND", "Kind of proposal", KIND_CHOICES.values(), "A translator has rules of its own."),
        _advanced(
            TEXT, "PRIMARY", "A translator's primary station", "A call sign, facility ID or file number."
        ),
        described(fill_in, "Its contour must lie inside its primary's.", advanced=True),
        _advanced(FILE, "ELEVATION_PATTERN", "Elevation pattern", elevation),
        _advanced(TEXT, "POLARIZATION", "Polarization", polarization),
    ]


def antenna() -> list[Any]:
    """A directional pattern and its rotation."""
    formats = "A pattern file: two columns, EDX .pat, SPLAT! .az or MSI."
    turn = {"type": DOUBLE, "minValue": -360, "maxValue": 360}
    return [
        _advanced(FILE, "PATTERN", "Directional pattern", formats),
        _advanced(NUMBER, "ROTATION", "Pattern rotation (degrees)", "Clockwise from true north.", **turn),
    ]


def terrain() -> list[Any]:
    """Elevation rasters, or leave to download them."""
    services = "From the USGS and Copernicus. What was downloaded before is used in any case."
    return [
        optional(LAYERS, "TERRAIN", "Terrain", "Elevation rasters in any CRS.", layerType=RASTERS),
        _advanced(
            FILE, "TERRAIN_FOLDER", "Terrain folder", "A folder of elevation rasters.", behavior=FOLDER
        ),
        choice(
            "DOWNLOAD",
            "Download terrain if none is given",
            DOWNLOAD_CHOICES.values(),
            services,
            advanced=True,
        ),
    ]


def study_data() -> list[Any]:
    """The stations, the terrain, the edition of the rules and the margin."""
    files = (
        "FM Query or TV Query files, the FCC's contour file, station tables, LMS files or a station database."
    )
    layer = "Points with the fields of a station table. They are added to the station data."
    editions = "The rules as they stand, or as they stood in 2010."
    edits = QgsProcessingParameterBoolean("USE_EDITS", "Use the dock's edits to the station data", False)
    margin = (
        "The clearance that a maximum power or a search must keep: 0 unless given, whatever the dock has."
    )
    return [
        optional(LAYERS, "STATIONS", "Station data", files, layerType=FILES),
        _advanced(SOURCE, "STATION_LAYER", "Station layer", layer, types=[POINTS]),
        described(
            edits, "The stations added, patterns attached and records left out in the NCE Contours dock."
        ),
        *terrain(),
        choice("EDITION", "Rule edition", EDITION_CHOICES, editions, advanced=True),
        optional(NUMBER, "MARGIN", "Margin to keep (km)", margin, type=DOUBLE, minValue=0),
    ]


def population() -> list[Any]:
    """A layer of people, and the field that counts them."""
    layer = "Census points or polygons. With none, the dock's census data, if any."
    return [
        _advanced(SOURCE, "POPULATION", "Population", layer, types=[POINTS, POLYGONS]),
        _field("POPULATION_FIELD", "Population field", "The number of people.", "POPULATION", advanced=True),
    ]


def community() -> list[Any]:
    """The boundary of the community of license."""
    layer = "One boundary, or many and the name of one. With none, its coverage is not checked."
    return [
        _advanced(SOURCE, "COMMUNITY", "Community of license", layer, types=[POLYGONS]),
        _field("COMMUNITY_FIELD", "Community name field", "The places' names.", "COMMUNITY", advanced=True),
        _advanced(TEXT, "COMMUNITY_NAME", "Community name", "The place to use, in any letter case."),
    ]


def whole_study() -> list[Any]:
    """Everything that describes one study."""
    return [
        *site(),
        *facility("CHANNEL", "ERP", "HEIGHT"),
        station_class(),
        *kind(),
        *antenna(),
        *study_data(),
        *population(),
        *community(),
    ]


def _field(name: str, title: str, help_text: str, layer: str, advanced: bool = False) -> Any:
    return optional(
        QgsProcessingParameterField, name, title, help_text, advanced, parentLayerParameterName=layer
    )


_advanced = partial(optional, advanced=True)
