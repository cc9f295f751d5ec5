"""The start-up check, pip and the old-stack tests agree on the oldest versions."""

import re

import pytest
import scipy

from nce_contours.ui.support.dependencies import OLDEST_VERSIONS, missing_packages_message
from support.shared import ROOT


@pytest.mark.parametrize("version", ["1.4.1", "0.19.0", "1.4.0rc1"])
def test_a_package_that_is_too_old_is_named_with_both_versions(monkeypatch, version):
    monkeypatch.setattr(scipy, "__version__", version)
    assert f"lacks scipy 1.5 or later (it has {version})" in missing_packages_message()


@pytest.mark.parametrize("version", ["1.5.1", "1.10.0", "2.0.0.dev0+git1", "0+unknown"])
def test_other_versions_are_accepted(monkeypatch, version):
    monkeypatch.setattr(scipy, "__version__", version)
    assert missing_packages_message() == ""


@pytest.mark.parametrize(("name", "oldest"), OLDEST_VERSIONS.items())
def test_the_oldest_version_is_the_one_that_is_tested(name, oldest):
    assert f'"{name}>={oldest}"' in (ROOT / "pyproject.toml").read_text()
    assert re.search(
        rf"^{name}=={oldest}\.", (ROOT / "tools" / "requirements-old.txt").read_text(), re.MULTILINE
    )
