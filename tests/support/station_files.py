"""Station and pattern files of fictional content, as the FCC and spreadsheets write them."""

from xml.sax.saxutils import escape

import numpy as np

from nce_contours.core.geography.geodesy import destination
from support.lms_dump import zipped


def fm_query_line(call="KZZA", channel=205, lat=(37, 10, 30.0), lon=(104, 30, 15.5), new=True, **more):
    """A pipe-delimited row in the newer layout, or else the older. `more` replaces fields, as f14="6.  kW"."""
    fields = [
        (call, 12), (f"{87.9 + 0.2 * (channel - 200):<6.1f}MHz", 10), ("FM", 3), (channel, 4), ("ND", 4),
        ("" if new else "-", 20), ("A", 3), ("-", 3), ("LIC", 7), ("TRINIDAD", 25), ("CO", 3), ("US", 3),
        ("0000123456" if new else "BLED   -20100507AAR", 20), ("3.     kW", 10), ("3.     kW", 10), ("100.0", 8),
        ("100.0", 8), (900001, 11), ("N", 2), *zip(lat, (3, 3, 6)), ("W", 2), *zip(lon, (4, 3, 6)),
        ("EXAMPLE COLLEGE", 76), ("   0.00 km", 11), ("   0.00 mi", 11), ("  0.00 deg", 11), ("2100.  m", 8),
        ("2100.0 m", 8), ("-", 10), ("-", 8), ("-", 8), ("30.    m", 8), (123456, 10),
        *([("0" * 32, 35)] * 2 if new else []),
    ]  # fmt: skip
    cells = [str(more.get(f"f{at}", value)).ljust(width) for at, (value, width) in enumerate(fields, 1)]
    return f"|{'|'.join(cells)}|\n"


_AZIMUTHS = "|".join(map(str, range(360)))
CONTOUR_HEADER = (
    f"application_id|service|lms_application_id|dts_site_number|transmitter_site|{_AZIMUTHS}|^|\n"
)
SITE = (37 + 10.5 / 60, -(104 + 30 / 60 + 15.5 / 3600))


def contour_line(distances_km=25.0, site=SITE, application_id=123456, lms_id="", service="FM", named=None):
    """A row of the FCC's contour file, or of its layout of 2015 if `named` gives a call sign and file number."""
    lats, lons = destination(*site, np.arange(360), distances_km)
    points = [f"{lat:.5f} ,{lon:<10.5f}" for lat, lon in zip(lats.tolist(), lons.tolist())]
    center = f"{site[0]:.5f} ,{site[1]:<10.5f}"
    if named:
        return f"{application_id:<10}|{service}|{named:<35}|{center}|{'|'.join(points[1:] + points[:1])}|^\n"
    return f"{application_id:<10}|{service:<3}|{lms_id:<32}|01|{center}|{'|'.join(points)}|^|\n"


def workbook(**sheets):
    """An .xlsx file's bytes. Text goes in the shared strings, as Excel puts it; None is no cell."""
    strings, parts = [], {}

    def cell(value, place):
        if isinstance(value, str):
            strings.append(f"<si><t>{escape(value)}</t></si>")
            return f'<c r="{place}" t="s"><v>{len(strings) - 1}</v></c>'
        return "" if value is None else f'<c r="{place}"><v>{value!r}</v></c>'

    for number, rows in enumerate(sheets.values(), 1):
        body = "".join(
            f'<row r="{r}">'
            + "".join(cell(value, f"{chr(65 + c)}{r}") for c, value in enumerate(row))
            + "</row>"
            for r, row in enumerate(rows, 1)
        )
        parts[f"xl/worksheets/sheet{number}.xml"] = f"<worksheet><sheetData>{body}</sheetData></worksheet>"
    numbered = list(enumerate(sheets, 1))
    listed = "".join(f'<sheet name="{title}" r:id="r{n}"/>' for n, title in numbered)
    links = "".join(f'<Relationship Id="r{n}" Target="worksheets/sheet{n}.xml"/>' for n, _ in numbered)
    parts["xl/workbook.xml"] = f'<workbook xmlns:r="urn:r"><sheets>{listed}</sheets></workbook>'
    parts["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    parts["xl/sharedStrings.xml"] = f"<sst>{''.join(strings)}</sst>"
    return zipped(parts)


def saved(folder, content, name="stations.txt", encoding="utf-8"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path
