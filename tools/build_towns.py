"""Builds resources/styles/backdrop_towns.csv.gz, the towns of the map's backdrop, from the gazetteer.

The gazetteer has no populations. A town is ranked by its legal kind, by whether a county or census division
near it bears its name, and by how much ground it keeps to itself among its neighbors.
"""

from __future__ import annotations

import csv
import gzip
import io
import re

import numpy as np
from scipy.spatial import cKDTree

from nce_contours.core.base.resources import RESOURCES
from nce_contours.core.geography.gazetteer import short_name
from nce_contours.core.geography.geodesy import earth_centered_km

_NAMESAKE = re.compile(r"(.*) (CCD|County|Parish|Municipio)$")
_NAMESAKE_KM = 80


def place_km(rows: list[dict[str, str]]) -> np.ndarray:
    return earth_centered_km(
        [float(row["INTPTLAT"]) for row in rows], [float(row["INTPTLONG"]) for row in rows]
    )


def prominence(towns: list[dict[str, str]], others: list[dict[str, str]]) -> np.ndarray:
    namesakes: dict[tuple[str, str], list[np.ndarray]] = {}
    for row, point_km in zip(others, place_km(others)):
        for name in match[1].split("-") if (match := _NAMESAKE.match(row["NAME"])) else ():
            namesakes.setdefault((name, row["USPS"]), []).append(point_km)
    points_km = place_km(towns)
    tree = cKDTree(points_km)
    own_km = np.minimum(tree.query(points_km, 3)[0][:, 1:].mean(axis=1), 9)
    scores = own_km * tree.query_ball_point(points_km, 15, return_length=True) ** 0.5
    for index, row in enumerate(towns):
        found = namesakes.get((short_name(row["NAME"]), row["USPS"]), [])
        near = sum(np.linalg.norm(point_km - points_km[index]) < _NAMESAKE_KM for point_km in found)
        kind = (
            20 if row["NAME"].endswith((" city", "(balance)")) else 1 if row["NAME"].endswith(" CDP") else 5
        )
        scores[index] *= kind * 5 ** min(near, 2)
    return scores


def main() -> None:
    with gzip.open(RESOURCES / "gazetteer2022.csv.gz", "rt", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    towns = [row for row in rows if row["KIND"] == "place"]
    order = np.argsort(-prominence(towns, [row for row in rows if row["KIND"] != "place"]), kind="stable")
    towns = [towns[index] for index in order]
    points_km, text = place_km(towns), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("name", "lat", "lon", "room_km"))
    for index, town in enumerate(towns):
        room_km = round(np.linalg.norm(points_km[:index] - points_km[index], axis=1).min(initial=9999))
        if room_km >= 4:
            writer.writerow(
                (short_name(town["NAME"]), town["INTPTLAT"][:-2], town["INTPTLONG"][:-2], room_km)
            )
    (RESOURCES / "styles" / "backdrop_towns.csv.gz").write_bytes(
        gzip.compress(text.getvalue().encode(), mtime=0)
    )


if __name__ == "__main__":
    main()
