"""The engineering exhibit: a print layout of a study, and its PDF.

`write_exhibit` and `build_layout` may be called from a `QgsTask`, and QGIS then goes on answering while they work.
On the main thread they simply run to the end. `export_pdf` is for the main thread only.
"""

from .assembly import build_layout, write_exhibit
from .pdf import export_pdf

__all__ = ["build_layout", "export_pdf", "write_exhibit"]
