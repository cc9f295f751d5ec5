"""`make run`: opens QGIS in a profile of its own, or with no display writes the demo study to files."""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
PROFILES = Path(os.environ.get("NCE_PROFILES", ROOT / ".work" / "qgis"))
OUTPUT = Path(os.environ.get("NCE_OUTPUT", ROOT / "dist" / "demo"))
PROFILE = PROFILES / "profiles" / "default"
PLUGINS = PROFILE / "python" / "plugins"
# No news feed (under its old and new keys) and no font downloads: the demo opens the same with no network.
_FIRST_SETTINGS = """\
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
[fonts]
downloadMissingFonts=false
"""


def make_profile() -> None:
    PLUGINS.mkdir(parents=True, exist_ok=True)
    (PLUGINS / "nce_contours").unlink(missing_ok=True)
    (PLUGINS / "nce_contours").symlink_to(ROOT)
    settings = PROFILE / "QGIS" / "QGIS3.ini"
    if not settings.exists():
        settings.parent.mkdir(exist_ok=True)
        settings.write_text(_FIRST_SETTINGS)


def open_qgis() -> NoReturn:
    # QGIS takes its packages from the first python3 on the PATH, which must be the system's.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    qgis = shutil.which("qgis")
    if qgis is None:
        sys.exit("QGIS is not installed, or is not on the PATH as `qgis`.")
    script = ROOT / "tools" / "open_in_qgis.py"
    print(f"Opening QGIS with the profile in {PROFILES}", flush=True)
    os.execv(
        qgis, [qgis, "--nologo", "--noversioncheck", "--profiles-path", str(PROFILES), "--code", str(script)]
    )


def write_demo() -> int:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ.setdefault("XDG_RUNTIME_DIR", str(PROFILES))
    PROFILES.chmod(0o700)
    from qgis.core import QgsApplication

    from nce_contours.core.data.demo import DEMO_SITES, demo_inputs
    from nce_contours.core.engine import run_study
    from nce_contours.core.errors import NceError
    from nce_contours.core.formats.gis_export import export_study
    from nce_contours.core.formats.report.study_text import study_text
    from nce_contours.ui.map.image import save_map_image

    print("There is no display, so here is the demo study as text and files.\n")
    application = QgsApplication([], False, str(PROFILE))
    application.initQgis()
    try:
        study = run_study(next(iter(DEMO_SITES.values())), demo_inputs())
        print(study_text(study), end="\n\n")
        written = export_study(study, OUTPUT / "demo.shp")
        save_map_image(study, OUTPUT / "demo_map.png")
    except NceError as error:
        print(error, file=sys.stderr)
        return 2
    for path in (*written, OUTPUT / "demo_map.png"):
        print(f"Wrote {path}")
    given = [(flag, os.environ.get(f"NCE_{flag.upper()}")) for flag in ("stations", "terrain")]
    if any(paths for _, paths in given):
        print(
            "\nYour own data was not used: with no map to click, its site must be typed. For example:\n"
            f"  PYTHONPATH='{PLUGINS}' {sys.executable} -m nce_contours study \\\n"
            f"    {' '.join(f'--{flag} {paths}' for flag, paths in given if paths)} \\\n"
            "    --lat 37.06 --lon -120.85 --channel 202 --erp 6 --agl 100"
        )
    return 0


if __name__ == "__main__":
    make_profile()
    sys.path.insert(0, str(PLUGINS))
    sys.exit(open_qgis() if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY") else write_demo())
