"""Turning files and typed text into rows, numbers and coordinates."""
