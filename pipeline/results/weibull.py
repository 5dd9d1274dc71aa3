"""results.weibull."""

from collections.abc import Callable, Sequence
from functools import partial

import polars as pl

from pipeline.results.columns import (
    KEY_RELIABILITIES,
    NOTE,
    key_reliabilities,
    limited,
    note,
    unknown_ages_note,
    with_limits,
)
from pipeline.results.families import Families
from pipeline.results.method import Rows, tabulate
from pipeline.results.model import Model
from pipeline.stats.estimate import OK, Limits, NoEstimate
from pipeline.stats.herd_johnson import fit_line
from pipeline.stats.weibull.law import (
    FAR_BEYOND,
    MEAN_LIFE_REACH,
    Weibull,
    is_extrapolated,
    supported_mean_life,
)
from pipeline.stats.weibull.limits import LikelihoodRegion
from pipeline.stats.weibull.weibayes import weibayes
from pipeline.tables import MODEL, STATUS, Table, flag, number, probability, text

NO_SHAPE = "no shape to assume; set weibayes_shape, or a family whose other models have failures"

_B10 = 0.1
_FEW_FAILURES = 10
_AGES = {
    "scale": "the scale",
    "b10": "the B10 life",
    "mean_life": "the mean life",
    "warranty": "the warranty's end",
    "rated_life": "the rated life",
}

TABLE = Table(
    "results.weibull",
    "One row per model and method: a Weibull law. Limits are likelihood-ratio ones for `ml`, and χ² ones "
    "at the assumed shape for `weibayes`; `herd_johnson` has none.",
    (
        MODEL,
        text(
            "method", "`ml` (the headline), `herd_johnson` (the plot's line) or `weibayes` (shape assumed)."
        ),
        STATUS,
        *with_limits(number, "shape", "Below 1 the failure rate falls with age; above 1 it rises."),
        *with_limits(number, "scale", "The age by which 63.2% have failed."),
        number("loglik", "`ml` only: the greatest log-likelihood."),
        probability("r_squared", "`herd_johnson` only: the squared correlation of the plotted points."),
        number("shape_std_error", "`ml` only: from the observed information."),
        number("scale_std_error", "`ml` only: from the observed information."),
        *with_limits(number, "b10", "The age by which 10% have failed."),
        number("mean_life", f"The mean life; NULL if over {MEAN_LIFE_REACH} times `oldest_age`."),
        *KEY_RELIABILITIES,
        number("scale_bound", "`weibayes` only: the scale's one-sided lower bound at `bound_level`."),
        text("shape_source", "`weibayes` only: `configured` or `family`."),
        number("oldest_age", "The greatest age at which any unit was watched."),
        *(
            flag(f"{name}_extrapolated", f"Whether {words} is over {FAR_BEYOND} times `oldest_age`.")
            for name, words in _AGES.items()
        ),
        NOTE,
    ),
)


def compute(models: Sequence[Model]) -> pl.DataFrame:
    methods: dict[str, Callable[[Model], Rows]] = {
        "ml": _ml,
        "herd_johnson": _herd_johnson,
        "weibayes": partial(_weibayes, Families(models)),
    }

    def row(model: Model, method: str) -> Rows:
        return {"oldest_age": model.life.oldest} | methods[method](model)

    return tabulate(TABLE, models, row, method=tuple(methods))


def _ml(model: Model) -> Rows:
    fit = model.weibull_fit
    if isinstance(fit, NoEstimate):
        return {"status": fit.status}
    region = LikelihoodRegion(fit, model.interval_level)
    shape_limits = region.shape_limits()
    caveats = []
    if model.life.failures < _FEW_FAILURES:
        caveats.append(f"With fewer than {_FEW_FAILURES} failures the fit and its limits are rough.")
    if None in (shape_limits.lower, shape_limits.upper):
        caveats.append("The data do not bound the shape, so the other figures have no limits.")
    return {
        **_law(model, fit, *caveats),
        **limited("shape", fit.shape, shape_limits),
        **limited("scale", fit.scale, region.scale_limits()),
        **limited("b10", fit.life(_B10), region.life_limits(_B10)),
        **key_reliabilities(model, fit.reliability, region.reliability_limits),
        "loglik": fit.loglik,
        "shape_std_error": fit.se_shape,
        "scale_std_error": fit.se_scale,
    }


def _herd_johnson(model: Model) -> Rows:
    line = fit_line(model.life)
    if isinstance(line, NoEstimate):
        return {"status": line.status}
    caveat = "The line ignores failures before the first entry; prefer ml." if model.life.youngest else None
    reliabilities = key_reliabilities(model, line.reliability, lambda _: Limits())
    return _law(model, line, caveat) | reliabilities | {"r_squared": line.r_squared}


def _weibayes(families: Families, model: Model) -> Rows:
    if model.weibayes_shape is not None:
        shape, source, caveat = model.weibayes_shape, "configured", "The shape is the configured one"
    elif model.family is None:
        return {"status": NO_SHAPE}
    elif isinstance(common := families.shape(model), NoEstimate):
        return {"status": common.status}
    else:
        shape, source = common.shape, "family"
        caveat = f"The shape comes from {common.failures:,} failures of other models in the family"
    caveat += "; the limits take it as exact."

    fit, level = weibayes(model.life, shape), model.interval_level
    if isinstance(fit, NoEstimate):
        return {"status": fit.status}
    law, reliability_limits = fit.law, partial(fit.reliability_limits, level=level)
    if isinstance(law, NoEstimate):
        row = {"status": law.status, "shape": shape, **_caveats(model, model.key_ages, caveat)}
        row |= key_reliabilities(model, lambda _: None, reliability_limits)
    else:
        row = _law(model, law, caveat) | key_reliabilities(model, law.reliability, reliability_limits)
    return {
        **row,
        **limited("scale", row.get("scale"), fit.scale_limits(level)),
        **limited("b10", row.get("b10"), fit.life_limits(_B10, level)),
        "scale_bound": fit.scale_bound(model.bound_level),
        "shape_source": source,
    }


def _law(model: Model, law: Weibull, *caveats: str | None) -> Rows:
    """The columns that any fitted law fills."""
    ages = {"scale": law.scale, "b10": law.life(_B10), "mean_life": supported_mean_life(law, model.life)}
    if ages["mean_life"] is None:
        caveats += ("No mean life is given: it would rest on ages that no unit has come near.",)
    known = {name: age for name, age in ages.items() if age is not None}
    return {"status": OK, "shape": law.shape, **ages, **_caveats(model, known | model.key_ages, *caveats)}


def _caveats(model: Model, ages: dict[str, float], *caveats: str | None) -> Rows:
    """The extrapolation flags for these ages, and the note."""
    beyond = {name: is_extrapolated(age, model.life) for name, age in ages.items()}
    far = ", ".join(_AGES[name] for name in ages if beyond[name])
    remarks = note(
        *caveats,
        f"Far beyond the oldest unit, and so only an extrapolation: {far}." if far else None,
        "No unit was watched from new, so early life is extrapolated." if model.life.youngest else None,
        unknown_ages_note(model),
    )
    return {f"{name}_extrapolated": value for name, value in beyond.items()} | {"note": remarks}
