import pytest

from nce_contours.core.base import folders


@pytest.mark.parametrize(
    ("platform", "cache", "data"),
    [
        ("linux", ".cache/nce-contours", ".local/share/nce-contours"),
        ("darwin", "Library/Caches/nce-contours", "Library/Application Support/nce-contours"),
        ("win32", "AppData/Local/nce-contours/cache", "AppData/Local/nce-contours"),
    ],
)
def test_each_systems_own_folders_unless_one_is_named(monkeypatch, tmp_path, platform, cache, data):
    for name in ("NCE_CONTOURS_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(folders.sys, "platform", platform)
    assert folders.default_cache_dir() == tmp_path / cache
    assert folders.default_database_path() == tmp_path / data / "stations.sqlite"
    monkeypatch.setenv("NCE_CONTOURS_HOME", "~/mine")
    assert folders.default_cache_dir().parent == folders.default_database_path().parent == tmp_path / "mine"
