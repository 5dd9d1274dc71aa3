"""Choose the key figures of a model that has field records or life data."""

from collections.abc import Callable

from pipeline.common.figures import LEAST_TELLING, WIDEST_FINDING
from pipeline.common.remarks import Remark
from pipeline.results.helpers.method import Rows
from pipeline.results.summary.sources import Candidate, Sources
from pipeline.stats.estimate import OK
from pipeline.stats.evidence import TOO_YOUNG, UNCOUNTED, UNWATCHED

AGE_UNKNOWN = Remark("key_age_unknown", "this span of age is not known in the model's unit")
NO_METHOD = Remark("no_method", "no method gives this figure")
LIMIT_ALONE = Remark("limit_alone", "no failure was counted, so there is only a limit")
TOO_EARLY = Remark("too_early", "no failure was counted, and the time in service is too short to tell")
ROUGH = Remark("rough_forecast", "the failures are too few for more than a range")

RELIABILITIES = {
    "warranty_reliability": ("warranty_reliability", "warranty_age"),
    "rated_reliability": ("rated_life_reliability", "rated_life"),
}
"""Each figure's column in the other tables, and the setting that gives its age."""

_PLACES = 3
_AT_CONSTANT_RATE = ("constant_rate", "ndg", "exponential_bound")
_FORECASTS = {
    "forecast": ("expected", "lower", "upper"),
    "warranty_forecast": ("warranty_expected", "warranty_lower", "warranty_upper"),
    "forecast_cost": ("cost", "cost_lower", "cost_upper"),
    "warranty_forecast_cost": ("warranty_cost", "warranty_cost_lower", "warranty_cost_upper"),
    "rise_forecast": ("rise_expected", "rise_lower", "rise_upper"),
    "rise_warranty_forecast": ("rise_warranty_expected", "rise_warranty_lower", "rise_warranty_upper"),
}


def read(row: Rows, column: str) -> Rows:
    """Return a column and its limits, as `value`, `lower` and `upper`."""
    return {"value": row.get(column)} | {side: row.get(f"{column}_{side}") for side in ("lower", "upper")}


def field_figures(found: Sources) -> dict[str, Rows]:
    figures = {name: _reliability(found, *place) for name, place in RELIABILITIES.items()}
    known = [row for row in figures.values() if row["status"] != AGE_UNKNOWN]
    leading = [row for row in known if row["status"] not in (UNWATCHED, TOO_YOUNG)][:1] or known[:1]
    for row in leading:
        row["is_finding"] = _is_finding(row)
    others = {
        "annual_failure_rate": _annual_failure_rate(found),
        "rated_life_bound": _bound(found),
        "b10_life": _b10(found),
        "mtbf_bound": _mtbf_bound(found),
    }
    # Lives stand in for figures that don't exist, but not for those that are withheld.
    offered = [row for row in (*leading, *others.values()) if row["status"] not in (AGE_UNKNOWN, NO_METHOD)]
    shown = [row for row in offered[:_PLACES] if row["status"] in (OK, LIMIT_ALONE, TOO_EARLY)]
    for place, row in enumerate(shown, 1):
        row["place"] = place
    if others["rated_life_bound"].get("method") == "ndg" and found["bound"]["rests_on_design"]:
        alone = found.candidates[-1]
        others["data_bound"] = _figure(found, alone, "rated_life_bound", found["settings"]["rated_life"])
    return figures | others | _counts(found) | _forecasts(found)


def _first(found: Sources, column: str, is_apt: Callable[[Candidate], bool] = bool) -> Candidate | None:
    having = (each for each in found.candidates if each.row.get(column) is not None)
    return next(filter(is_apt, having), None)


def _figure(found: Sources, chosen: Candidate | None, column: str, span: float | None = None) -> Rows:
    """Return a candidate's figure, or why it is withheld. `span` is its age, if it runs from new."""
    evidence, row = found.evidence, chosen.row if chosen else {}
    objection = evidence.objection(span) if span else UNCOUNTED if evidence.could_be_overturned else None
    if chosen is None:
        return {"status": objection if span and objection in (UNWATCHED, UNCOUNTED) else NO_METHOD}
    origin = {"method": chosen.method, "source": chosen.source}
    if objection:
        age_needed = evidence.age_needed(span) if span and objection == TOO_YOUNG else None
        return origin | {"status": objection, "age_needed": age_needed}
    return {
        **origin,
        **read(row, column),
        "status": OK,
        "is_corrected": bool(found["corrected"]),
        "previous_value": chosen.previous.get(column),
        "is_rate_rejected": found.is_rate_rejected and chosen.method in _AT_CONSTANT_RATE,
    }


