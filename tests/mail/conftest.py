import pytest

from pipeline.mail.transport import PASSWORD_VARIABLE
from tests.mail.office import Office
from tests.smtp import smtp_server


@pytest.fixture(autouse=True)
def no_password(monkeypatch):
    monkeypatch.delenv(PASSWORD_VARIABLE, raising=False)


@pytest.fixture
def server():
    with smtp_server() as server:
        yield server


@pytest.fixture
def office(tmp_path, server):
    return Office(tmp_path, server.settings)
