"""The prior and the posterior of the failure rate."""

import math

import numpy as np
from matplotlib.axes import Axes

from pipeline.reports.charts.canvas import DASHED, DOTTED, MAIN, numbered, ticks
from pipeline.reports.view import View

_DEVIATIONS_SHOWN = 3.7


def prior_and_posterior(view: View, axes: Axes) -> None:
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
    rates = np.linspace(low, high, 161)[1:]
    for alpha, beta, label, style in laws:
        logs = alpha * math.log(beta) - math.lgamma(alpha) + (alpha - 1) * np.log(rates) - beta * rates
        axes.plot(rates, np.exp(logs), label=label, **style)
    axes.set_xticks(*numbered(view, ticks(low, high, 8)))
    axes.set(
        xlim=(low, high), ylim=(0, None), yticks=[], xlabel=view.rate_unit, ylabel=_("Probability density")
    )
