"""The engine. It imports neither Qt nor QGIS."""
