"""Word the large figures of page 1, which the portfolio and the mail repeat."""

from dataclasses import replace
from typing import NamedTuple

from pipeline.reports.data.facts import Row
from pipeline.reports.summary.changes import change
from pipeline.reports.summary.chosen import KEYS, chosen, formatted, method_of, placed, share
from pipeline.reports.wording.design import design_estimate
from pipeline.reports.wording.pieces import Figure
from pipeline.reports.wording.view import View


class KeyFigure(NamedTuple):
    title: str
    figure: Figure
    basis: str
    """The level and the method."""
    change: str = ""
    """The change since the end of last month, where the same method gave a figure then."""
    is_unreliable: bool = False
    """Whether the figure assumes a constant rate that the data reject."""

    @property
    def is_disowned(self) -> bool:
        """Return `is_unreliable` under its older name, which a home's templates may use."""
        return self.is_unreliable


def key_figures(view: View) -> list[KeyFigure]:
    return [(_bound if row["figure"].endswith("bound") else _estimate)(view, row) for row in placed(view)]


def _estimate(view: View, row: Row) -> KeyFigure:
    _, name = view.language.gettext, row["figure"]
    one_end = _("One end of two-sided {level} limits", level=view.level)
    basis = f"{view.limits if view.model['failures'] else one_end} · {method_of(view, row)}"
    if name == "b10_life":
        return KeyFigure(_("B10 life: 10% have failed"), formatted(view, row, view.age), basis)
    title = view.key_title(KEYS[name]) if name in KEYS else _("Annual failure rate")
    return KeyFigure(title, share(view, row), basis, change(view, row))


def _bound(view: View, row: Row) -> KeyFigure:
    _ = view.language.gettext
    one_sided = _("One-sided, at {level} confidence", level=view.bound_level)
    basis = f"{one_sided} · {method_of(view, row)}"
    if row["figure"] == "mtbf_bound":
        figure = formatted(view, row, lambda age, _rounding: view.age(age, "down"))
        return KeyFigure(_("Lower bound on the MTBF"), figure, basis)
    title = _("Lower bound on reliability over the rated life ({age})", age=view.key_age("rated_life"))
    figure = formatted(view, row, lambda value, _rounding: view.fitted_share(value, "down"))
    if row["method"] == "ndg":
        basis += f": {design_estimate(view)}"
    if (alone := chosen(view, "data_bound")) and row["value"] is not None:
        least = view.fitted_share(alone["value"], "down")
        figure = replace(
            figure, limits=_("mostly the design estimate; the data alone show {share}", share=least)
        )
    return KeyFigure(title, figure, basis, change(view, row), row["is_rate_rejected"])
