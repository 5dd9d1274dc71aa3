"""Draw the prior and posterior densities of the failure rate."""

import math

import numpy as np

from pipeline.reports.charts.axes import number_axis
from pipeline.reports.charts.plot import DASHED, DOTTED, MAIN, Axis, Chart, Plot
from pipeline.reports.wording.view import View

_DEVIATIONS_SHOWN = 3.7


def prior_and_posterior(view: View, height: float) -> Chart:
    _ = view.language.gettext
    own, family = (view.facts.last("gamma_bayes", variant=variant) for variant in ("exposure", "family"))
    candidates = (
        (own if own.get("rate") else family, "", _("Posterior"), MAIN),
        (own, "prior_", _("Prior: the month before"), DASHED),
        (family, "family_", _("Prior from the family"), DOTTED),
    )
    laws = [
        (row[f"{prefix}alpha"], row[f"{prefix}beta"] / view.rate_span, label, style)
        for row, prefix, label, style in candidates
        if row.get(f"{prefix}alpha") and row.get(f"{prefix}beta")
    ]
    # A family's prior can be many times wider than the posterior, which is the one that must be readable.
    framed = [
        (a / b, _DEVIATIONS_SHOWN * math.sqrt(a) / b) for a, b, _label, style in laws if style is not DOTTED
    ]
    low = max(min(mean - reach for mean, reach in framed), 0)
    high = max(mean + reach for mean, reach in framed)
    rates = np.linspace(low, high, 101)[1:]
    curves = [
        np.exp(alpha * math.log(beta) - math.lgamma(alpha) + (alpha - 1) * np.log(rates) - beta * rates)
        for alpha, beta, *_rest in laws
    ]
    density = Axis(0, 1.05 * float(np.max(curves)), {}, _("Probability density"))
    plot = Plot(number_axis(view, low, high, view.rate_unit, 8), density, height)
    for curve, (*_law, label, style) in zip(curves, laws, strict=True):
        plot.line(rates, curve, style, label)
    return plot.chart()
