"""A home that an earlier release wrote opens whole."""

from tests.faults.processes import run
from tests.homes import Case
from tests.paths import DATA


def test_format_1_gives_its_records_and_mails_nothing_again(tmp_path):
    """Its log was overwritten, its life file replaced, and one file forgotten. None is in the inbox now."""
    case = Case(tmp_path / "home", copy_of=DATA / "format_1")
    status, told = run(case.home)
    assert status == 0, told
    assert case.published("select model, age, failed, units from clean.life order by all") == [
        ("A", 31 * 24, True, 1),
        ("A", 60 * 24, False, 8),
        ("A", 60 * 24, True, 1),
        ("fan", 8, True, 1),
        ("fan", 9, False, 1),
    ]
    assert case.published("select count(*) from results.reports") == [(2,)]
    assert not list(case.home.outbox.glob("*.eml"))
