"""Gather each model's rows of the other result tables, and list the methods that may speak for it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pipeline.results.helpers.evidence import EVIDENCE
from pipeline.results.helpers.inputs import ByModel, Shared
from pipeline.results.helpers.method import Rows
from pipeline.stats.estimate import OK
from pipeline.stats.evidence import Evidence

_SELECTS = {
    "settings": """
        select model, "year", rated_life, warranty_age, uncounted_repairs, rejected_rows
        from results.data_quality join clean.model_settings using (model)
    """,
    "models": "select * from results.models",
    "evidence": EVIDENCE,
    "corrected": """
        select *, model in (
            select model from results.record_flaws where kind in ('after_warranty', 'design_change')
        ) as needs_law
        from results.corrected where status = 'ok'
    """,
    "kaplan_meier": "select * from results.kaplan_meier_summary",
    "product": "select * from results.module_product",
    "weibull": "select * from results.weibull where method = 'ml'",
    "weibull_law": "select model, is_in_doubt from results.laws where law = 'weibull'",
    "exponential": "select * from results.exponential",
    "bound": "select * from results.monthly_bound qualify month = max(month) over (partition by model)",
    "previous": "select * from results.previous_month semi join results.models using (model, population)",
    "previous_bound": """
        select model, lower_bound, exponential_bound, corrected_lower_bound, corrected_exponential_bound
        from results.monthly_bound
        join results.previous_month using (model)
        join results.models using (model)
        where month = date_trunc('month', as_of) and previous_month.population = models.population
    """,
    "forecast": "select * from results.forecast_totals",
    "lab": "select * from results.acceleration where method = 'ml'",
    "only_test": "select * from results.lab_tests qualify count(*) over (partition by model) = 1",
    "prediction": "select * from results.prediction",
}


class Candidate(NamedTuple):
    """A method's row, which may give any of the key figures under their usual column names."""

    method: str
    source: str
    row: Rows
    previous: Mapping[str, float | None] = {}
    """Last month's values, by the same column names."""


@dataclass(frozen=True)
class Sources:
    """One model's row of each SELECT, which is empty where it has none."""

    rows: Mapping[str, Rows]

    def __getitem__(self, name: str) -> Rows:
        return self.rows[name]

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(**self["evidence"])

    @property
    def is_rate_rejected(self) -> bool:
        return bool((self["corrected"] or self["exponential"]).get("constant_rate_rejected"))

    @cached_property
    def candidates(self) -> list[Candidate]:
        """Return the methods that have a result, in order of preference: the first with a figure gives it."""
        # A figure as recorded never stands in for a corrected one.
        listed, prefix = (self._corrected(), "corrected_") if self["corrected"] else (self._recorded(), "")
        for method, column in (("ndg", "lower_bound"), ("exponential_bound", "exponential_bound")):
            row = {"status": OK, "rated_life_bound": self["bound"].get(prefix + column)}
            previous = {"rated_life_bound": self["previous_bound"].get(prefix + column)}
            listed.append(Candidate(method, "results.monthly_bound", row, previous))
        return [candidate for candidate in listed if candidate.row.get("status") == OK]

    def _corrected(self) -> list[Candidate]:
        row = self["corrected"]
        previous = {name: row[f"previous_{name}"] for name in ("warranty_reliability", "annual_failure_rate")}
        law = row | {"annual_failure_rate": None} if row["shape"] else {}
        # The monthly bounds know nothing of generations, nor of the error in the share that is reported.
        if not (self.is_rate_rejected or row["needs_law"]):
            law["rated_life_bound"] = None
        return [
            Candidate("corrected", "results.corrected", law, previous),
            Candidate("constant_rate", "results.corrected", row | {"rated_life_bound": None}, previous),
        ]

    def _recorded(self) -> list[Candidate]:
        last, weibull = self["previous"], self["weibull"] | self["weibull_law"]
        if not self.is_rate_rejected or self["product"].get("status") == OK:
            weibull["rated_life_bound"] = None

        def earlier(method: str) -> Rows:
            return {"warranty_reliability": last.get(f"{method}_warranty_reliability")}

        rate = {"annual_failure_rate": last.get("annual_failure_rate")}
        return [
            Candidate(
                "kaplan_meier", "results.kaplan_meier_summary", self["kaplan_meier"], earlier("kaplan_meier")
            ),
            Candidate("modules", "results.module_product", self["product"]),
            Candidate("weibull", "results.weibull", weibull, earlier("weibull")),
            Candidate("constant_rate", "results.exponential", self["exponential"], rate),
        ]


def _sources(**tables: ByModel) -> dict[str, Sources]:
    return {
        model: Sources({name: next(rows[model].iter_rows(named=True), {}) for name, rows in tables.items()})
        for model in sorted(tables["settings"])
    }


SOURCES = Shared(_sources, **_SELECTS)
