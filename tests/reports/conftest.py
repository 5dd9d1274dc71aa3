import pytest

from tests.reports.fleet import fleet


@pytest.fixture(scope="session")
def case(tmp_path_factory):
    """Shared: tests only read it."""
    return fleet(tmp_path_factory.mktemp("fleet")).build()
