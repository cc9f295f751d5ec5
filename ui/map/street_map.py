"""OpenStreetMap as a layer. Its tiles come from the network, so it is added only on request."""

from __future__ import annotations

from qgis.core import QgsDataSourceUri, QgsRasterLayer

TILES_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
STREETS_CREDIT = "© OpenStreetMap contributors"


def street_layer(tiles_url: str = TILES_URL) -> QgsRasterLayer:
    """The tiles at an address with {z}, {x} and {y}, paled so that the contours stand out from the roads."""
    # How an address is escaped differs between versions of QGIS, so QGIS does it.
    source = QgsDataSourceUri()
    for name, value in (("type", "xyz"), ("zmin", "0"), ("zmax", "19"), ("url", tiles_url)):
        source.setParam(name, value)
    layer = QgsRasterLayer(bytes(source.encodedUri()).decode(), "OpenStreetMap", "wms")
    metadata = layer.metadata()
    metadata.setRights([STREETS_CREDIT])
    layer.setMetadata(metadata)
    if layer.isValid():
        layer.hueSaturationFilter().setSaturation(-45)
        layer.brightnessFilter().setBrightness(8)
    return layer
