"""results.design_comparison."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from scipy.special import gammaincinv

from pipeline.results.columns import NOTE, limited, note, with_limits
from pipeline.results.design import DESIGN_INPUTS, PER_HOUR, Design, designs_of
from pipeline.results.method import NO_ROWS, Rows, stacked, tabulate
from pipeline.results.model import ByModel, Model
from pipeline.results.module_failures import FAILURES, OTHER, by_module
from pipeline.results.modules import NO_MODULES
from pipeline.spelling import model_key
from pipeline.stats.estimate import OK, Floats, Limits, NoEstimate
from pipeline.stats.weibull.fit import SHAPE_UNBOUNDED, WeibullFit, fit_likelihood
from pipeline.stats.weibull.law import is_extrapolated
from pipeline.stats.weibull.limits import LikelihoodRegion
from pipeline.tables import MODEL, Table, count, number, text
from pipeline.units import HOURS_A_YEAR

NO_FIELD = "there are no field records to compare with"
NO_EXPOSURE = "the field records give no failure rate per hour"
SERVICE_LOG = "a service log leaves out the units that never came in, so its rate can't judge the design"
FIXED_BLOCK = "a block has a fixed reliability, so the design gives no rate to compare"
NOT_LISTED = "the design has no such module"
NOT_NAMED = "the field records never name this module; add its keywords under [modules]"
HIDDEN = "The field agrees with the design only if its repairs include failures that redundancy hides."
UNNAMED = (
    "The field agrees with the design only if these failures include those of modules that it never names."
)
WEARING = "under wear-out the mean rate so far can't clear the design, and no sound law covers the rated life"
REDUNDANT = "redundancy can hide its failures, so the few on record say nothing of its rate"
UNMATCHED = "few failures name it, but those that match no module of the design may be its own"

# Fewer than this can all fall at the greatest age by chance.
_FEWEST_TO_RISE = 3

TABLE = Table(
    "results.design_comparison",
    "One row per model with a prediction, and one per module of its design or its field failures: predicted, "
    "tested and observed failures per hour.",
    (
        MODEL,
        text("module", "The module, as the design names it; NULL for the whole device."),
        text("field_module", "Its name in `results.modules`."),
        number(
            "predicted_rate",
            "The device: by the diagram, as the mean over the ages that `basis` names; without a verdict, "
            "over those seen in the field, or else the rated life. A module: of all its units.",
        ),
        number("predicted_most", "The most that the design allows the field to record under this name."),
        *with_limits(
            number, "tested_rate", "The device in use, by accelerated tests: its mean over the rated life."
        ),
        number("tested_field_rate", "The same as the mean over the ages seen in the field."),
        text("tested_note", "The note of `results.acceleration`, which says how far to trust them."),
        *with_limits(number, "observed_rate", "First failures over the exposure of all units."),
        count("failures", "Those failures."),
        *with_limits(number, "life_rate", "Under wear-out: its Weibull law's mean over the rated life."),
        text("basis", "What is judged: `so_far` (`observed_rate`) or `rated_life` (`life_rate`)."),
        number("ratio", "That rate over `predicted_rate`; NULL without a verdict."),
        text(
            "verdict",
            "Of that rate. `worse` if the lower limit is above `predicted_most`; `unclear` if it is only "
            "above `predicted_rate`; `better` if the upper limit is "
            "below what the design must give, even with all unmatched failures; else `consistent`.",
        ),
        text("status", "`ok`, or why there is no verdict."),
        NOTE,
    ),
)
INPUTS = DESIGN_INPUTS | {
    "observed": "select model, rate, rate_lower, rate_upper from results.exponential where status = 'ok'",
    "failures": "select model, module, failures from results.modules where module is not null order by rank",
    "causes": f"from ({FAILURES}) where model in (select model from staging.designs)",
    "doubts": "select model, law from results.laws where law = 'weibull' and is_in_doubt",
    "tested": """
        select model, shape, use_scale, note as tested_note, rated_life_reliability as middle,
               rated_life_reliability_lower as lower, rated_life_reliability_upper as upper,
               to_life_unit / "year" as years_a_unit
        from results.acceleration join clean.model_settings using (model)
        where method = 'ml' and use_scale is not null and years_a_unit is not null
            and shapes_differ is not true and law_rejected is not true
    """,
    "keywords": """
        select model, keyword, module from staging.designs, clean.module_keywords
        order by is_configured, module
    """,
}

Hazard = Callable[[Floats], Floats]
"""The cumulative hazard, from ages in hours."""


@dataclass(frozen=True)
class _Field:
    model: Model
    hours_a_unit: float
    rate: float
    limits: Limits
    causes: pl.DataFrame
    is_weibull_in_doubt: bool

    def law_of(self, modules: Sequence[str]) -> WeibullFit | NoEstimate | None:
        """With other modules' failures as suspensions; None if these have none."""
        own = self.causes.filter(pl.col("module").is_in(modules)).with_columns(module=pl.lit(OTHER))
        return (
            None if own.is_empty() else fit_likelihood(self.model.likelihood.of_cause(*by_module(own)[OTHER]))
        )

    def rises(self, law: WeibullFit | NoEstimate | None, failures: int) -> bool:
        """Whether the rate is shown to rise with age."""
        if not isinstance(law, WeibullFit):
            return law == SHAPE_UNBOUNDED and failures >= _FEWEST_TO_RISE
        return (LikelihoodRegion(law, self.model.interval_level).shape_limits().lower or 0) > 1

    @cached_property
    def wears_out(self) -> bool:
        return self.rises(self.model.weibull_fit, self.model.life.failures)

    def life_rate(self, law: WeibullFit | NoEstimate | None, hours: float) -> tuple[float, Limits] | None:
        """The mean over so many hours from new; None unless the law can be trusted that far."""
        age = hours / self.hours_a_unit
        if (
            not isinstance(law, WeibullFit)
            or self.is_weibull_in_doubt
            or is_extrapolated(age, self.model.life)
        ):
            return None
        limits = LikelihoodRegion(law, self.model.interval_level).reliability_limits(age)
        if not (limits.lower and limits.upper):
            return None
        rate, lower, upper = (
            -math.log(r) / hours for r in (law.reliability(age), limits.upper, limits.lower)
        )
        return rate, Limits(lower, upper)

    def mean_rate(self, hazard: Hazard) -> float:
        """The failures that a law expects of these units, over their exposure."""
        entry, age = (self.model.life_table[name].to_numpy() * self.hours_a_unit for name in ("entry", "age"))
        units = self.model.life_table["units"].to_numpy()
        return float(units @ (hazard(age) - hazard(entry)) / (units @ (age - entry)))

    def count_limits(self, failures: int) -> Limits:
        """Exact Poisson limits on the rate."""
        tail, hours = (1 - self.model.interval_level) / 2, self.model.life.exposure * self.hours_a_unit
        lower = float(gammaincinv(failures, tail)) if failures else 0.0
        return Limits(lower / hours, float(gammaincinv(failures + 1, 1 - tail)) / hours)


