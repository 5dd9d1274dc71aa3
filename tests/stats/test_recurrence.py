import json

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.stats.recurrence import mean_cumulative, share_limits
from tests.paths import public_data
from tests.stats.samples import close, printed


def test_valve_seats_agree_with_r():
    rows = pl.read_csv(public_data("recurrent/valve_seats.csv"))
    rows = rows.with_columns(pl.col("unit").rank("dense") - 1)
    ends = rows.group_by("unit").agg(pl.col("time").max()).sort("unit")["time"]
    curve = mean_cumulative(ends, *(np.repeat(rows[c].to_numpy(), rows["events"]) for c in ("unit", "time")))
    expected = json.loads(public_data("reference.json").read_text())["sets"]["recurrent/valve_seats.csv"]
    for point in expected["mcf"]:
        at = curve.age.tolist().index(point["time"])
        assert (curve.mean[at], curve.std_error[at]) == close((point["mcf"], point["se_lawless_nadeau"]))


@given(st.integers(0, 10**6))
def test_groups_with_late_entry_agree_with_the_definition_unit_by_unit(seed):
    random = np.random.default_rng(seed)
    entry = random.integers(0, 4, 12)
    end, count = entry + random.integers(1, 8, 12), np.append(np.ones(6, int), random.integers(1, 9, 6))
    repaired = random.integers(0, 6, 14)
    when = random.integers(entry[repaired] + 1, end[repaired] + 1)
    curve = mean_cumulative(end, repaired, when, count, entry)

    watched = (entry[:, None] < curve.age) & (curve.age <= end[:, None])
    events = np.zeros(watched.shape)
    np.add.at(events, (repaired, np.searchsorted(curve.age, when)), 1)
    watched, events = np.repeat(watched, count, axis=0), np.repeat(events, count, axis=0)
    n, d = watched.sum(axis=0), events.sum(axis=0)
    residuals = (watched * (events - d / n) / n).cumsum(axis=1)
    assert curve.mean == close((d / n).cumsum())
    assert curve.std_error**2 == pytest.approx((residuals**2).sum(axis=0))


def test_one_repair_among_millions_has_the_binomial_error():
    curve = mean_cumulative([9, 9], [0], [5], count=[1, 4_999_999])
    assert (curve.mean[0], curve.std_error[0]) == close((2e-7, (2e-7 * (1 - 2e-7) / 5e6) ** 0.5))


def test_a_repair_out_of_observation_is_refused():
    with pytest.raises(ValueError, match="watched"):
        mean_cumulative([9], [0], [5], entry=5)


def test_a_shares_limits_agree_with_the_tables():
    limits = share_limits(2, 10, 0.95)
    assert (limits.lower, limits.upper) == (printed("0.0252"), printed("0.5561"))
    assert share_limits(0, 10, 0.95).upper == close(1 - 0.025**0.1)
    assert (share_limits(0, 3, 0.95).lower, share_limits(3, 3, 0.95).upper) == (0, 1)
