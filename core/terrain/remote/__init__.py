"""Terrain that is fetched from the public elevation services."""
