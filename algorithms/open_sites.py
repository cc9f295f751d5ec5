"""nce:opensites"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsGeometry,
    QgsProcessingOutputNumber,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterRasterDestination,
)

from ..core.errors import InputError
from . import parameters
from .base import NceAlgorithm

if TYPE_CHECKING:
    from ..core.search.results import SiteGrid
    from .algorithm_run import AlgorithmRun

_DEFAULT_CELLS = 100


class OpenSitesAlgorithm(NceAlgorithm):
    """Maps the maximum power over an area."""

    NAME = "opensites"
    TITLE = "Find open sites"
    SUMMARY = "Maps the greatest ERP that fits at each place in an area, on one channel."
    HELP = (
        "Give a site and a radius, or an extent. Each cell is studied on its own terrain, with the antenna at the "
        "height given above ground. A cell is 0 where nothing fits, and empty where it has no terrain or is not on "
        "US land. The outline encloses the cells where the ERP that you give fits.",
        parameters.DATA_HELP,
    )

    def initAlgorithm(self, _configuration: Any = None) -> None:
        radius = parameters.NUMBER("RADIUS", "Radius (km)", parameters.DOUBLE, optional=True, minValue=0)
        extent = QgsProcessingParameterExtent("EXTENT", "Or an extent to search", optional=True)
        cells = parameters.NUMBER("CELLS", "Cells across", defaultValue=_DEFAULT_CELLS, minValue=1)
        *facility, height, _height_kind = parameters.facility("CHANNEL", "ERP", "HEIGHT")
        height.setDescription("Antenna height above ground (m)")
        self.add(
            *parameters.site(),
            parameters.described(radius, "Around the site."),
            parameters.described(extent, "In any CRS, in place of a radius."),
            *facility,
            height,
            parameters.described(cells, "Twice as many take four times as long.", advanced=True),
            parameters.station_class(),
            *parameters.kind(),
            *parameters.antenna(),
            *parameters.study_data(),
            QgsProcessingParameterRasterDestination("OUTPUT", "Maximum ERP"),
            QgsProcessingParameterFeatureSink(
                "OUTLINE", "Where the ERP fits", parameters.POLYGONS, optional=True
            ),
        )
        self.addOutput(QgsProcessingOutputNumber("MAX_ERP_KW", "Greatest ERP of any cell (kW)"))
        self.addOutput(QgsProcessingOutputNumber("OPEN_CELLS", "Cells where the ERP fits"))
        self.addOutput(QgsProcessingOutputNumber("MINOR_CELLS", "Those that a minor change could reach"))

    def work(self, run: AlgorithmRun) -> dict[str, Any]:
        from ..core.formats.gis.site_raster import write_site_grid
        from ..core.formats.report.site_summary import SiteSummary
        from ..core.search.open_sites import open_sites
        from .given_inputs import given_inputs
        from .given_proposal import SITE_PARAMETERS, given_proposal
        from .outputs import style_raster

        radius_km, bounds, path = run.number("RADIUS"), _bounds(run), run.read("OutputLayer", "OUTPUT")
        if (radius_km is None) == (bounds is None):
            raise InputError("Give either a RADIUS around the site or an EXTENT.")
        if Path(path).suffix.lower() not in (".tif", ".tiff"):
            raise InputError(f"OUTPUT: {path!r} must be a GeoTIFF, ending in .tif.")
        center = {}
        if bounds and not any(map(run.is_given, SITE_PARAMETERS)):
            south, west, north, east = bounds
            center = {"lat": (south + north) / 2, "lon": (west + east) / 2}
        inputs = given_inputs(run, run.progress.part(0, 0.05))
        proposal = given_proposal(run, inputs.stations, **center)
        cells = run.number("CELLS")
        cells = _DEFAULT_CELLS if cells is None else int(cells)
        grid = open_sites(proposal, inputs, radius_km, bounds, cells, progress=run.progress.part(0.05, 1))
        if grid.reason:
            run.warn(grid.reason)
        if grid.estimate:
            run.warn(f"Estimate: {grid.estimate}")
        write_site_grid(grid, Path(path))
        style_raster(run, path, "site_grid")
        outline = _write_outline(run, grid)
        summary = SiteSummary.of(grid)
        return {
            "OUTPUT": path,
            **({"OUTLINE": outline} if outline else {}),
            "MAX_ERP_KW": round(summary.erp_kw, 6),
            "OPEN_CELLS": summary.places_that_fit,
            "MINOR_CELLS": summary.minor_places_that_fit,
        }


def _bounds(run: AlgorithmRun) -> tuple[float, float, float, float] | None:
    """South, west, north and east in NAD83."""
    from ..ui.support.layer_inputs import ToNad83
    from .given_proposal import given_crs

    if not run.is_given("EXTENT"):
        return None
    extent = run.read("Extent", "EXTENT")
    if extent.isEmpty():
        raise InputError("EXTENT is not an area such as -121.2,-120.5,36.8,37.3 [EPSG:4269].")
    to_nad83 = ToNad83(given_crs(run.read("ExtentCrs", "EXTENT")), "EXTENT")
    box = to_nad83.shape(QgsGeometry.fromRect(extent).densifyByCount(20)).boundingBox()
    return box.yMinimum(), box.xMinimum(), box.yMaximum(), box.xMaximum()


def _write_outline(run: AlgorithmRun, grid: SiteGrid) -> str | None:
    from ..core.formats.gis.feature_model import FIELDS, POLYGON, Attribute
    from ..core.formats.gis.gis_geometry import area_wkb
    from .outputs import Record, as_fields, geometry_of, write_layer

    fields = [
        FIELDS["channel"],
        FIELDS["erp_kw"],
        Attribute("agl_m", float, "Height above ground (m)"),
        FIELDS["estimate"],
    ]
    values = [grid.channel, float(grid.wanted_erp_kw), float(grid.agl_m), grid.estimate]
    wkb = area_wkb(grid.outline_wkb)
    records = [Record(geometry_of(wkb), values)] if wkb else []
    return write_layer(run, "OUTLINE", as_fields(fields), POLYGON, records, "site_outline")
