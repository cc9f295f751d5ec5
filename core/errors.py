"""The one exception family. Every message is written for the engineer and is shown as it is."""

from __future__ import annotations


class NceError(Exception):
    """Anything that the user can put right."""


class InputError(NceError):
    """A typed value is wrong. `field` is one of site, channel, erp, height, class, pattern, call, or empty."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class FileError(NceError):
    """A file cannot be read or written. The message names it, and the line or column where there is one."""


class DownloadError(NceError):
    """A download failed. `status` is the HTTP status, or None where no whole reply came."""

    def __init__(self, message: str, url: str, status: int | None = None) -> None:
        super().__init__(message)
        self.url = url
        self.status = status


class Cancelled(NceError):
    """The user stopped the work."""

    def __init__(self) -> None:
        super().__init__("Canceled.")
