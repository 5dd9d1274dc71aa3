import polars as pl
import pytest

from pipeline.results.field.verdict import NO_REQUIREMENT, NOT_TIME, SERVICE_LOG_ONLY, compute
from tests.results.fleet import model, table
from tests.results.test_method import FLEET

pytestmark = pytest.mark.filterwarnings("error")

WEARING = [(0, age, 1, age**3 - (age - 1) ** 3) for age in range(1, 6)] + [(0, 5.5, 0, 100_000)]


def verdicts(subject, reliability=None, mtbf=None):
    required = {subject.name: pl.DataFrame({"reliability": [reliability], "mtbf": [mtbf]})}
    return table(compute, [subject], requirements=required).to_dicts()


def test_wear_out_is_not_passed_on_a_constant_rate():
    """A constant rate would give R(60) = 0.986 and an MTBF of 4,400."""
    reliability, mtbf = verdicts(model(life=WEARING), reliability=0.9, mtbf=1000)
    assert (reliability["verdict"], reliability["basis"], reliability["is_extrapolated"]) == (
        "not met",
        "weibull",
        True,
    )
    assert (mtbf["verdict"], mtbf["rate_change"], mtbf["exposure_needed"]) == (
        "not yet shown",
        "rising",
        None,
    )
    assert verdicts(model(life=WEARING), mtbf=20)[0]["verdict"] == "met"


def test_nor_are_failures_that_all_come_at_the_greatest_age():
    rows = verdicts(model(life=[(0, 10, 1, 30), (0, 9, 0, 10**6)]), reliability=0.9, mtbf=1000)
    assert [(row["verdict"], row["lower_bound"]) for row in rows] == [("not yet shown", None)] * 2


def test_an_mtbf_is_in_hours_and_the_exposure_in_the_models_unit():
    (row,) = verdicts(model(life=[(0, 10, 0, 10)], life_unit="days", year=365.25), mtbf=2400)
    assert (row["lower_bound"], row["exposure_needed"]) == pytest.approx((2400 / 2.302585, 130.2585))
    assert verdicts(model(life=[(0, 10, 0, 10)], year=None), mtbf=2400)[0]["status"] == NOT_TIME.status


def test_a_service_logs_verdict_says_what_it_describes():
    (row,) = verdicts(model(life=WEARING, population="service_log"), reliability=0.9)
    assert (row["verdict"], row["caveat"]) == ("not met", SERVICE_LOG_ONLY)


def test_no_requirement_gives_one_row_that_says_so():
    assert [(row["requirement"], row["status"]) for row in verdicts(model(life=WEARING))] == [
        (None, NO_REQUIREMENT)
    ]


@pytest.mark.parametrize("subject", FLEET, ids=lambda subject: subject.name)
def test_awkward_models_raise_no_error(subject, caplog):
    assert len(verdicts(subject, reliability=0.9, mtbf=1000)) == 2
    assert not caplog.records
