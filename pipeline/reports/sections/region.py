"""Show the temperatures and loads at which the predicted rate stays under its limit."""

from pipeline.reports.charts.region import region_chart
from pipeline.reports.sections.common import Context, section
from pipeline.reports.wording.design import per_million
from pipeline.reports.wording.pieces import NOTHING, Grid, spread
from pipeline.reports.wording.studies import Study
from pipeline.reports.wording.view import View

_COLUMNS = 8


def build(view: View) -> Context | None:
    _, study = view.language.gettext, Study(view, "region")
    title = _("Allowed temperature and load")
    if not study.is_made:
        return section(title, study.statuses) if study.statuses else None
    limit, grid = per_million(view, study.get("rate_limit")), view.facts.rows("region")
    findings = [
        _("As listed, the design is within the limit of {rate} failures per 10⁶ hours.", rate=limit)
        if study.get("design_allowed")
        else _("As listed, the design exceeds the limit of {rate} failures per 10⁶ hours.", rate=limit)
    ]
    highest = {row["x"]: row["value"] for row in study.rows("highest_load")}
    if not highest:
        findings.append(_("No point of the grid is allowed."))
    # The columns close in on the allowed temperatures, and end with the first that is not.
    reach = sum(row["celsius"] <= max(highest, default=0) for row in grid) + 1
    shown = [row["celsius"] for row in spread(grid[:reach], _COLUMNS)]
    loads = (view.number(highest[at], "down") if at in highest else NOTHING for at in shown)
    table = Grid((_("Ambient temperature, °C"), *map(view.number, shown)), [(_("Highest load"), *loads)])
    notes = []
    if grid[0]["loads"][-1] in highest.values():
        notes.append(_("The grid ends at a load of {load}.", load=view.number(grid[0]["loads"][-1], "down")))
    if fixed := study.get("fixed_rate"):
        notes.append(
            _(
                "Rates such as suppliers', {rate} in all, stay the same all over the grid, "
                "which flatters its hot side.",
                rate=per_million(view, fixed),
            )
        )
    return section(title, findings, table if highest else None, notes, region_chart(view, study, 58))
