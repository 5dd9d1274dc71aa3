"""Gaps in the centres' records are found from their days alone, and sound logs have none."""

import math

import numpy as np
import pytest

from pipeline.stats.records.coverage import shares_of
from pipeline.stats.records.gaps import find_gaps
from pipeline.stats.records.logs import Centres, Span
from pipeline.stats.records.outages import find_outages

pytestmark = pytest.mark.filterwarnings("error")

END = 1400


def log(seed=0, records=4000, centres=4):
    random = np.random.default_rng(seed)
    return np.floor(END * random.random(records) ** 0.6) + 1, random.integers(0, centres, records)


def gaps_of(day, centre, kept=slice(None), spans=None):
    return Centres.of(day[kept], centre[kept], END, spans or {}).log.gaps


def test_the_chance_of_a_silence_is_beta_geometric():
    """Two centres took turns 20 times, and then one logged 40 more: B(20.5 + 40, 20.5) / B(20.5, 20.5)."""
    day = np.append(np.arange(41.0), np.arange(41.0, 81))
    (gap,) = find_gaps(day, np.append(np.arange(41) % 2, [1] * 40), 80)
    assert (gap.centre, gap.first, gap.last, gap.kind) == (0, 42, math.inf, "late_centre")
    assert gap.p_value == pytest.approx(math.prod((20.5 + i) / (41 + i) for i in range(40)))


def test_shares_compare_centres_only_while_both_were_open():
    """The first logs 10 and 30 in two periods. The second is open only in the later one, and logs 90."""
    shares = shares_of(np.array([40, 90]), np.array([10, 120]), np.array([[1, 1], [0, 1]]), np.full(2, 1e-9))
    assert shares == pytest.approx([0.25, 0.75])


@pytest.mark.parametrize(
    ("first", "last", "kind"),
    [
        (-math.inf, 900, "centre_gap"),
        (600, 900, "centre_gap"),
        (1000, math.inf, "centre_gap"),
        (1350, math.inf, "late_centre"),
    ],
)
def test_a_centre_that_joined_paused_stopped_or_is_late(first, last, kind):
    day, centre = log()
    (gap,) = gaps_of(day, centre, (centre != 2) | (day < first) | (day > last))
    assert (gap.centre, gap.kind, gap.first, gap.last) == (
        2,
        kind,
        pytest.approx(first, abs=7),
        pytest.approx(last, abs=7),
    )


def test_centres_that_enter_each_record_after_a_delay():
    day, centre = log(records=20_000)
    delay = np.random.default_rng(1).integers(0, 64, day.size) * (centre > 1)
    found = gaps_of(day, centre, day + delay <= END)
    assert [(gap.centre, gap.kind) for gap in found] == [(2, "late_centre"), (3, "late_centre")]
    assert all(30 < END - gap.first < 64 for gap in found)


def test_a_burst_at_one_centre_does_not_make_the_others_late():
    day, centre = log(records=20_000)
    assert gaps_of(np.append(day, [END] * 500), np.append(centre, [0] * 500)) == ()


def test_a_stated_span_takes_the_place_of_the_one_found():
    day, centre = log()
    kept = (centre != 2) | (day < 1350)
    assert gaps_of(day, centre, kept, {2: Span(late_days=0)}) == ()
    (gap,) = gaps_of(day, centre, kept, {2: Span(late_days=90)})
    assert (gap.first, gap.p_value) == (END - 89, None)


def test_an_outage_is_found_though_a_few_records_got_through():
    day, _ = log()
    (gap,) = find_outages(day[(day < 1000) | (day > 1060) | (np.arange(day.size) % 15 == 0)])
    assert (gap.centre, gap.first, gap.last) == (None, pytest.approx(1000, abs=3), pytest.approx(1060, abs=3))


@pytest.mark.parametrize(
    "moved",
    [
        pytest.param(lambda day: np.where((day > 1000) & (day < 1040), 1040 + day % 14, day), id="a holiday"),
        pytest.param(lambda day: day[day % 365 > 70], id="every winter"),
        pytest.param(lambda day: day - day % 91, id="dated by the quarter"),
    ],
)
def test_records_that_are_put_off_or_seasonal_are_no_outage(moved):
    assert find_outages(moved(log()[0])) == []


def test_few_sound_logs_get_a_gap():
    logs = [log(seed, (60, 300, 1500)[seed % 3], 2 + seed % 5) for seed in range(60)]
    assert sum(bool(gaps_of(*each)) for each in logs) < 6
