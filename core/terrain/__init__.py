"""Elevation sources, their caches and radial averages."""
