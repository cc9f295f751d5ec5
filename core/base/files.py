"""Writing files so that a failure leaves the old ones as they were."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import FileError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path of the same name in a scratch folder, and moves it onto `path` if the block succeeds."""
    if path.is_dir():
        raise FileError(f"{path} is a folder: give a file name.")
    scratch = None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=f".{path.name}-", dir=path.parent))
        yield scratch / path.name
        os.replace(scratch / path.name, path)
    except OSError as error:
        raise FileError(f"{path} could not be written: {error.strerror or error}.") from error
    finally:
        if scratch is not None:
            shutil.rmtree(scratch, ignore_errors=True)
