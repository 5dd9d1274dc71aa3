"""Make life data for the estimators' tests."""

import csv
import json

import pytest

from pipeline.stats.life_data import LifeData
from tests.paths import public_data

LIFE_SETS = [
    f"life/{name}.csv"
    for name in ("alloy_t7987", "ball_bearing", "bearing_cage", "fan", "ic_lfp1370", "shock_absorber")
]
INTERVAL_SETS = [
    f"interval/{name}.csv" for name in ("heat_exchanger", "turbine_part_cracks", "turbine_wheel")
]


def life(failures=(), suspensions=()):
    """Make life data. Each item is an age, (age, count) or (age, count, entry)."""

    def row(failed, age, count=1, entry=0):
        return age, failed, count, entry

    rows = [
        row(failed, *item) if isinstance(item, tuple) else row(failed, item)
        for failed, items in ((True, failures), (False, suspensions))
        for item in items
    ]
    return LifeData.of(*zip(*rows, strict=True)) if rows else LifeData.of([], [])


def public_set(name):
    """Return the data, and the answers of R's survival package."""
    with public_data(name).open() as file:
        rows = list(csv.DictReader(file))
    kind, names = (
        (LifeData.of, ("time", "failed", "count"))
        if "time" in rows[0]
        else (LifeData.from_intervals, ("lower", "upper", "count"))
    )
    data = kind(*([float(row[column] or "inf") for row in rows] for column in names))
    return data, json.loads(public_data("reference.json").read_text())["sets"][name]


def close(expected, rel=1e-6):
    """Match without pytest's absolute tolerance, which would let any small rate pass."""
    return pytest.approx(expected, rel=rel, abs=0)


def printed(text):
    """Match a published figure to its last printed digit."""
    mantissa, _, exponent = text.partition("e")
    return pytest.approx(float(text), abs=0.5 * 10 ** (int(exponent or 0) - len(mantissa.partition(".")[2])))
