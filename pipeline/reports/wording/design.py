"""Put a model's design into words and figures."""

from pipeline.reports.data.facts import Row
from pipeline.reports.wording.language import Rounding
from pipeline.reports.wording.names import module_name
from pipeline.reports.wording.pieces import NOTHING
from pipeline.reports.wording.view import View

MILLION = 1e6


def per_million(view: View, rate: float | None, rounding: Rounding = "nearest") -> str:
    """Format a rate as failures per 10⁶ hours, as MIL-HDBK-217 counts them."""
    return NOTHING if rate is None else view.number(rate * MILLION, rounding)


def design_estimate(view: View) -> str:
    """Return the design estimate that the bound uses, with its source, or "" if there is none."""
    _, share = view.language.gettext, view.model["design_reliability"]
    if share is None:
        return ""
    if view.model["design_source"] == "predicted":
        return _("{share}, predicted", share=view.fitted_share(share))
    return _("{share}, configured", share=view.language.level(share))


def predicted_life(view: View) -> str:
    """Return the age for which the prediction is made."""
    is_rated = view.model["year"] and "rated_life" in view.key_ages
    return view.key_age("rated_life") if is_rated else view.language.duration(view.prediction["hours"])


def prediction_findings(view: View) -> list[str]:
    """Say what the design predicts, or that it gives no estimate and why."""
    _, row = view.language.gettext, view.prediction
    if row["status"] != "ok":
        return [_("The design files give no design estimate."), view.status(row)]
    return [
        _(
            "The design predicts that {share} of units fail within the rated life ({age}).",
            share=view.fitted_share(1 - row["design_reliability"]),
            age=predicted_life(view),
        )
    ]


def compared_name(view: View, row: Row) -> str:
    return module_name(view, row["module"]) if row["module"] else view.language.gettext("whole device")
