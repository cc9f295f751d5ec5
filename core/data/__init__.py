"""Keeping data current: updates from the FCC and the Census, and the demo."""
