import json

import pytest

from nce_contours.cli.main import main


@pytest.fixture
def run(capsys):
    """Runs a command offline. Gives its JSON or its text, or the error message where `status` is not 0."""

    def run(*words, status=0):
        assert main([*map(str, words), "--offline"]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if "--json" in words else printed.out

    return run
