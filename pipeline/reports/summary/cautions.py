"""Say what a reader must know before trusting the figures of page 1."""

from pipeline.reports.summary.headline import best_method
from pipeline.reports.summary.key_figures import weibull_bound
from pipeline.reports.summary.lab_design import beside_field
from pipeline.reports.wording.design import design_estimate
from pipeline.reports.wording.view import View

FEW_FAILURES = 10


def cautions(view: View) -> list[str]:
    """Say where the data are too thin to be taken at their word, and what the lab and the design add."""
    _, language, failures = view.language.gettext, view.language, view.model["failures"]
    lines = []
    key = next(iter(view.key_ages), None)
    if key and 0 < view.model["oldest_age"] < view.key_ages[key]:
        age = view.key_age(key)
        lines.append(_("No unit has yet reached {age}, so figures for that age are a projection.", age=age))
    if 0 < failures < FEW_FAILURES:
        lines.append(
            language.ngettext(
                "With only {n} failure the estimates are rough: go by their limits.",
                "With only {n} failures the estimates are rough: go by their limits.",
                failures,
            )
        )
    if view.is_inspected:
        lines.append(
            _(
                "Failure ages are known only to within an interval, so the time in service, Kaplan–Meier, "
                "the lower bound on reliability and the verdict do not apply."
            )
        )
    if weibull_bound(view) is None:
        lines += bound_cautions(view)
    if failures and 2 * (early := view.facts.last("data_quality")["dead_on_arrival"]) > failures:
        lines.append(
            _(
                "Most failures ({early} of {failures}) were dead on arrival, "
                "and say little about later life.",
                early=language.count(early),
                failures=language.count(failures),
            )
        )
    return lines + beside_field(view)


def bound_cautions(view: View) -> list[str]:
    """Say when the bound may mislead. Under wear-out it can lie well above the data's own reliability."""
    _, latest = view.language.gettext, view.facts.last("monthly_bound")
    lines = []
    if latest.get("rests_on_design"):
        lines.append(
            _(
                "The lower bound still rests more on the design estimate ({design}) than on the data.",
                design=design_estimate(view),
            )
        )
    if view.constant_mark and latest.get("exponential_bound") is not None:
        row, method = best_method(view, "rated_life")
        lines.append(
            _("The data reject a constant rate, so do not rely on the bound marked ‡, which assumes one.")
        )
        if row is not view.exponential and not (figure := view.reliability(row, "rated_life")).marks:
            lines.append(
                _(
                    "Without that assumption, reliability over the rated life is {share} ({limits}; "
                    "{method}).",
                    share=figure.value,
                    limits=figure.limits,
                    method=method,
                )
            )
    return lines
