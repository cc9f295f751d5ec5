"""The exhibit's type: its face, colors and measures, in millimeters on paper."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from qgis.core import QgsApplication, QgsTextFormat
from qgis.PyQt.QtGui import QColor, QFont, QFontInfo, QFontMetricsF

from ...core.study.findings import Verdict

INK = "#1a1a1a"
MUTED = "#555555"
ACCENT = "#17365d"
RULE = "#b8bec6"
SHADE = "#eef1f5"
VERDICT_INKS = {Verdict.PASS: "#00664a", Verdict.REVIEW: "#7a4f00", Verdict.FAIL: "#a32800"}
VERDICT_TINTS = {Verdict.PASS: "#e3f3ec", Verdict.REVIEW: "#fdf1d3", Verdict.FAIL: "#fbe2d8"}

_FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "Nimbus Sans", "Noto Sans", "DejaVu Sans")
_MM_PER_POINT = 25.4 / 72
# Text is measured large, where hinting does not bend the widths.
_MEASURING_PIXELS = 400
# QGIS measures at another size, and so a little differently.
_WIDTH_ALLOWANCE = 1.03


@dataclass(frozen=True)
class TextStyle:
    """A size in points, a weight and a color, in the exhibit's one typeface."""

    points: float
    bold: bool = False
    color: str = INK

    def font(self) -> QFont:
        """As Qt's font."""
        font = QFont(family())
        font.setPointSizeF(self.points)
        font.setBold(self.bold)
        return font

    def text_format(self) -> QgsTextFormat:
        """As QGIS's text format."""
        text_format = QgsTextFormat()
        text_format.setFont(self.font())
        text_format.setSize(self.points)
        text_format.setColor(QColor(self.color))
        return text_format

    @property
    def line_mm(self) -> float:
        """The distance from one line to the next."""
        metrics = _metrics(self.bold)
        return self._mm(max(metrics.lineSpacing(), metrics.height()))

    def width_mm(self, text: str) -> float:
        """The width of the longest line of `text`."""
        return self._mm(_advance(text, self.bold)) * _WIDTH_ALLOWANCE

    def wrap(self, text: str, width_mm: float) -> list[str]:
        """Lines no wider than `width_mm`, broken between words where possible."""
        lines = []
        for paragraph in text.split("\n"):
            line = ""
            for word in self.split_words(paragraph, width_mm):
                if line and self.width_mm(f"{line} {word}") > width_mm:
                    lines.append(line)
                    line = word
                else:
                    line = f"{line} {word}" if line else word
            lines.append(line)
        return lines

    def split_words(self, text: str, width_mm: float) -> list[str]:
        """The words, with any that is wider than `width_mm` cut into pieces that fit."""
        pieces = []
        for word in re.findall(r"[^ \t\r\n]+", text):
            while len(word) > 1 and self.width_mm(word) > width_mm:
                length = 1
                while self.width_mm(word[: length + 1]) <= width_mm:
                    length += 1
                pieces.append(word[:length])
                word = word[length:]
            pieces.append(word)
        return pieces

    def _mm(self, pixels: float) -> float:
        return pixels / _MEASURING_PIXELS * self.points * _MM_PER_POINT


TITLE = TextStyle(19, bold=True, color=ACCENT)
SUBTITLE = TextStyle(11)
HEADING = TextStyle(12, bold=True, color=ACCENT)
SUBHEADING = TextStyle(9.5, bold=True)
BODY = TextStyle(9)
NOTE = TextStyle(7.5, color=MUTED)
MARGIN_NOTE = TextStyle(7, color=MUTED)


def literal(text: str) -> str:
    """`text` for a label or a legend, which would otherwise evaluate [% … %] and $CURRENT_DATE."""
    return re.sub(r"\[(?=%)|\$(?=CURRENT_DATE)", lambda match: f"[% char({ord(match.group())}) %]", text)


@cache
def family() -> str:
    """The name of the typeface: Arial, or the nearest one installed."""
    installed = (name for name in _FAMILIES if QFontInfo(QFont(name)).family().split(" [")[0] == name)
    return next(installed, QgsApplication.font().family())


@cache
def _metrics(bold: bool) -> QFontMetricsF:
    font = QFont(family())
    font.setPixelSize(_MEASURING_PIXELS)
    font.setBold(bold)
    return QFontMetricsF(font)


@lru_cache(maxsize=8192)
def _advance(text: str, bold: bool) -> float:
    """Qt is slow to measure, so it is asked only about single words, which recur."""
    if "\n" in text:
        return max(_advance(line, bold) for line in text.split("\n"))
    if " " in text and text != " ":
        return sum(_advance(word, bold) for word in text.split(" ")) + text.count(" ") * _advance(" ", bold)
    return float(_metrics(bold).horizontalAdvance(text))
