"""The parts of a VRT mosaic. GDAL may read 0 between them, and over one that is lost or damaged."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from .raster import RasterError, Window

# An element's text is kept among its attributes, under a name that none of them can have.
_TEXT = "#text"


class MosaicPiece(NamedTuple):
    """A source's file, or nothing for a layer within one, and where in the mosaic it goes."""

    name: str
    window: Window


def mosaic_parts(name: str, whole: Window) -> list[MosaicPiece]:
    """The parts of the VRT of that name. It is empty for a VRT of another kind, such as a warped one."""
    parts = []
    for source in _sources(name):
        file, place = source["SourceFilename"], source.get("DstRect")
        folder = os.path.dirname(name) if file.get("relativeToVRT") == "1" else ""
        is_layer = re.match(r"\w{2,}:", file[_TEXT])
        parts.append(
            MosaicPiece(
                "" if is_layer else os.path.join(folder, file[_TEXT]), _window(place) if place else whole
            )
        )
    return parts


def _sources(name: str) -> list[dict[str, dict[str, str]]]:
    """For each element such as `SimpleSource` that names a file, the attributes and text of its children, by tag."""
    sources: list[dict[str, dict[str, str]]] = []
    open_elements: list[tuple[str, dict[str, str]]] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        attributes[_TEXT] = ""
        if tag.endswith("Source"):
            sources.append({})
        elif open_elements and open_elements[-1][0].endswith("Source"):
            sources[-1][tag] = attributes
        open_elements.append((tag, attributes))

    def add_text(text: str) -> None:
        open_elements[-1][1][_TEXT] += text

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = start, add_text
    parser.EndElementHandler = lambda _: open_elements.pop()
    try:
        parser.Parse(Path(name).read_text(encoding="utf-8", errors="replace"), True)
    except OSError:
        return []
    except expat.ExpatError as error:
        raise RasterError(f"its XML is damaged: {error}") from error
    return [source for source in sources if "SourceFilename" in source]


def _window(place: dict[str, str]) -> Window:
    try:
        return Window(*(round(float(place[key])) for key in ("xOff", "yOff", "xSize", "ySize")))
    except (KeyError, ValueError, OverflowError) as error:
        raise RasterError("the place of a source is damaged") from error
