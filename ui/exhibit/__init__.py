"""The engineering exhibit: a print layout of a study, and its PDF. Call these on the main thread."""

from .assembly import build_layout, write_exhibit
from .pdf import export_pdf

__all__ = ["build_layout", "export_pdf", "write_exhibit"]
