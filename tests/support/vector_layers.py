"""Small QGIS layers for tests."""

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsGeometry,
    QgsVectorLayer,
)

from nce_contours.ui.support.layer_inputs import plain_value


def make_layer(kind, fields, rows, crs="EPSG:4269", given_in="EPSG:4269", name="layer"):
    """`fields` is like "call:string erp:double". A row is WKT in `given_in`, or None, and then its values."""
    layer = QgsVectorLayer(
        f"{kind}?crs={crs}" + "".join(f"&field={f}" for f in fields.split()), name, "memory"
    )
    crss = map(QgsCoordinateReferenceSystem, (given_in, crs))
    transform = QgsCoordinateTransform(*crss, QgsCoordinateTransformContext())
    for wkt, *values in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes(values)
        if wkt:
            geometry = QgsGeometry.fromWkt(wkt)
            geometry.transform(transform)
            feature.setGeometry(geometry)
        assert layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return layer


def records(layer):
    """A dictionary a feature, from a layer or a file."""
    layer = layer if isinstance(layer, QgsVectorLayer) else QgsVectorLayer(str(layer), "", "ogr")
    assert layer.isValid()
    names = layer.fields().names()
    return [dict(zip(names, map(plain_value, feature.attributes()))) for feature in layer.getFeatures()]
