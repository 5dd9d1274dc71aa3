"""Test what holds for every estimator of life data."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.stats.estimate import NoEstimate
from pipeline.stats.exponential import fit_exponential
from pipeline.stats.herd_johnson import fit_line, herd_johnson
from pipeline.stats.kaplan_meier import kaplan_meier
from pipeline.stats.life_data import LifeData
from pipeline.stats.weibull.fit import fit_weibull
from pipeline.stats.weibull.weibayes import weibayes
from tests.paths import ROOT
from tests.stats.samples import life

pytestmark = pytest.mark.filterwarnings("error")

# Each estimator, with figures that do not depend on the unit when given its size.
ESTIMATORS = {
    "exponential": (fit_exponential, lambda fit, unit: [fit.rate * unit]),
    "kaplan_meier": (kaplan_meier, lambda curve, _: [*curve.reliability, *curve.lower.compressed()]),
    "herd_johnson": (herd_johnson, lambda points, _: points.reliability.tolist()),
    "line": (fit_line, lambda line, unit: [line.shape, line.scale / unit, line.r_squared]),
    "ml": (fit_weibull, lambda fit, unit: [fit.shape, fit.scale / unit, fit.se_log_scale]),
    "weibayes": (lambda data: weibayes(data, 2), lambda fit, unit: [fit.scale_bound(0.9) / unit]),
}
AWKWARD = {
    "empty": life(),
    "no exposure": life([], [(0, 5), (7, 2, 7)]),
    "no failures": life([], [(12, 100)]),
    "one unit": life([3]),
    "all dead on arrival": life([(12, 40)]),
    "oldest fails": life([9000], [8800, 7000, 4100, 3900]),
    "counts too large to expand": life([(1, 10**12), (2, 10**12)], [(3, 10**13)]),
    "wide ages": life([1e-9, 1, 1e12], [1e13]),
    "nearly tied": life([1000, 1000.000001]),
    "gap": life([2, (9, 1, 8)], [(20, 3, 8)]),
    "intervals": LifeData.from_intervals([0, 1, 2], [1, 2, None]),
}
ROWS = st.lists(
    st.tuples(st.integers(1, 30), st.booleans(), st.integers(1, 4), st.sampled_from([0, 0, 0.5])),
    min_size=1,
    max_size=8,
)


@pytest.mark.parametrize("data", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize("name", ESTIMATORS)
def test_gives_finite_figures_or_a_reason(name, data):
    result = ESTIMATORS[name][0](data)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(result, dataclasses.fields(result)[0].name, None)
    if isinstance(result, NoEstimate):
        assert len(result.status.split()) > 4
    for value in vars(result).values():
        if isinstance(value, float | np.ndarray):
            assert np.isfinite(np.asarray(value)).all()


@pytest.mark.parametrize("name", ESTIMATORS)
@given(rows=ROWS, unit=st.sampled_from([1, 1e-3, 1e6]), random=st.randoms(use_true_random=False))
def test_counts_row_order_and_time_unit_do_not_matter(name, rows, unit, random):
    estimate, figures = ESTIMATORS[name]
    grouped = estimate(life_of([(t, failed, n, t * entry) for t, failed, n, entry in rows]))
    singly = [(t * unit, failed, 1, t * unit * entry) for t, failed, n, entry in rows for _ in range(n)]
    random.shuffle(singly)
    other = estimate(life_of(singly))
    if isinstance(grouped, NoEstimate):
        assert other == grouped
    else:
        assert figures(other, unit) == pytest.approx(figures(grouped, 1), rel=1e-7)


def life_of(rows):
    return LifeData.of(*zip(*rows, strict=True))


def test_the_estimators_import_nothing_heavy():
    script = """
import importlib, pkgutil, sys
import pipeline.stats
for module in pkgutil.walk_packages(pipeline.stats.__path__, "pipeline.stats."):
    importlib.import_module(module.name)
print(*sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    loaded = set(run.stdout.split())
    assert "pipeline.stats.weibull.limits" in loaded
    assert not loaded & {"dagster", "duckdb", "polars", "pandas", "matplotlib", "scipy.stats"}