def compute(models: Sequence[Model], designs: ByModel, parts: ByModel, **inputs: ByModel) -> pl.DataFrame:
    by_name = {model.name: model for model in models}

    def rows(design: Design) -> Rows:
        if not design.estimate.reliability:
            return NO_ROWS
        model, own = by_name.get(design.name), {name: found[design.name] for name, found in inputs.items()}
        field = _field(model, own["observed"], own["causes"], not own["doubts"].is_empty())
        status = NO_FIELD if not model else NO_EXPOSURE if not field else OK
        status = SERVICE_LOG if model and model.population == "service_log" else status
        device = _device(design, field, status) | _tested(design, field, own["tested"])
        return stacked([device, *_modules(design, field, status, own["failures"], own["keywords"])])

    return tabulate(TABLE, designs_of(designs, parts), rows)


def _field(
    model: Model | None, observed: pl.DataFrame, causes: pl.DataFrame, in_doubt: bool
) -> _Field | None:
    if not model or not model.year or observed.is_empty():
        return None
    hours = HOURS_A_YEAR / model.year
    rate, lower, upper = (value and value / hours for value in observed.row(0))
    return None if rate is None else _Field(model, hours, rate, Limits(lower, upper), causes, in_doubt)


def _device(design: Design, field: _Field | None, status: str) -> Rows:
    device = design.estimate.reliability
    assert device

    def hazard(hours: Floats) -> Floats:
        return -np.log(np.clip(device.curve(hours), 1e-300, 1))

    row: Rows = {}
    if field:
        row = {"failures": field.model.life.failures, **limited("observed_rate", field.rate, field.limits)}
    if any(block.kind == "reliability" for block in device.blocks):
        return row | {"status": FIXED_BLOCK}
    life = (
        field.life_rate(field.model.weibull_fit, design.hours)
        if field and status == OK and field.wears_out
        else None
    )
    predicted = device.blocks[0].rate
    if predicted is None:
        over_life = float(hazard(np.array([design.hours]))[0]) / design.hours
        predicted = field.mean_rate(hazard) if field and not life else over_life
    most = max(predicted, sum(rate for rate, _ in _units(design).values()))
    row |= {"predicted_rate": predicted, "predicted_most": most, "status": status}
    if field and status == OK:
        allowed = predicted, predicted, most
        if life:
            return row | _verdict(*life, allowed, HIDDEN) | _over_life(*life)
        so_far = _verdict(field.rate, field.limits, allowed, HIDDEN)
        row |= {"status": WEARING} if field.wears_out and _clears(so_far) else so_far
    return row


def _tested(design: Design, field: _Field | None, tested: pl.DataFrame) -> Rows:
    if tested.is_empty():
        return {}
    test = tested.row(0, named=True)
    rate, upper, lower = (
        -math.log(test[name]) / design.hours if test[name] else None for name in ("middle", "lower", "upper")
    )
    scale = test["use_scale"] * test["years_a_unit"] * HOURS_A_YEAR
    at_field_ages = field and field.mean_rate(lambda hours: (hours / scale) ** test["shape"])
    return limited("tested_rate", rate, Limits(lower, upper)) | {
        "tested_field_rate": at_field_ages,
        "tested_note": test["tested_note"],
    }


