"""The relief in a project's backdrop. It is shaded afresh in each session, so a saved project holds a blank."""

from __future__ import annotations

import uuid

from qgis.core import QgsDataProvider, QgsMapLayer, QgsProject
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ...core.formats.gis.relief import Relief
from .backdrop import relief_layer, write_relief
from .layer_group import LayerGroup, set_saved_source

# GDAL opens this text as a raster of one empty pixel, so the project opens anywhere with no missing layer.
_BLANK = (
    '<VRTDataset rasterXSize="1" rasterYSize="1"><SRS>EPSG:4269</SRS><GeoTransform>-98,0.001,0,38,0,-0.001'
    '</GeoTransform><VRTRasterBand dataType="Byte" band="1"><NoDataValue>0</NoDataValue></VRTRasterBand></VRTDataset>'
)


class ReliefLayer:
    """One raster layer, read from GDAL's memory."""

    def __init__(self, project: QgsProject, group: LayerGroup) -> None:
        self._project, self._group = project, group
        self._in_memory = ""

    def show(self, relief: Relief | None) -> None:
        """Draws a relief in place of the last, or with None leaves the layer blank. The project needs no saving."""
        layer, was_dirty, source = self._group.find("relief"), self._project.isDirty(), _BLANK
        if relief is not None:
            source = f"/vsimem/relief_{uuid.uuid4().hex}.tif"
            write_relief(relief, source)
        if layer is not None:
            layer.setDataSource(source, layer.name(), "gdal", QgsDataProvider.ProviderOptions())
            layer.triggerRepaint()
        elif relief is not None:
            self._group.add("relief", relief_layer(source))
        self.forget()
        self._in_memory = "" if relief is None else source
        self._project.setDirty(was_dirty)

    def forget(self) -> None:
        """Frees the raster in memory."""
        if self._in_memory:
            from osgeo import gdal

            gdal.Unlink(self._in_memory)
        self._in_memory = ""

    def save_blank(self, layer: QgsMapLayer, element: QDomElement, document: QDomDocument) -> None:
        """For `QgsProject.writeMapLayer`."""
        if layer is self._group.find("relief") or layer.source() == self._in_memory != "":
            set_saved_source(element, document, _BLANK)
