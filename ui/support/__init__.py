"""The QGIS plumbing that the dock and the Processing algorithms share."""
