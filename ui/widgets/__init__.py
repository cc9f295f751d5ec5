"""Widgets that know nothing of the dock's state."""
