"""Follow inbox/design to the result tables and the bound."""

from math import exp, log

import pytest

from pipeline.cli.check import check
from pipeline.cli.forget import forget
from pipeline.ingest.load.inbox import scan_inbox
from pipeline.results.design import design_comparison
from pipeline.results.design import estimates as designs
from pipeline.results.design.outcomes import design_mistakes
from pipeline.results.helpers import design_modules, design_verdict
from pipeline.stats.ndg import lower_bounds
from pipeline.store.archive import Archive

HEAD = "model,reference,module,rate\n"
PARTS = HEAD + "A,M1,pump,1.5\nA,R1-R5,board,0.1\n"
LIFE = "time,failed,count,mode\n20000,1,3,pump\n20000,0,97,\n"
HOURS = 5 * 8766
RELIABILITY = exp(-2e-6 * HOURS)


def statuses(case, *tables):
    case.build("staging.life_rows", *tables)
    return dict(case.rows("select model, status from staging.designs"))


def test_the_prediction_feeds_the_bound_unless_an_estimate_is_configured(case):
    case.put("life/A.csv", LIFE)
    case.put("design/parts.csv", PARTS + "B,M1,pump,1\n")
    for configuration, source, estimate in (
        ("", "predicted", RELIABILITY),
        ("defaults.design_reliability = 0.8", "configured", 0.8),
    ):
        case.configure(configuration)
        case.build("results.prediction", "results.monthly_bound", "results.data_quality")
        predicted = "select rate, design_reliability, design_source from results.prediction where model = 'A'"
        assert case.rows(predicted) == [(pytest.approx(2e-6), pytest.approx(RELIABILITY), source)]
        bound = lower_bounds(2e6, 3, HOURS, estimate, 0.9).ndg[0]
        assert case.value("select lower_bound from results.monthly_bound") == pytest.approx(bound)
    assert case.column("select model from results.models") == ["A"]
    assert case.column("select distinct model from results.sources order by 1") == ["A", "B"]
    assert case.column("select model from results.data_quality") == ["A", "B"]


def test_only_a_time_and_a_reliability_inside_0_and_1_make_an_estimate(case):
    case.put("design/parts.csv", HEAD + "days,M1,,2\ncycles,M1,,2\nweak,M1,,1e6\nstrong,M1,pump,0.001\n")
    case.put("design/strong.toml", 'diagram = { parallel = ["pump"], copies = 9 }')
    for model, unit in (("days", "days"), ("cycles", "cycles"), ("weak", "hours")):
        case.put(f"life/{model}.csv", f"time ({unit}),failed\n500,1\n900,0\n")
    case.configure("defaults.rated_life = 1000\nmodels.weak.rated_life = 1e5")
    extreme = dict.fromkeys(("weak", "strong"), designs.EXTREME)
    assert statuses(case) == {"days": "ok", "cycles": designs.NOT_TIME} | extreme
    estimates = "select model, design_reliability from clean.model_settings where design_source is not null"
    assert case.rows(estimates) == [("days", pytest.approx(exp(-2e-6 * 24_000)))]


def test_every_bad_row_is_told_and_withholds_only_its_models_estimate(case):
    case.put("design/a.csv", PARTS + "B,M1,,1\nB,M2,,lots\nB,M3,,\nC,R1-R3,,1\n")
    case.put("design/b.csv", HEAD + "C,r2,,1\n")
    assert statuses(case, "results.prediction", "clean.file_counts") == {
        "A": "ok",
        "B": designs.BAD_ROWS,
        "C": designs.BAD_ROWS,
    }
    rejected = case.rows("select file, line, reason from clean.rejected_rows")
    assert [row[:2] for row in rejected] == [("design/a.csv", 5), ("design/a.csv", 6), ("design/b.csv", 2)]
    assert "family: is empty" in rejected[1][2]
    assert "first in design/a.csv, line 7" in rejected[2][2]
    assert case.column("select model from results.prediction where rate is not null") == ["A"]


