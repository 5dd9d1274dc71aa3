from dataclasses import asdict

from pipeline.results.helpers.method import Rows, method, stacked
from pipeline.results.helpers.model import Model
from pipeline.stats.estimate import OK, NoEstimate
from pipeline.stats.laws.pattern import FEW_FAILURES, LEAST_FAILURES
from pipeline.stats.laws.rivals import aic, fit_rivals, outside_share
from pipeline.store.tables import STATUS, count, flag, number, probability, text

_AS_GOOD = 2
_RULED_OUT = 10
MOST_OUTSIDE = 0.1


@method(
    "results.laws",
    "One row per model and law: how well it fits. A model with no comparison has one row, with no law.",
    text("law", "`exponential`, `weibull`, `lognormal`, or `limited_weibull`: only a fraction can fail."),
    STATUS,
    number("shape", "The Weibull shape; 1 for `exponential`, and NULL for `lognormal`."),
    number("scale", "The age by which 63.2% of the units that can fail have failed."),
    probability("fraction", "The share of units that can fail; 1 unless the law is `limited_weibull`."),
    number("mu", "`lognormal` only: the mean of the logarithm of life."),
    number("sigma", "`lognormal` only: its standard deviation."),
    count("parameters", "How many parameters were fitted."),
    number("loglik", "The greatest log-likelihood."),
    number("aic", "2 × `parameters` − 2 × `loglik`; less is better."),
    number("aic_excess", "`aic` less the least of the model's laws."),
    flag("is_preferred", f"Of the laws with an excess up to {_AS_GOOD}, it has the fewest parameters."),
    probability(
        "outside_share",
        "The share of failures at whose age the law is outside the Kaplan–Meier limits; NULL if no unit "
        "was watched from new.",
    ),
    flag("is_in_doubt", f"The excess is over {_RULED_OUT}, or `outside_share` over {MOST_OUTSIDE}."),
    group="estimates",
)
def compute(model: Model) -> Rows:
    if model.life.failures < LEAST_FAILURES:
        return {"status": FEW_FAILURES.status}
    if isinstance(weibull := model.weibull_fit, NoEstimate):
        return {"status": weibull.status}
    laws, curve = fit_rivals(model.life, weibull), model.kaplan_meier
    fitted = {name: law for name, law in laws.items() if not isinstance(law, NoEstimate)}
    least = min(map(aic, fitted.values()))
    excess = {name: aic(law) - least for name, law in fitted.items()}
    close = [name for name in fitted if excess[name] <= _AS_GOOD]
    preferred = min(close, key=lambda name: (fitted[name].parameters, excess[name]))
    rows: list[Rows] = []
    for name, law in laws.items():
        if isinstance(law, NoEstimate):
            rows.append({"law": name, "status": law.status})
            continue
        outside = None if isinstance(curve, NoEstimate) else outside_share(law, curve)
        rows.append(
            asdict(law)
            | {"law": name, "status": OK, "parameters": law.parameters, "aic": aic(law)}
            | {"aic_excess": excess[name], "is_preferred": name == preferred, "outside_share": outside}
            | {"is_in_doubt": excess[name] > _RULED_OUT or (outside or 0) > MOST_OUTSIDE}
        )
    return stacked(rows)
