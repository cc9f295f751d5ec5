"""The open sites in a project: a raster, and the cells that fit the wanted ERP, stay minor or are estimated.

The raster is saved as an attachment of the project. Attachments are unpacked in a temporary folder, and QGIS
warns on closing about any layer read from one. So the layer reads a copy in GDAL's memory, and names the
attachment only in the saved project.
"""

from __future__ import annotations

import uuid
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from qgis.core import QgsDataProvider, QgsMapLayer, QgsMapLayerLegendUtils, QgsProject, QgsRasterLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement
from shapely.geometry import box
from shapely.ops import unary_union

from ...core.base.wording import power_text
from ...core.formats.gis.feature_model import LABEL, POLYGON, Feature
from ...core.formats.gis.gis_geometry import area_wkb
from ...core.terrain.raster import library_errors
from .layer_group import LayerGroup, set_saved_source
from .layers import add_features
from .styles import apply_style

if TYPE_CHECKING:
    from ...core.search.results import SiteGrid

_AREA_KINDS = ("site_minor", "site_outline", "site_waiver", "site_estimates")
GRID_KINDS = (*_AREA_KINDS, "site_grid")
_AREA_PROPERTY = "nce_contours/area"


class SiteGridLayers:
    """The layers that show one search for open sites."""

    def __init__(self, project: QgsProject, group: LayerGroup) -> None:
        self._project, self._group = project, group
        self._attached = self._in_memory = ""

    def show(self, grid: SiteGrid) -> None:
        """Draws a grid in place of the last."""
        from ...core.formats.gis.site_raster import write_site_grid  # loads GDAL

        path = self._project.createAttachedFile("open_sites.tif")
        write_site_grid(grid, Path(path))
        self.remove()
        title = f"Greatest ERP, channel {grid.channel}, {grid.agl_m:g} m above ground"
        raster = QgsRasterLayer(self._read_into_memory(path), title, "gdal")
        apply_style(raster, "site_grid")
        self._group.add("site_grid", raster)
        _drop_band_name(self._project, raster)
        wanted = power_text(grid.wanted_erp_kw)
        self._show_area("site_outline", f"Where {wanted} fits", grid.outline_wkb)
        self._show_area("site_estimates", "Estimated cells", _cells_wkb(grid, grid.estimated))
        if grid.waiver_erps_kw is not None:
            waived = (grid.waiver_erps_kw >= grid.wanted_erp_kw) & (grid.max_erps_kw < grid.wanted_erp_kw)
            self._show_area("site_waiver", f"Where {wanted} needs a waiver", _cells_wkb(grid, waived))
        if grid.minor is not None:
            self._show_area("site_minor", "Can be a minor change", _cells_wkb(grid, grid.minor))

    def remove(self) -> None:
        """Takes the layers and their attachment out of the project."""
        self._group.remove(GRID_KINDS)
        if self._attached in self._project.attachedFiles():
            self._project.removeAttachedFile(self._attached)
        self.forget()

    def forget(self) -> None:
        """Frees the raster's copy in memory."""
        if self._in_memory:
            from osgeo import gdal

            gdal.Unlink(self._in_memory)
        self._attached = self._in_memory = ""

    def adopt(self) -> None:
        """Takes up the layers of a project that has just been read."""
        raster = self._group.find("site_grid")
        if raster is not None and raster.isValid() and _is_attached(self._project, raster.source()):
            was_dirty = self._project.isDirty()
            source = self._read_into_memory(raster.source())
            raster.setDataSource(source, raster.name(), "gdal", QgsDataProvider.ProviderOptions())
            self._project.setDirty(was_dirty)
        for kind in _AREA_KINDS:
            layer = self._group.find(kind)
            if layer is not None and layer.providerType() == "memory" and not layer.featureCount():
                try:
                    add_features(
                        layer, [Feature(bytes.fromhex(layer.customProperty(_AREA_PROPERTY)), (layer.name(),))]
                    )
                except (TypeError, ValueError):
                    self._group.remove([kind])

    def name_attachment(self, layer: QgsMapLayer, element: QDomElement, document: QDomDocument) -> None:
        """For `QgsProject.writeMapLayer`."""
        if self._in_memory and layer.source() == self._in_memory:
            set_saved_source(element, document, self._project.pathResolver().writePath(self._attached))

    def _read_into_memory(self, path: str) -> str:
        from osgeo import gdal

        self.forget()
        self._attached, self._in_memory = path, f"/vsimem/open_sites_{uuid.uuid4().hex}.tif"
        with library_errors():
            gdal.Translate(self._in_memory, path, bandList=[1])
        return self._in_memory

    def _show_area(self, kind: str, title: str, wkb: bytes | None) -> None:
        if area := area_wkb(wkb):
            layer = self._group.emptied(kind, title, POLYGON, LABEL)
            layer.setCustomProperty(_AREA_PROPERTY, area.hex())
            add_features(layer, [Feature(area, (title,))])


def _is_attached(project: QgsProject, path: str) -> bool:
    return Path(path) in map(Path, project.attachedFiles())


def _drop_band_name(project: QgsProject, raster: QgsRasterLayer) -> None:
    """The legend would begin with "Band 1: max_erp_kw (Gray)"."""
    bands = len(raster.renderer().legendSymbologyItems())
    QgsMapLayerLegendUtils.setLegendNodeOrder(
        project.layerTreeRoot().findLayer(raster.id()), list(range(1, bands + 1))
    )
    raster.legend().itemsChanged.emit()


def _cells_wkb(grid: SiteGrid, mask: np.ndarray) -> bytes | None:
    """The studied cells of a mask, as one area."""
    south, west, north, east = grid.bounds
    marked = mask & ~np.isnan(grid.max_erps_kw)
    lats, lons = np.linspace(north, south, marked.shape[0] + 1), np.linspace(west, east, marked.shape[1] + 1)
    runs = []
    for row, cells in enumerate(marked):
        edges = np.flatnonzero(np.diff(cells.astype(int), prepend=0, append=0))
        runs += [box(lons[start], lats[row + 1], lons[end], lats[row]) for start, end in edges.reshape(-1, 2)]
    return bytes(unary_union(runs).wkb) if runs else None
