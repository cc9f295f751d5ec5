"""Builds the plugin's ZIP by the rules of the QGIS plugin repository: build_zip.py [FOLDER]"""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "nce_contours"
MAX_BYTES = 25_000_000
_FILES = ("__init__.py", "__main__.py", "plugin.py", "metadata.txt", "LICENSE", "CREDITS.md", "README.md")
_FOLDERS = ("algorithms", "cli", "core", "docs", "resources", "ui")
_LITTER = (".pyc", ".aux.xml", ".orig", "~")


def shipped_files() -> list[Path]:
    inner = (
        path.relative_to(ROOT) for folder in _FOLDERS for path in (ROOT / folder).rglob("*") if path.is_file()
    )
    kept = (
        path
        for path in inner
        if not path.name.endswith(_LITTER)
        and not any(part.startswith((".", "__pycache__")) for part in path.parts)
    )
    return sorted([*map(Path, _FILES), *kept])


def build_zip(folder: Path) -> Path:
    """The same files give the same bytes."""
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{PACKAGE}-{metadata['general']['version']}.zip"
    contents = {file: (ROOT / file).read_bytes() for file in shipped_files()}
    with zipfile.ZipFile(path, "w") as archive:
        for file, content in contents.items():
            member = zipfile.ZipInfo(f"{PACKAGE}/{file.as_posix()}")
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED, 9)
    if path.stat().st_size > MAX_BYTES:
        path.unlink()
        raise SystemExit(f"The ZIP would pass the plugin repository's limit of {MAX_BYTES:,} bytes.")
    return path


if __name__ == "__main__":
    print(build_zip(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
