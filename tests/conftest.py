import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

pytest.register_assert_rewrite("tests.homes")


@pytest.fixture
def case(tmp_path):
    from tests.homes import Case

    return Case(tmp_path / "home")


@pytest.fixture(autouse=True, scope="session")
def _no_settings_from_outside():
    with pytest.MonkeyPatch.context() as patch:
        for name in ("FIELDLIFE_HOME", "FIELDLIFE_SMTP_PASSWORD", "DAGSTER_HOME"):
            patch.delenv(name, raising=False)
        yield
