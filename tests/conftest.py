import pytest


@pytest.fixture(scope="session", autouse=True)
def _own_home(tmp_path_factory):
    """No test sees or changes the templates and reviews of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RFCHECK_HOME", str(tmp_path_factory.mktemp("home")))
        yield