def _units(design: Design) -> dict[str, tuple[float, float]]:
    """By module or block with a rate: that of all its units, and of those whose failure fails the device."""
    prediction, device = design.estimate.prediction, design.estimate.reliability
    assert device
    rates = {
        name: (rate * PER_HOUR, 0.0) for name, rate in (prediction.modules if prediction else {}).items()
    }
    for block in device.blocks:
        if block.kind in ("module", "rate") and block.rate is not None:
            rates[block.name] = block.rate * block.units, block.rate * block.units * block.is_vital
    return rates


def _modules(
    design: Design, field: _Field | None, status: str, failures: pl.DataFrame, keywords: pl.DataFrame
) -> list[Rows]:
    meanings = {model_key(keyword): module for keyword, module in keywords.iter_rows()}

    def identity(name: str) -> str:
        return model_key(meanings.get(model_key(name), name))

    field_names = {identity(name): name for name in (*meanings.values(), *failures["module"].reverse())}
    counts: Counter[str] = Counter()
    for name, own in failures.iter_rows():
        counts[identity(name)] += own
    units, listed = _units(design), defaultdict(list)
    for name in sorted(units, key=lambda name: -units[name][0]):
        listed[identity(name)].append(name)
    nameable = field_names.keys() - {identity(OTHER)}
    # Failures and modules that can't be matched may belong to any that can, so they widen the verdict.
    unexplained = sum(own for key, own in counts.items() if key not in listed or key not in nameable)
    unnamed = sum(units[name][0] for key, names in listed.items() if key not in nameable for name in names)
    if field and field.model.has_intervals:
        field, status = None, NO_EXPOSURE
    elif field and counts.keys() == {identity(OTHER)}:
        field, status = None, NO_MODULES

    rows = []
    for key in dict.fromkeys([*listed, *(counts if field else ())]):
        names, row = listed.get(key, []), dict[str, object](status=status)
        rate, vital = (sum(units[name][side] for name in names) for side in (0, 1))
        if names:
            row |= {"module": ", ".join(names), "predicted_rate": rate, "predicted_most": rate + unnamed}
        if field and names and key not in nameable:
            row |= {"status": NOT_NAMED, "predicted_most": rate}
        elif field:
            observed, limits = (
                counts[key] / (field.model.life.exposure * field.hours_a_unit),
                field.count_limits(counts[key]),
            )
            row |= {"field_module": field_names[key], "failures": counts[key]}
            row |= limited("observed_rate", observed, limits)
            if not names:
                row |= {"module": field_names[key], "status": NOT_LISTED}
            elif status == OK:
                law = field.law_of([name for name in failures["module"] if identity(name) == key])
                allowed = vital, rate, rate + unnamed
                row |= _module_verdict(field, law, design.hours, counts[key], unexplained, allowed)
        rows.append(row)
    return rows


def _module_verdict(
    field: _Field,
    law: WeibullFit | NoEstimate | None,
    hours: float,
    failures: int,
    unexplained: int,
    allowed: tuple[float, float, float],
) -> Rows:
    """In a device that wears out, a module may do so too, though its own failures are too few to show it."""
    least, predicted, _ = allowed
    limits = field.count_limits(failures)
    widening = (field.count_limits(failures + unexplained).upper or math.inf) / (limits.upper or 1)

    def judge(rate: float, own: Limits) -> Rows:
        upper = own.upper or math.inf
        row = _verdict(rate, Limits(own.lower, upper * widening), allowed, UNNAMED)
        if row["verdict"] == "consistent" and upper < predicted:
            return {"status": REDUNDANT if upper * widening < predicted or not least else UNMATCHED}
        return row

    so_far = judge(failures / (field.model.life.exposure * field.hours_a_unit), limits)
    if not (field.rises(law, failures) or (field.wears_out and _clears(so_far))):
        return so_far
    if life := field.life_rate(law, hours):
        return judge(*life) | _over_life(*life)
    return {"status": WEARING} if _clears(so_far) else so_far


def _clears(row: Rows) -> bool:
    return row.get("verdict") in ("better", "consistent")


def _over_life(rate: float, limits: Limits) -> Rows:
    return limited("life_rate", rate, limits) | {"basis": "rated_life"}


def _verdict(observed: float, limits: Limits, design: tuple[float, float, float], doubt: str) -> Rows:
    """`design` has the least rate that the field may record, the predicted one and the most."""
    least, predicted, most = design
    lower, upper = limits.lower or 0, limits.upper or math.inf
    verdict = "worse" if lower > most else "unclear" if lower > predicted else "consistent"
    return {
        "basis": "so_far",
        "ratio": observed / predicted if predicted > 1e-100 else None,
        "verdict": "better" if upper < least else verdict,
        "note": note(doubt if verdict == "unclear" else None),
    }
