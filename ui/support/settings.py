"""What the plugin remembers between sessions, in the user's QGIS profile."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from qgis.core import QgsApplication, QgsSettings

_GROUP = "nce_contours"


class _Paths:
    """A setting that holds a list of files, under the name of its attribute."""

    def __set_name__(self, _owner: type, name: str) -> None:
        self._key = name

    def __get__(self, _settings: object, _owner: type) -> tuple[Path, ...]:
        # Qt gives a list of one back as a string, and an empty list as nothing.
        value = QgsSettings().value(f"{_GROUP}/{self._key}", []) or []
        return tuple(Path(str(each)) for each in (value if isinstance(value, list) else [value]))

    def __set__(self, _settings: object, paths: Iterable[Path]) -> None:
        _write(self._key, [str(path) for path in paths])


class Settings:
    """The settings. Every read goes to the profile, so any number of these agree, on any thread."""

    # The files last chosen. The database is one station file. With no files, the download cache serves.
    station_paths = _Paths()
    terrain_paths = _Paths()
    population_paths = _Paths()

    @property
    def folder(self) -> Path:
        """The plugin's own folder in the profile."""
        return Path(QgsApplication.qgisSettingsDirPath()) / _GROUP

    @property
    def cache_dir(self) -> Path:
        """Downloaded terrain and census data."""
        return self.folder / "cache"

    @property
    def database_path(self) -> Path:
        """The station database that imports and updates replace."""
        return self.folder / "stations.sqlite"

    @property
    def edition(self) -> str:
        """The edition of the rules last chosen."""
        return "2010" if _text("edition") == "2010" else "current"

    @edition.setter
    def edition(self, edition: str) -> None:
        _write("edition", edition)

    @property
    def terrain_consent(self) -> bool | None:
        """Whether terrain may be downloaded, or None until the user has been asked."""
        return {"yes": True, "no": False}.get(_text("terrain_consent"))

    @terrain_consent.setter
    def terrain_consent(self, consent: bool | None) -> None:
        _write("terrain_consent", {True: "yes", False: "no", None: ""}[consent])

    @property
    def last_folder(self) -> Path:
        """Where file dialogs open."""
        return Path(_text("last_folder") or Path.home())

    @last_folder.setter
    def last_folder(self, folder: Path) -> None:
        _write("last_folder", str(folder))

    @property
    def mirror_url(self) -> str | None:
        """A server to ask for every download, in place of the FCC, the Census Bureau and the terrain services."""
        return _text("mirror_url") or None

    @mirror_url.setter
    def mirror_url(self, url: str | None) -> None:
        _write("mirror_url", url or "")

    @property
    def terrain_mirrors(self) -> dict[str, str]:
        """The `base_urls` of `open_terrain`."""
        url = self.mirror_url
        return {name: f"{url.rstrip('/')}/{name}" for name in ("3dep", "copernicus")} if url else {}


def _text(key: str) -> str:
    return str(QgsSettings().value(f"{_GROUP}/{key}", "") or "")


def _write(key: str, value: str | list[str]) -> None:
    QgsSettings().setValue(f"{_GROUP}/{key}", value)
