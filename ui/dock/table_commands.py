"""Getting a table out of the dock."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QApplication, QMenu

from ...core.formats.report.table_model import Table
from ...core.formats.table_csv import clipboard_text, write_table
from ..widgets.controls import add_item
from .context import Context
from .dialogs import file_dialogs


def copy_table(context: Context, table: Table) -> None:
    QApplication.clipboard().setText(clipboard_text(table))
    context.messages.news(f"Copied “{table.title}”, with all its rows and columns.")


def save_table(context: Context, table: Table) -> None:
    path = file_dialogs.save_file(context.window, "Save table", table.title.lower(), {".csv": "CSV"})
    if path is not None:
        context.state.tasks.run(
            f"write {path}",
            "Saving the table",
            lambda _: write_table(table, path),
            lambda _: context.messages.news(f"Saved {path}."),
        )


def add_table_items(menu: QMenu, context: Context, table: Table) -> None:
    add_item(menu, "Copy table", lambda: copy_table(context, table))
    add_item(menu, "Save table as CSV…", lambda: save_table(context, table))
