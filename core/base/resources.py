"""Where the shipped data lies."""

from pathlib import Path

RESOURCES = Path(__file__).resolve().parents[2] / "resources"
