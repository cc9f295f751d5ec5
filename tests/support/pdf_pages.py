"""Reads a PDF back."""

import re

from .programs import run


def pages_of(path, order="-layout"):
    """Each page's text, with single blanks. "-raw" keeps a map's slanting labels whole."""
    text = run("pdftotext", order, path, "-").replace("ﬁ", "fi").replace("ﬀ", "ff")
    return [re.sub(r"[ \xa0]+", " ", page) for page in text.split("\f")[:-1]]


def prose_of(path):
    """All the text as one line, in the order printed, so that a sentence is found however it was wrapped."""
    return " ".join(" ".join(pages_of(path, "-raw")).split())


def has_row(text, cells):
    return " ".join(filter(None, cells)) in text
