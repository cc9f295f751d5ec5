"""The parameters that several algorithms share. Their names and the order of their choices never change."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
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
DOUBLE = QgsProcessingParameterNumber.Type.Double
SAVED_STUDIES = "Saved studies (*.json)"

HEIGHT_KINDS = {"agl_m": "Ground (AGL)", "rcamsl_m": "Sea level (RCAMSL)", "haat_m": "Average terrain (HAAT)"}
CLASS_CHOICES = ("", "A", "B1", "B", "C3", "C2", "C1", "C0", "C", "D")
EDITION_CHOICES = ("current", "2010")
DOWNLOAD_CHOICES = {None: "As I answered in the NCE Contours panel", True: "Yes", False: "No"}

SITE_HELP = (
    "Give the site as a point, as typed coordinates, or as an existing station. With a station, every other "
    "value that you give is a change to its record."
)
DATA_HELP = (
    "With no station data or terrain given, those chosen in the NCE Contours panel are used; the log names them. "
    "Terrain is downloaded only if you say so, here or in the panel. Missing data never yields a pass."
)
ROWS_HELP = (
    "Each value can be one for all points, or a field. With both, the value fills the field's empty cells."
)

_TYPED = {
    "CHANNEL": ("Channel or frequency", "As 202 or 88.3 MHz."),
    "ERP": ("ERP (kW)", "As 6 or 250 W. With a pattern, the ERP at its peak."),
    "HEIGHT": ("Antenna height (m)", "The radiation center, as 100 or 328 ft."),
}


def described(parameter: Any, help_text: str, advanced: bool = False) -> Any:
    parameter.setHelp(help_text)
    if advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def site() -> list[Any]:
    return [
        described(
            QgsProcessingParameterPoint("SITE", "Site", optional=True),
            "As x,y and a CRS: -120.85,37.06 [EPSG:4269]. Without one, the project's CRS, or else NAD83.",
        ),
        described(
            QgsProcessingParameterString("COORDINATES", "Or its NAD83 latitude and longitude", optional=True),
            "As 37-03-36 N 120-51-00 W, or 37.06, -120.85.",
        ),
        described(
            QgsProcessingParameterString("CALL", "Or an existing station", optional=True),
            "A call sign or facility ID in the station data.",
        ),
    ]


def facility(*names: str, from_fields: bool = False) -> list[Any]:
    """Those of CHANNEL, ERP and HEIGHT that are named; with `from_fields`, each also as a field of INPUT."""
    parameters = []
    for name in names:
        title, example = _TYPED[name]
        parameters.append(described(QgsProcessingParameterString(name, title, optional=True), example))
        if from_fields:
            parameters.append(described(_field(f"{name}_FIELD", f"{title} from field", "INPUT"), example))
    kind = QgsProcessingParameterEnum(
        "HEIGHT_KIND", "Height is above", list(HEIGHT_KINDS.values()), defaultValue=0
    )
    return [*parameters, described(kind, "What the antenna height is measured from.")]


def station_class() -> Any:
    choices = [choice or "Derived from ERP and HAAT" for choice in CLASS_CHOICES]
    parameter = QgsProcessingParameterEnum("CLASS", "Class", choices, defaultValue=0)
    return described(parameter, "Class D has rules of its own, and is never derived.", advanced=True)


def antenna() -> list[Any]:
    return [
        described(
            QgsProcessingParameterFile("PATTERN", "Directional pattern", optional=True),
            "A pattern file: two columns, EDX .pat, SPLAT! .az or MSI.",
            advanced=True,
        ),
        described(
            QgsProcessingParameterNumber(
                "ROTATION", "Pattern rotation (degrees)", DOUBLE, optional=True, minValue=-360, maxValue=360
            ),
            "Clockwise from true north.",
            advanced=True,
        ),
    ]


def terrain() -> list[Any]:
    rasters, folder = QgsProcessing.SourceType.TypeRaster, QgsProcessingParameterFile.Behavior.Folder
    choices = list(DOWNLOAD_CHOICES.values())
    return [
        described(
            QgsProcessingParameterMultipleLayers("TERRAIN", "Terrain", rasters, optional=True),
            "Elevation rasters in any CRS.",
        ),
        described(
            QgsProcessingParameterFile("TERRAIN_FOLDER", "Terrain folder", folder, optional=True),
            "A folder of elevation rasters.",
            advanced=True,
        ),
        described(
            QgsProcessingParameterEnum(
                "DOWNLOAD", "Download terrain if none is given", choices, defaultValue=0
            ),
            "From the USGS and Copernicus. What was downloaded before is used in any case.",
            advanced=True,
        ),
    ]


def study_data() -> list[Any]:
    return [
        described(
            QgsProcessingParameterMultipleLayers("STATIONS", "Station data", FILES, optional=True),
            "FM Query or TV Query files, station tables, LMS files or a station database.",
        ),
        described(
            QgsProcessingParameterFeatureSource("STATION_LAYER", "Station layer", [POINTS], optional=True),
            "Points with the fields of a station table. They are added to the station data.",
            advanced=True,
        ),
        *terrain(),
        described(
            QgsProcessingParameterEnum("EDITION", "Rule edition", list(EDITION_CHOICES), defaultValue=0),
            "The rules as they stand, or as they stood in 2010.",
            advanced=True,
        ),
    ]


def population() -> list[Any]:
    return [
        described(
            QgsProcessingParameterFeatureSource(
                "POPULATION", "Population", [POINTS, POLYGONS], optional=True
            ),
            "Census points or polygons. With none, the panel's census data, if any.",
            advanced=True,
        ),
        described(
            _field("POPULATION_FIELD", "Population field", "POPULATION"), "The number of people.", True
        ),
    ]


def community() -> list[Any]:
    return [
        described(
            QgsProcessingParameterFeatureSource(
                "COMMUNITY", "Community of license", [POLYGONS], optional=True
            ),
            "One boundary, or many and the name of one. With none, its coverage is not checked.",
            advanced=True,
        ),
        described(_field("COMMUNITY_FIELD", "Community name field", "COMMUNITY"), "The places' names.", True),
        described(
            QgsProcessingParameterString("COMMUNITY_NAME", "Community name", optional=True),
            "The place to use, in any letter case.",
            advanced=True,
        ),
    ]


def whole_study() -> list[Any]:
    return [
        *site(),
        *facility("CHANNEL", "ERP", "HEIGHT"),
        station_class(),
        *antenna(),
        *study_data(),
        *population(),
        *community(),
    ]


def _field(name: str, title: str, layer: str) -> Any:
    return QgsProcessingParameterField(name, title, parentLayerParameterName=layer, optional=True)
