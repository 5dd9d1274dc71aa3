"""Test that a lasting alarm counts as one alarm."""

from datetime import date

import pytest

from pipeline.mail.mailing import Alarm
from pipeline.mail.onsets import onsets


@pytest.mark.parametrize(
    ("runs", "onset"),
    [
        ("01-10+ 02-10+ 03-10+", 1),
        ("01-10+ 06-10+", 1),
        ("01-30+ 02-01- 02-02- 02-08+", 1),
        ("01-30+ 02-01- 02-20+ 02-21- 03-10+", 1),
        ("01-10+ 02-10- 03-10+", 3),
        ("01-10+ 02-10- 04-01- 04-02+", 4),
    ],
)
def test_an_alarm_is_new_only_after_four_weeks_without_it(tmp_path, runs, onset):
    for run in runs.split():
        today = date.fromisoformat(f"2025-{run[:-1]}")
        active = [("A", Alarm(today.replace(day=1), "target"))] * run.endswith("+")
        found = onsets(tmp_path, active, today)
        assert bool(found) == bool(active)
    assert found == {"A": {Alarm(date(2025, onset, 1), "target")}}


def test_another_model_or_lot_is_another_alarm_and_a_damaged_record_stops_nothing(tmp_path):
    may, june = date(2025, 5, 1), date(2025, 6, 1)
    (tmp_path / "alarms.json").write_text("[{")
    onsets(tmp_path, [("A", Alarm(may, "cohort", "L1"))], may)
    later = [("A", Alarm(june, "cohort", "L2")), ("B", Alarm(june, "cohort", "L1"))]
    assert onsets(tmp_path, later, june) == {model: {alarm} for model, alarm in later}
