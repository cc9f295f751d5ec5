"""The parts of a VRT mosaic. GDAL may read 0 between them, and over one that is lost or damaged."""

from __future__ import annotations

import html
import os
import re
from pathlib import Path
from typing import NamedTuple

from .raster import RasterError, Window


class Part(NamedTuple):
    """A source's file, or nothing for a layer within one, and where in the mosaic it goes."""

    name: str
    window: Window


def mosaic_parts(name: str, whole: Window) -> list[Part]:
    """Empty for a VRT of another kind, such as a warped one."""
    try:
        text = Path(name).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return []
    parts = []
    for _, source in re.findall(r"<(\w+Source)\b(.*?)</\1>", text, re.DOTALL):
        file = re.search(r"<SourceFilename([^>]*)>([^<]*)<", source)
        if file is None:
            continue
        folder = os.path.dirname(name) if _attributes(file[1]).get("relativeToVRT") == "1" else ""
        place = re.search(r"<DstRect([^>]*)>", source)
        path = "" if re.match(r"\w{2,}:", file[2]) else os.path.join(folder, html.unescape(file[2]))
        parts.append(Part(path, _window(place[1]) if place else whole))
    return parts


def _attributes(text: str) -> dict[str, str]:
    return dict(re.findall(r"""(\w+)\s*=\s*["']([^"']*)""", text))


def _window(text: str) -> Window:
    numbers = _attributes(text)
    try:
        return Window(*(round(float(numbers[key])) for key in ("xOff", "yOff", "xSize", "ySize")))
    except (KeyError, ValueError, OverflowError) as error:
        raise RasterError(f"the place of a source is damaged:{text}") from error
