"""Show the other ways to fit inspection data, beside maximum likelihood."""

from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, section
from pipeline.reports.wording.pieces import Columns, Grid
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
    fitted = [fit for fit in fits.values() if fit.get("status") == "ok"]
    if len(fitted) < 2:
        return None
    columns: Columns[Row] = {
        _("Method"): lambda fit: names[fit["method"]],
        _("Shape β"): lambda fit: view.number(fit["shape"]),
        _("Scale η"): lambda fit: view.life({"age": fit["scale"]}, "age"),
        "B10": lambda fit: view.life({"age": fit["b10"]}, "age"),
        _("Mean life"): lambda fit: view.life({"age": fit["mean_life"]}, "age"),
        "r²": view.column("r_squared", view.number),
    }
    table = Grid.of(fitted, columns).without_empty_columns()
    return section(_("Other fits to the inspections"), table=table, notes=view.reasons(fits.items()))
