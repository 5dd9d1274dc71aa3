import pytest

from tests.mail.office import Office


@pytest.fixture
def office(tmp_path, server):
    return Office(tmp_path, server.settings)
