"""A print layout filled from top to bottom like a typed report, a page at a time."""

from __future__ import annotations

import base64
from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLayoutItemLabel,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemShape,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
)
from qgis.PyQt.QtCore import QRectF, Qt

from ..support.figures import with_units_kept
from .typography import (
    ACCENT,
    BODY,
    HEADING,
    MARGIN_NOTE,
    RULE,
    SUBHEADING,
    TextStyle,
    literal,
)

# US Letter, in millimeters.
PAGE_WIDTH = 215.9
PAGE_HEIGHT = 279.4
LEFT = 17.0
WIDTH = PAGE_WIDTH - 2 * LEFT
_TOP = 21.0
_HEADER_TOP = 11.5
_FOOTER_BOTTOM = PAGE_HEIGHT - 11.0
_PAGE_NUMBER_WIDTH = 26.0


class Document:
    """A layout being filled. Lengths are millimeters.

    `y` is where the next item goes on the last page. Every page gets the same `header` and `footer`. `sections` are
    the numbered titles so far, each with its page number.
    """

    def __init__(self, layout: QgsPrintLayout, header: str, footer: str) -> None:
        self.layout = layout
        self._header, self._footer = header, footer
        self._footer_top = _FOOTER_BOTTOM - text_height(footer, MARGIN_NOTE, WIDTH - _PAGE_NUMBER_WIDTH)
        self._bottom = self._footer_top - 4.0
        self.sections: list[tuple[str, int]] = []
        self.page = -1
        self.y = _TOP
        self.new_page()

    @property
    def room(self) -> float:
        """The height left on this page."""
        return self._bottom - self.y

    @property
    def page_room(self) -> float:
        """The height that an empty page can hold."""
        return self._bottom - _TOP

    def new_page(self) -> None:
        """Start a page, unless the last one is still empty."""
        if self.page >= 0 and self.y == _TOP:
            return
        page = QgsLayoutItemPage(self.layout)
        page.setPageSize(QgsLayoutSize(PAGE_WIDTH, PAGE_HEIGHT))
        self.layout.pageCollection().addPage(page)
        self.page += 1
        self.y = _TOP
        self._add_margins()

    def need(self, height: float) -> None:
        """Starts a page if this one has less than `height` left."""
        if height > self.room:
            self.new_page()

    def gap(self, height: float) -> None:
        """Leaves a space, except at the top of a page."""
        if self.y > _TOP:
            self.y += height

    def heading(self, title: str, with_next: float = 35.0) -> None:
        """A numbered section's title, kept on one page with the next `with_next` millimeters."""
        self.gap(5.0)
        self.need(with_next + 10)
        self.sections.append((f"{len(self.sections) + 1}. {title}", self.page + 1))
        self.paragraph(self.sections[-1][0], HEADING, after=0.3)
        self.box(QRectF(LEFT, self.y, WIDTH, 0.35), ACCENT)
        self.y += 2.6

    def subheading(self, title: str, with_next: float = 22.0) -> None:
        """A title within a section, kept on one page with the next `with_next` millimeters."""
        self.gap(2.0)
        self.need(with_next + 6)
        self.paragraph(title, SUBHEADING, after=1.0)

    def paragraph(self, text: str, style: TextStyle = BODY, after: float = 2.0) -> None:
        """Text across the page, with `after` millimeters below it."""
        text = with_units_kept(text)
        if text_height(text, style) > self.page_room:
            lines = style.wrap(text, WIDTH)
            for half in (lines[: len(lines) // 2], lines[len(lines) // 2 :]):
                self.paragraph("\n".join(half), style, after)
            return
        height = text_height(text, style)
        self.need(height)
        self.label(text, style, QRectF(LEFT, self.y, WIDTH, height))
        self.y += height + after

    def label(
        self, text: str, style: TextStyle, rect: QRectF, align: Any = Qt.AlignmentFlag.AlignLeft
    ) -> QgsLayoutItemLabel:
        """Text in a box on the last page. It is printed as it stands, never evaluated."""
        label = QgsLayoutItemLabel(self.layout)
        lines = (" ".join(style.split_words(line, rect.width())) for line in text.split("\n"))
        label.setText(literal("\n".join(lines)))
        if hasattr(label, "setTextFormat"):
            label.setTextFormat(style.text_format())
        else:
            label.setFont(style.font())
            label.setFontColor(style.text_format().color())
        label.setMargin(0)
        label.setHAlign(align)
        label.setVAlign(Qt.AlignmentFlag.AlignTop)
        self.place(label, rect)
        return label

    def box(self, rect: QRectF, fill: str) -> None:
        """A filled rectangle on the last page."""
        shape = QgsLayoutItemShape(self.layout)
        shape.setSymbol(QgsFillSymbol.createSimple({"color": fill, "outline_style": "no"}))
        self.place(shape, rect)

    def picture(self, svg: str, rect: QRectF, name: str) -> QgsLayoutItemPicture:
        """A drawing kept inside the layout, so that no file has to travel with the project."""
        picture = QgsLayoutItemPicture(self.layout)
        picture.setId(name)
        picture.setPicturePath(
            "base64:" + base64.b64encode(svg.encode()).decode(), QgsLayoutItemPicture.Format.FormatSVG
        )
        self.place(picture, rect)
        return picture

    def place(self, item: Any, rect: QRectF) -> None:
        """Put an item on the last page."""
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(rect.width(), rect.height()))
        item.attemptMove(QgsLayoutPoint(rect.x(), rect.y()), page=self.page)

    def _add_margins(self) -> None:
        if self.page > 0:
            header = MARGIN_NOTE.wrap(self._header, WIDTH)[0]
            self.label(header, MARGIN_NOTE, QRectF(LEFT, _HEADER_TOP, WIDTH, MARGIN_NOTE.line_mm + 1))
            self.box(QRectF(LEFT, _HEADER_TOP + 4.2, WIDTH, 0.15), RULE)
        top, height = self._footer_top, _FOOTER_BOTTOM - self._footer_top
        self.box(QRectF(LEFT, top - 1.4, WIDTH, 0.15), RULE)
        self.label(self._footer, MARGIN_NOTE, QRectF(LEFT, top, WIDTH - _PAGE_NUMBER_WIDTH, height))
        corner = QRectF(LEFT + WIDTH - _PAGE_NUMBER_WIDTH, top, _PAGE_NUMBER_WIDTH, height)
        number = self.label("", MARGIN_NOTE, corner, Qt.AlignmentFlag.AlignRight)
        number.setText("Page [% @layout_page %] of [% @layout_numpages %]")


def text_height(text: str, style: TextStyle, width: float = WIDTH) -> float:
    """The height in millimeters of text wrapped to `width` millimeters."""
    return len(style.wrap(text, width)) * style.line_mm + 0.8
