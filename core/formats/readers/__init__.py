"""Readers of stations, patterns, places and population."""
