"""The facility that `engine.facility_of` and a study return, for scripts to import."""

from .contours.facility import Facility, Paths

__all__ = ["Facility", "Paths"]
