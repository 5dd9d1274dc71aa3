import gc

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

pytest.register_assert_rewrite("tests.homes")
gc.set_threshold(100_000, 20, 100)


def pytest_collection_modifyitems(items):
    """Whole runs go first, so that no worker is left with a long file at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("faults", "cli", "orchestration", "tests"))


@pytest.fixture
def case(tmp_path):
    from tests.homes import Case

    return Case(tmp_path / "home")


@pytest.fixture
def server():
    from tests.smtp import smtp_server

    with smtp_server() as server:
        yield server


@pytest.fixture(autouse=True, scope="session")
def _no_settings_from_outside():
    with pytest.MonkeyPatch.context() as patch:
        for name in ("FIELDLIFE_HOME", "FIELDLIFE_SMTP_PASSWORD", "DAGSTER_HOME"):
            patch.delenv(name, raising=False)
        yield
