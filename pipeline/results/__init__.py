"""Turns each model's life data into the result tables: a module per method."""

from pipeline.results import (
    exponential,
    gamma_bayes,
    herd_johnson,
    kaplan_meier,
    kaplan_meier_summary,
    monthly_bound,
    weibull,
)
from pipeline.results.method import Method

__all__ = ["METHODS", "Method"]

METHODS: tuple[Method, ...] = tuple(
    Method(module.TABLE, module.compute)
    for module in (
        exponential,
        gamma_bayes,
        kaplan_meier,
        kaplan_meier_summary,
        herd_johnson,
        weibull,
        monthly_bound,
    )
)