def _without_failures(found: Sources, figure: Rows, side: str, reliability: Callable[[float], float]) -> Rows:
    """Keep only the side that says something if nothing has failed: nobody should act on 100%."""
    if found.evidence.failures or figure["status"] != OK:
        return figure
    rest = figure | dict.fromkeys(("value", "lower", "upper", "previous_value"))
    if reliability(figure[side]) < LEAST_TELLING:
        return rest | {"status": TOO_EARLY}
    return figure if side == "value" else rest | {"status": LIMIT_ALONE, side: figure[side]}


def _reliability(found: Sources, column: str, setting: str) -> Rows:
    def is_apt(candidate: Candidate) -> bool:
        value, lower, upper = read(candidate.row, column).values()
        # The curve is still at 1 before the first failure, which says too little to be the headline.
        is_flat = candidate.method == "kaplan_meier" and value == 1
        has_limits = lower is not None and upper is not None and lower < upper
        return candidate.method == "constant_rate" or (has_limits and not is_flat)

    if (age := found["settings"][setting]) is None:
        return {"status": AGE_UNKNOWN}
    return _without_failures(
        found, _figure(found, _first(found, column, is_apt), column, age), "lower", float
    )


def _is_finding(row: Rows) -> bool:
    if row["status"] == OK:
        return bool(row["upper"] - row["lower"] <= WIDEST_FINDING)
    return row["status"] in (LIMIT_ALONE, TOO_EARLY)


def _annual_failure_rate(found: Sources) -> Rows:
    """Return the rate at the ages that were watched, which needs no unit watched from new."""
    figure = _figure(found, _first(found, "annual_failure_rate"), "annual_failure_rate")
    if figure["status"] == OK:
        figure["is_extrapolated"] = found.evidence.age_needed(found["settings"]["year"]) is not None
    return _without_failures(found, figure, "upper", lambda share: 1 - share)


def _bound(found: Sources) -> Rows:
    if (age := found["settings"]["rated_life"]) is None:
        return {"status": AGE_UNKNOWN}
    # Inspection data have no bound on page 1, as they have no verdict.
    if found["bound"].get("exponential_bound") is None:
        return {"status": NO_METHOD}
    chosen = _first(found, "rated_life_bound", lambda candidate: not candidate.row.get("is_in_doubt"))
    return _without_failures(found, _figure(found, chosen, "rated_life_bound", age), "value", float)


def _b10(found: Sources) -> Rows:
    chosen = _first(found, "b10", lambda candidate: candidate.method != "kaplan_meier")
    return _figure(found, chosen, "b10", chosen.row["b10"] if chosen else None)


def _mtbf_bound(found: Sources) -> Rows:
    return _figure(found, _first(found, "mtbf_bound"), "mtbf_bound")


def _counts(found: Sources) -> dict[str, Rows]:
    model, last = found["models"], found["previous"]
    return {
        name: {"value": model[name], "previous_value": last.get(name), "status": OK}
        | {"method": "count", "source": "results.models"}
        for name in ("units", "failures", "exposure", "oldest_age")
        if model[name] is not None
    }


def _forecasts(found: Sources) -> dict[str, Rows]:
    row, figures = found["forecast"], {}
    for name, columns in _FORECASTS.items():
        value, lower, upper = map(row.get, columns)
        if upper is None:
            continue
        figure = {"status": UNCOUNTED, "method": row["basis"], "source": "results.forecast_totals"}
        if not found.evidence.could_be_overturned:
            figure |= {"lower": lower, "upper": upper, "is_extrapolated": row["is_extrapolated"]}
            figure["is_corrected"] = bool(found["corrected"])
            figure |= {"status": ROUGH} if row["is_rough"] else {"status": OK, "value": value}
        figures[name] = figure
    return figures
