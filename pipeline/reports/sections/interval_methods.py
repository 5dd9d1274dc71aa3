"""The other ways to fit inspection data, beside maximum likelihood."""

from pipeline.reports.wording.pieces import Cell, Context, Grid
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _ = view.language.gettext
    ways = {"x_on_y": _("Line, X on Y"), "y_on_x": _("Line, Y on X")}
    positions = {"mean": _("mean ranks"), "benard": _("Benard's ranks"), "hazen": _("Hazen's ranks")}
    names = {
        "ml": _("Maximum likelihood"),
        "ml_shifted": _("ML, intervals half a width earlier"),
        "ml_spread": _("ML, failures spread evenly"),
        **{f"{way}_{rank}": f"{ways[way]}, {positions[rank]}" for way in ways for rank in positions},
    }
    fits = {name: view.facts.last("weibull", method=method) for method, name in names.items()}
    rows: list[tuple[Cell, ...]] = [
        (
            name,
            view.number(fit["shape"]),
            *(view.life({age: fit[age]}, age) for age in ("scale", "b10", "mean_life")),
            view.figure(fit, "r_squared", view.number),
        )
        for name, fit in fits.items()
        if fit.get("status") == "ok"
    ]
    if len(rows) < 2:
        return None
    head = (_("Method"), _("Shape β"), _("Scale η"), "B10", _("Mean life"), "r²")
    return {
        "title": _("Other fits to the inspections"),
        "findings": [],
        "table": Grid(head, rows).without_empty_columns(),
        "notes": [f"{name}. {view.status(fit)}" for name, fit in fits.items() if fit["status"] != "ok"],
    }
