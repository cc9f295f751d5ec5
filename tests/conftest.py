import pytest

from support.loopback import RefusingPort

_LONGEST_NAME = 100


@pytest.fixture(scope="session", autouse=True)
def _apart_from_the_world(tmp_path_factory):
    """No test, nor a program that it starts, uses the user's own data folder or the live terrain services."""
    with RefusingPort() as nobody, pytest.MonkeyPatch.context() as patch:
        patch.setenv("NCE_CONTOURS_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("NCE_3DEP_URL", nobody.url)
        patch.setenv("NCE_COPERNICUS_URL", nobody.url)
        yield


def pytest_make_parametrize_id(val, argname):
    """Names a case that is a file's content by its argument.

    Pytest 8 would put the content itself in the name. An archive holds the time when it was made, so two
    workers would then collect different names, and refuse to run.
    """
    is_content = isinstance(val, bytes) or (isinstance(val, str) and len(val) > _LONGEST_NAME)
    return argname if is_content else None
