import polars as pl
import pytest

from pipeline.results.field.verdict import NO_REQUIREMENT, SERVICE_LOG_ONLY, compute
from pipeline.results.helpers.judgements import NOT_TIME
from pipeline.stats.evidence import LAW_IN_DOUBT, TOO_YOUNG, UNWATCHED
from tests.results.fleet import model, table
from tests.results.test_method import FLEET

pytestmark = pytest.mark.filterwarnings("error")

WEARING = [(0, age, 1, age**3 - (age - 1) ** 3) for age in range(1, 6)] + [(0, 5.5, 0, 100_000)]


def verdicts(subject, reliability=None, mtbf=None, doubted=()):
    rows = subject.life_table
    ages = {"youngest": rows["entry"].min() or 0, "oldest": rows["age"].max() or 0}
    inputs = {
        "requirements": {"reliability": [reliability], "mtbf": [mtbf]},
        "grounds": ages | {"failures": rows.filter("failed")["units"].sum()},
        "doubted": {"basis": list(doubted)},
    }
    frames = {name: {subject.name: pl.DataFrame(columns)} for name, columns in inputs.items()}
    return table(compute, [subject], **frames).to_dicts()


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
    assert verdicts(model(life=WEARING), mtbf=16)[0]["verdict"] == "met"


def test_nor_are_failures_that_all_come_at_the_greatest_age():
    rows = verdicts(model(life=[(0, 10, 1, 30), (0, 9, 0, 10**6)]), reliability=0.9, mtbf=1000)
    assert [(row["verdict"], row["lower_bound"]) for row in rows] == [("not yet shown", None)] * 2


def test_an_mtbf_is_in_hours_and_the_exposure_in_the_models_unit():
    (row,) = verdicts(model(life=[(0, 10, 0, 10)], life_unit="days", year=365.25, rated_life=30.0), mtbf=2400)
    assert (row["lower_bound"], row["exposure_needed"]) == pytest.approx((2400 / 2.302585, 130.2585))
    assert verdicts(model(life=[(0, 10, 0, 10)], year=None), mtbf=2400)[0]["status"] == NOT_TIME.status


@pytest.mark.parametrize(
    ("required", "age_needed"), [({"reliability": 0.9}, 20), ({"mtbf": 1000}, 20), ({"mtbf": 45}, 15)]
)
def test_young_units_show_nothing_however_many(required, age_needed):
    (row,) = verdicts(model(life=[(0, 10, 0, 10**6)]), **required)
    assert row["lower_bound"] > row["required"]
    assert (row["verdict"], row["withheld_status"], row["age_needed"]) == (
        "not yet shown",
        TOO_YOUNG,
        age_needed,
    )
    assert verdicts(model(life=[(0, 10, 0, 1)]), **required)[0]["exposure_needed"] is None
    assert verdicts(model(life=[(0, age_needed, 0, 10**6)]), **required)[0]["verdict"] == "met"


def test_a_law_in_doubt_shows_nothing_but_kaplan_meier_may():
    failed, laws = [(0, age, 1, 1) for age in range(1, 41, 2)], ("constant_rate", "weibull")
    (row,) = verdicts(model(life=[*failed, (0, 40, 0, 980)]), reliability=0.9, doubted=laws)
    assert (row["verdict"], row["withheld_status"]) == ("not yet shown", LAW_IN_DOUBT)
    (row,) = verdicts(model(life=[*failed, (0, 60, 0, 980)]), reliability=0.9, doubted=laws)
    assert (row["verdict"], row["basis"]) == ("met", "kaplan_meier")
    # Greenwood's V is 20 / (1000 × 980), and the bound is 0.98^exp(1.28155 √V / −ln 0.98).
    assert (row["estimate"], row["lower_bound"]) == pytest.approx((0.98, 0.97345), abs=1e-5)
    (row,) = verdicts(model(life=[*failed, (0, 40, 0, 978), (0, 60, 0, 2)]), reliability=0.9, doubted=laws)
    assert (row["verdict"], row["lower_bound"]) == ("not yet shown", pytest.approx(0.98 * 0.1**0.5))


def test_ages_that_nobody_watched_get_no_verdict_on_reliability():
    reliability, mtbf = verdicts(model(life=[(7, 70, 0, 10**4)]), reliability=0.9, mtbf=1000)
    assert (reliability["status"], reliability["verdict"], mtbf["verdict"]) == (UNWATCHED, None, "met")
    assert verdicts(model(life=[(6, 70, 0, 10**4)]), reliability=0.9)[0]["verdict"] == "met"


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
