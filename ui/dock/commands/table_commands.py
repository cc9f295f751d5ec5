"""Getting a table out of the dock."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QApplication, QMenu

from ....core.formats.report.table_model import Table
from ....core.formats.table_csv import clipboard_text, write_table
from ...widgets.controls import add_item
from ..context import DockContext
from .file_commands import ask_output, write_file


def copy_table(context: DockContext, table: Table) -> None:
    """Puts the whole table on the clipboard, for a spreadsheet."""
    QApplication.clipboard().setText(clipboard_text(table))
    context.messages.news(f"Copied “{table.title}”, with all its rows and columns.")


def save_table(context: DockContext, table: Table) -> None:
    """Asks for a CSV file, and writes the whole table to it."""
    path = ask_output(context, "Save table", table.title.lower(), {".csv": "CSV"})
    if path is not None:
        write_file(context, path, lambda _: write_table(table, path))


def add_table_items(menu: QMenu, context: DockContext, table: Table) -> None:
    """Adds Copy and Save to a menu."""
    add_item(menu, "Copy table", lambda: copy_table(context, table))
    add_item(menu, "Save table as CSV…", lambda: save_table(context, table))