@pytest.mark.parametrize(
    ("name", "content", "a", "b"),
    [
        ("a.csv", "model,reference\nA,M1\n", designs.REFUSED_VERSION, "ok"),
        ("a.csv", PARTS + ",M2,,1\n", designs.NAMELESS_ROW, designs.NAMELESS_ROW),
        ("more.csv", "reference,rate\nM2,1\n", designs.REFUSED_FILE, designs.REFUSED_FILE),
        ("runs.csv", "gain,offset\n1,2\n", "ok", "ok"),
        ("x.toml", 'model = "A"\ndiagram.series = ["pmup"]', designs.BROKEN_SYSTEM, "ok"),
        ("x.toml", 'model = "A"\nconditions.celsius = "hot"', designs.BROKEN_SYSTEM, "ok"),
        ("A.toml", 'model = "B', designs.NAMELESS_SYSTEM, designs.NAMELESS_SYSTEM),
        ("a.csv", HEAD, designs.REFUSED_VERSION, "ok"),
        ("AA.toml", 'diagram.series = ["pump"]', designs.STRAY_SYSTEM, designs.STRAY_SYSTEM),
        ("A.toml", "cost.target = 2", "ok", "ok"),
    ],
)
def test_a_doubtful_file_withholds_the_estimates_that_it_may_concern(case, name, content, a, b):
    case.put("design/a.csv", PARTS)
    case.put("design/b.csv", HEAD + "B,M1,,1\n")
    scan_inbox(case.home.inbox, Archive(case.home.archive))
    case.put(f"design/{name}", content)
    assert statuses(case).items() >= {"A": a, "B": b}.items()
    assert bool(case.rows("from clean.design_mistakes")) == name.endswith(".toml")


def test_a_design_file_is_a_snapshot(case):
    def rate():
        assert statuses(case) == {"A": "ok"}
        return round(case.value(f"select -ln(design_reliability) / {HOURS} * 1e6 from staging.designs"), 9)

    case.put("design/a.csv", PARTS + "typo,M1,,bad\n")
    statuses(case)
    file = case.put("design/a.csv", PARTS)
    assert rate() == 2
    file = file.rename(file.with_name("b.csv"))
    assert rate() == 2
    case.put("design/b.csv", HEAD + "A,M1,,7\n")
    assert rate() == 7
    file.unlink()
    assert rate() == 7
    forget(case.home, "b.csv", undo=False)
    assert rate() == 2
    assert case.build("clean.file_counts").rows("select used, duplicate from clean.file_counts") == [
        (0, 3),
        (2, 0),
    ]


def test_studies(case):
    case.put("design/a.csv", PARTS)
    case.put("design/runs.csv", "gain\n" + "".join(f"{gain}\n" for gain in range(1, 11)))
    model = """
        conditions.celsius = 40
        diagram = { parallel = ["pump"], copies = 2 }
        region = { rate_limit = 3, steps = 2 }
        tolerances = { file = "runs.csv", outputs.gain = { upper = 9 } }
        stress_strength.hose = { stress = { mean = 40, sd = 3 }, strength = { mean = 50, sd = 4 } }
        cascade = { periods = 2, period_hours = 1000, subsystems.pump = {} }
        maintenance = { runs = 100, operations = { a = { hours = 1 }, b = { hours = 2, after = ["a"] } } }
        cost = { target = 0.999, success = 0.95, exponent = 0.5 }
    """
    case.put("design/A.toml", model)
    case.build("results.design_figures", "results.design_parts", "clean.file_counts")
    last = "select last(value order by position) from results.design_figures where [study, figure] = ?"
    for study, figure, expected in (
        ("diagram", "curve", (1 - (1 - exp(-3e-6 * HOURS)) ** 2) * exp(-1e-6 * HOURS)),
        ("region", "rate", 2e-6),
        ("tolerances", "within_limits", 0.9),
        ("stress_strength", "failure_probability", 0.02275),
        ("cascade", "success", exp(-0.003)),
        ("maintenance", "mean", 3),
        ("cost", "reliability", (1 - 0.001 ** (1 / 5)) / 0.95),
    ):
        assert case.value(last, [study, figure]) == pytest.approx(expected, rel=1e-4)
    assert case.rows("select reference, round(share, 9) from results.design_parts") == [
        ("M1", 0.75),
        ("R1-R5", 0.25),
    ]

    case.put("design/A.toml", model.replace("subsystems.pump", "subsystems.pmup"))
    case.put("design/runs.csv", "gain\n" + "1\n" * 10 + "failed\n")
    case.build("results.design_figures", "results.prediction", "clean.file_counts")
    assert case.value("select status from results.prediction") == "ok"
    assert case.column("select study from results.design_figures where status <> 'ok'") == [
        "tolerances",
        "cascade",
    ]
    assert design_mistakes(case.db)[0][1].startswith("design/A.toml: cascade.subsystems.pmup: ")


