"""Compare each module of a design with its field failures, for `results.design_comparison`."""

import math
from collections import Counter, defaultdict

import polars as pl

from pipeline.common.remarks import Remark
from pipeline.common.spelling import model_key
from pipeline.results.helpers.columns import limited
from pipeline.results.helpers.design import Design
from pipeline.results.helpers.design_field import NO_EXPOSURE, Field
from pipeline.results.helpers.design_verdict import WEARING, Allowed, clears, over_life, unit_rates, verdict
from pipeline.results.helpers.method import Rows
from pipeline.results.helpers.module_failures import NO_MODULES, OTHER
from pipeline.stats.estimate import OK, Limits, NoEstimate
from pipeline.stats.weibull.fit import WeibullFit

NOT_LISTED = Remark("not_listed", "the design has no such module")
NOT_NAMED = Remark("not_named", "the field records never name this module; add its keywords under [modules]")
UNNAMED = Remark(
    "unnamed_modules",
    "The field agrees with the design only if these failures include those of modules that it never names.",
)
REDUNDANT = Remark(
    "redundant", "redundancy can hide its failures, so the few on record say nothing of its rate"
)
UNMATCHED = Remark(
    "unmatched", "few failures name it, but those that match no module of the design may be its own"
)


def module_rows(
    design: Design, field: Field | None, status: str, failures: pl.DataFrame, keywords: pl.DataFrame
) -> list[Rows]:
    meanings = {model_key(keyword): module for keyword, module in keywords.iter_rows()}

    def identity(name: str) -> str:
        return model_key(meanings.get(model_key(name), name))

    field_names = {identity(name): name for name in (*meanings.values(), *failures["module"].reverse())}
    counts: Counter[str] = Counter()
    for name, own in failures.iter_rows():
        counts[identity(name)] += own
    units, listed = unit_rates(design), defaultdict(list)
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
            row |= {"field_module": field_names[key], "failures": counts[key]}
            row |= limited("observed_rate", counts[key] / field.hours, field.count_limits(counts[key]))
            if not names:
                row |= {"module": field_names[key], "status": NOT_LISTED}
            elif status == OK:
                law = field.law_of([name for name in failures["module"] if identity(name) == key])
                allowed = Allowed(vital, rate, rate + unnamed)
                row |= _module_verdict(field, law, design.hours, counts[key], unexplained, allowed)
        rows.append(row)
    return rows


def _module_verdict(
    field: Field,
    law: WeibullFit | NoEstimate | None,
    hours: float,
    failures: int,
    unexplained: int,
    allowed: Allowed,
) -> Rows:
    """Judge a module. If the device wears out, the module may too, though its failures don't show it."""
    least, predicted, _ = allowed
    limits = field.count_limits(failures)
    widening = (field.count_limits(failures + unexplained).upper or math.inf) / (limits.upper or 1)

    def judge(rate: float, own: Limits) -> Rows:
        upper = own.upper or math.inf
        row = verdict(rate, Limits(own.lower, upper * widening), allowed, UNNAMED)
        if row["verdict"] == "consistent" and upper < predicted:
            return {"status": REDUNDANT if upper * widening < predicted or not least else UNMATCHED}
        return row

    so_far = judge(failures / field.hours, limits)
    if not (field.rises(law, failures) or (field.wears_out and clears(so_far))):
        return so_far
    if life := field.life_rate(law, hours):
        return judge(*life) | over_life(*life)
    return {"status": WEARING} if clears(so_far) else so_far
