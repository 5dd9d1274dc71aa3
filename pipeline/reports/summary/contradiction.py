"""Say where the field is shown to be worse than the design predicts."""

from pipeline.reports.summary.chosen import share, sound_reliability
from pipeline.reports.wording.design import compared_name
from pipeline.reports.wording.names import shortened
from pipeline.reports.wording.pieces import plain
from pipeline.reports.wording.view import View

_MODULES_NAMED = 3
_LONGEST_NAME = 24


def contradiction(view: View) -> str:
    """Say that the field contradicts the design, with the evidence, or return "" if it does not."""
    if evidence := list(filter(None, (_by_reliability(view), _by_rates(view)))):
        return " ".join([view.language.gettext("The field contradicts the design."), *evidence])
    return ""


def _by_reliability(view: View) -> str:
    """Compare reliability over the rated life. This needs no rate, so it also judges a design without one."""
    predicted = view.prediction.get("design_reliability")
    field = sound_reliability(view, "rated_life") if predicted else {}
    if not field or predicted is None or field["upper"] >= predicted:
        return ""
    return view.language.gettext(
        "Reliability over {age} is {field}, against {predicted} predicted.",
        age=view.key_age("rated_life"),
        field=plain(share(view, field)),
        predicted=view.fitted_share(predicted),
    )


def _by_rates(view: View) -> str:
    _, sentences = view.language.gettext, []
    if places := _worse(view, "rated_life"):
        sentences.append(_("Failure rate over the rated life, against predicted: {places}.", places=places))
    if places := _worse(view, "so_far"):
        sentences.append(_("Observed failure rate over predicted: {places}.", places=places))
    if sentences and view.is_moved:
        sentences.append(_("These rates are as recorded, not corrected."))
    return " ".join(sentences)


def _worse(view: View, basis: str) -> str:
    worse = view.facts.rows("design_comparison", verdict="worse", basis=basis)
    modules = sorted((row for row in worse if row["module"]), key=lambda row: -(row["ratio"] or 0))
    named = [
        shortened(compared_name(view, row), _LONGEST_NAME)
        + (f" ×{view.language.number(row['ratio'], 2)}" if row["ratio"] else "")
        for row in [row for row in worse if not row["module"]] + modules[:_MODULES_NAMED]
    ]
    return "; ".join(named + ["…"] * (len(modules) > _MODULES_NAMED))
