"""Starts the real QGIS application under Xvfb, and runs a scenario in it."""

import configparser
import json
import os
import signal
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_QGIS_DEFAULTS = Path("/usr/share/qgis/resources/qgis_global_settings.ini")


def _write_settings(path, proxy_port, dark):
    """QGIS's own defaults, as a new user has them, less everything that goes online."""
    settings = configparser.RawConfigParser(delimiters="=", strict=False)
    settings.optionxform = str
    settings.read_string(_QGIS_DEFAULTS.read_text())
    proxy = {"proxyType": "HttpProxy", "proxyHost": "127.0.0.1", "proxyPort": proxy_port}
    settings.read_dict(
        {
            "core": {r"NewsFeed\httpsfeedqgisorg\disabled": "true"},
            "app": {r"news-feed\items\httpsfeedqgisorg\disabled": "true"},
            "qgis": {"checkVersion": "false", "allowVersionCheck": "false"},
            "fonts": {"downloadMissingFonts": "false"},
            "plugin-manager": {"automatically-check-for-updates": "false"},
            "proxy": {"proxyEnabled": "true", **proxy, "noProxyUrls": "http://127.0.0.1"},
            "UI": {"UITheme": "Night Mapping" if dark else "default"},
        }
    )
    with path.open("w") as file:
        settings.write(file, space_around_delimiters=False)


@contextmanager
def started_qgis(folder, code_path, plugin=ROOT, dark=False, screen="1366x768"):
    """Yields the process of a QGIS whose profile is in `folder`, with `plugin` linked in unless it is None.

    Its proxy is a port that we hold and never answer, so it reaches nothing but tests' own loopback servers.
    """
    link = folder / "profiles" / "default" / "python" / "plugins" / "nce_contours"
    link.parent.mkdir(parents=True, exist_ok=True)
    if plugin is not None and not link.exists():
        link.symlink_to(plugin)
    dropped = ("QT_QPA_PLATFORM", "QGIS_CUSTOM_CONFIG_PATH", "PYTHONPATH", "VIRTUAL_ENV", "WAYLAND_DISPLAY")
    dropped += ("PYTHONDONTWRITEBYTECODE",)
    environment = {name: value for name, value in os.environ.items() if name not in dropped}
    # QGIS takes its packages from the first python3 on the PATH, which must be the system's.
    environment["PATH"] = "/usr/bin:/bin:" + environment["PATH"]
    settings_path = folder / "global_settings.ini"
    command = ["xvfb-run", "-a", "-s", f"-screen 0 {screen}x24", "qgis", "--nologo", "--noversioncheck"]
    command += ["--profiles-path", str(folder), "--globalsettingsfile", str(settings_path)]
    command += ["--code", str(code_path)]
    with socket.socket() as dead_end, (folder / "qgis.log").open("w") as log:
        dead_end.bind(("127.0.0.1", 0))
        _write_settings(settings_path, dead_end.getsockname()[1], dark)
        process = subprocess.Popen(command, env=environment, stdout=log, stderr=log, start_new_session=True)
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGTERM)


def run_scenario(script, folder, arguments=None, plugin=ROOT, dark=False, screen="1366x768", timeout_s=300):
    """Calls `run(app, **arguments)` of the file `script` inside QGIS, and gives back what it returns.

    `app` is a `qgis_driver.Application`. Arguments and result travel as JSON. An exception, in the scenario or
    anywhere else in QGIS's Python, is raised here. With `plugin=None` the scenario installs the plugin itself.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    result_path, log_path, start_path = folder / "result.json", folder / "qgis.log", folder / "start.py"
    result_path.unlink(missing_ok=True)
    job = json.dumps([str(script), arguments or {}, str(result_path)], default=str)
    start_path.write_text(
        f"import sys\nsys.path.insert(0, {str(ROOT / 'tests')!r})\n"
        f"from support.qgis_driver import start\nstart({job!r})\n"
    )
    with started_qgis(folder, start_path, plugin, dark, screen) as process:
        process.wait(timeout_s)
    if not result_path.exists():
        raise RuntimeError(f"QGIS ended with status {process.returncode}:\n{log_path.read_text()[-4000:]}")
    result = json.loads(result_path.read_text())
    if result["errors"]:
        raise RuntimeError("\n".join(result["errors"]))
    return result["value"]