def test_the_field_against_the_design(case):
    """10⁷ hours each. 30 failures have the Poisson limits 20.24 and 42.83."""
    modules = "A,M1,Помпа,1\nA,U1,BOARD,0.1\nA,V1,valve,2\n"
    case.put("design/a.csv", HEAD + modules + "B,M1,pump,2\nC,M1,pump,1\nD,M1,pump,1\n")
    case.put("design/B.toml", 'diagram = { parallel = ["pump"], copies = 2 }')
    for model in "AB":
        case.put(f"life/{model}.csv", "time,failed,count,mode\n4000,1,30,pump\n10000,0,988,\n")
    case.put("service/log.csv", "model,received,in_service,status\nC,2021-01-01,2020-01-01,repair\n")
    case.build("results.design_comparison")
    assert case.rows("select model, module, coalesce(verdict, status) from results.design_comparison") == [
        ("A", None, "consistent"),
        ("A", "valve", "better"),
        ("A", "Помпа", "worse"),
        ("A", "BOARD", "consistent"),
        ("B", None, "unclear"),
        ("B", "pump", "consistent"),
        ("C", None, design_comparison.SERVICE_LOG),
        ("C", "pump", design_modules.NO_MODULES),
        ("D", None, design_comparison.NO_FIELD),
        ("D", "pump", design_comparison.NO_FIELD),
    ]
    rows = case.rows(
        "select predicted_rate, observed_rate_lower, observed_rate_upper from results.design_comparison"
    )
    assert rows[2] == pytest.approx((1e-6, 20.24e-7, 42.83e-7), rel=1e-3)
    early, late = (-log(1 - (1 - exp(-2e-6 * age)) ** 2) for age in (4000, 10_000))
    assert rows[4][0] == pytest.approx((30 * early + 988 * late) / 1e7)


def test_wear_out_is_judged_over_the_rated_life_or_not_at_all(case):
    """Shape 2, and 1% failed by 20,000 hours: 0.5 per 10⁶ hours so far, and 1.1 over the rated life."""
    ages = [20_000 * ((i + 0.5) / 400) ** 0.5 for i in range(400)]
    for model, speed in (("A", 1), ("Young", 4)):
        rows = "".join(f"{age / speed},1,1,board\n" for age in ages)
        case.put(f"life/{model}.csv", f"time,failed,count,mode\n{rows}{20_000 / speed},0,39600,\n")
    valves = 'blocks.valves = { parallel = ["valve"], copies = 2 }'
    case.put("design/a.csv", HEAD + "A,U1,board,0.7\nA,V1,valve,0.6\nYoung,U1,board,3\n")
    case.put("design/A.toml", f'[diagram]\nseries = ["board", "valves"]\n{valves}')
    case.build("results.design_comparison")
    assert case.rows("select module, coalesce(verdict, status) from results.design_comparison") == [
        (None, "unclear"),
        ("valve", design_modules.REDUNDANT),
        ("board", "worse"),
        (None, design_verdict.WEARING),
        ("board", design_verdict.WEARING),
    ]
    rate = -log(0.99) * HOURS / 20_000**2
    board = "select life_rate, ratio from results.design_comparison where verdict = 'worse'"
    assert case.rows(board) == [pytest.approx((rate, rate / 0.7e-6), rel=0.01)]


def test_the_tested_rate_is_the_labs_law_in_use(case):
    case.put("design/a.csv", PARTS)
    tests = "".join(f"{c},{days * factor},1\n" for c, factor in ((60, 9), (90, 1)) for days in (10, 20, 35))
    case.put("life/A.csv", "celsius,time (days),failed\n" + tests)
    case.configure("defaults.use_celsius = 25")
    case.build("results.design_comparison")
    ((shape, days),) = case.rows("select shape, use_scale from results.acceleration where method = 'ml'")
    tested = case.value("select tested_rate from results.design_comparison where module is null")
    assert tested == pytest.approx((HOURS / 24 / days) ** shape / HOURS)


def test_check_and_run_tell_a_mistake(case, capsys):
    parts = case.put("design/a.csv", PARTS)
    assert check(case.home, parts, None, None) == 0
    assert "A: the predicted reliability over 43,830 hours is 0.916072" in capsys.readouterr().out
    system = case.put("design/A.toml", 'diagram.series = ["pmup"]')
    told = 'design/A.toml: diagram.series: "pmup" is no block or module. Did you mean "pump"?'
    assert check(case.home, system, None, None) == 3
    assert told in capsys.readouterr().out
    assert told in " ".join(case.fieldlife("run", "--no-reports", "--no-email", expect=3).split())
