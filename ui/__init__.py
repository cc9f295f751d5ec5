"""Everything that needs Qt or QGIS. Importing this package loads nothing, so QGIS starts no slower."""
