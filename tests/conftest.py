import pytest

from support.loopback import RefusingPort


@pytest.fixture(scope="session", autouse=True)
def _apart_from_the_world(tmp_path_factory):
    """No test, nor a program that it starts, uses the user's own data folder or the live terrain services."""
    with RefusingPort() as nobody, pytest.MonkeyPatch.context() as patch:
        patch.setenv("NCE_CONTOURS_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("NCE_3DEP_URL", nobody.url)
        patch.setenv("NCE_COPERNICUS_URL", nobody.url)
        yield
