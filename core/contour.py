"""The contours that a facility and a study return, for scripts to import."""

from .contours.contour import Contour

__all__ = ["Contour"]
