"""The antenna's three heights, side by side."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from qgis.PyQt.QtWidgets import QLabel, QWidget

from ....core.errors import InputError
from ....core.formats.text.typed import FOOT_M, parse_height_m
from ...state.current_study import CurrentStudy
from ...widgets.controls import row
from ...widgets.field import TextField
from ...widgets.text import label, set_tip

_HEIGHTS = {
    "agl_m": ("AGL", "Height above ground"),
    "rcamsl_m": ("AMSL", "Height above mean sea level"),
    "haat_m": ("HAAT", "Height above average terrain"),
}
_ADVICE = (
    "Type any one, as 100 m or 328 ft: those in italics follow from the terrain.\n"
    "When the site moves, the height above ground is kept."
)


class HeightRow(QWidget):
    """`fields` has a field for each of `HEIGHT_FIELDS`. The one last typed in sets the other two.

    The first of the `titles` is left for the form to place, in line with its other titles.
    """

    def __init__(self, current: CurrentStudy) -> None:
        super().__init__()
        self._current = current
        self._is_in_feet = False
        self._mistyped_kind = ""
        self.fields: dict[str, TextField] = {}
        self.titles: dict[str, QLabel] = {}
        for kind, (short, name) in _HEIGHTS.items():
            tip = f"{name}, of the radiation center.\n{_ADVICE}"
            self.fields[kind] = TextField(name, tip, partial(self._enter, kind))
            self.titles[kind] = label(short, wrap=False)
            set_tip(self.titles[kind], tip)
        first, *others = _HEIGHTS
        parts = [part for kind in others for part in (self.titles[kind], self.fields[kind])]
        self.setLayout(row(self.fields[first], *parts))

    @property
    def given(self) -> TextField:
        """The field that the user's height stands in, readable or not."""
        is_mistyped = "height" in self._current.typos
        return self.fields[self._mistyped_kind if is_mistyped else self._current.draft.height_kind]

    def show_heights(self) -> None:
        """Fills the fields from the draft and the terrain at its site."""
        current = self._current
        # In a drag the pointer is ahead of the study. The heights shown are those of the contours drawn.
        site = current.levels.site if current.is_dragging else current.draft.site
        heights_m = current.levels.heights_m(replace(current.draft, site=site))
        for kind, field in self.fields.items():
            is_given = field is self.given
            field.dim(not is_given)
            if not (is_given and "height" in current.typos):
                field.show_value(self._text(heights_m[kind], is_given) if kind in heights_m else "")

    def _text(self, height_m: float, is_given: bool) -> str:
        height, unit = (height_m / FOOT_M, "ft") if self._is_in_feet else (height_m, "m")
        return f"{round(height, 1) if is_given else round(height):g} {unit}"

    def _enter(self, kind: str, text: str) -> None:
        try:
            height_m = parse_height_m(text)
        except InputError as error:
            self._mistyped_kind = kind
            self._current.mistype("height", str(error))
            return
        self._is_in_feet = any(mark in text.lower() for mark in "f'′’")
        self._current.edit(height_kind=kind, height_m=height_m)
