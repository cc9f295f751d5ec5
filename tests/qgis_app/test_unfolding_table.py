"""The table whose selected row unfolds, worked with the mouse."""

import pytest
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest

from nce_contours.core.formats.report.table_model import Column, Row, Table
from nce_contours.ui.widgets.text import label
from nce_contours.ui.widgets.unfolding_table import UnfoldingTable

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
ROWS = tuple(Row((f"K{number}", 1000 * number), (f"K{number}", str(1000 * number))) for number in range(12))
TABLE = Table("Stations", (Column("station", "Station"), Column("population", "People", decimals=0)), ROWS)


@pytest.fixture
def inset(qgis_application):
    return label("Enough words to take up several lines. " * 6)


@pytest.fixture
def view(inset):
    view = UnfoldingTable({"station": "Station", "population": "People"}, "station", (), inset)
    view.picked.connect(view.unfold)
    view.resize(300, 100)
    view.show_rows(TABLE, ROWS)
    view.show()
    yield view
    view.close()


def first_line(view, number):
    return QPoint(20, view.rowViewportPosition(number) + 5)


def click(view, number):
    QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, first_line(view, number))


def test_the_inset_lies_between_the_clicked_row_and_the_next(view, inset):
    folded_height = view.height()
    for number in (1, 7):
        click(view, number)
        top = inset.mapTo(view.viewport(), QPoint()).y()
        assert top == view.rowViewportPosition(number) + view.rowHeight(0)
        assert top + inset.height() == view.rowViewportPosition(number + 1)
        assert inset.height() >= inset.heightForWidth(inset.width()) > 2 * view.rowHeight(0)
        assert view.height() == folded_height + inset.height()


def test_a_second_click_or_new_rows_fold_it_away(view, inset):
    folded_height = view.height()
    for fold in (lambda: click(view, 2), lambda: view.show_rows(TABLE, ROWS)):
        click(view, 2)
        assert inset.isVisible()
        fold()
        assert not inset.isVisible() and view.height() == folded_height


def test_a_double_click_opens_the_row_first_clicked_though_the_rows_have_moved(view):
    opened = []
    view.opened.connect(opened.append)
    click(view, 0)
    at = first_line(view, 9)
    QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, at)
    QTest.mouseDClick(view.viewport(), LEFT, NO_KEYS, at + QPoint(0, 2 * view.rowHeight(0)))
    assert opened == [ROWS[9]]


def test_people_are_counted_with_commas(view):
    assert view.model().index(11, 1).data() == "11,000"
