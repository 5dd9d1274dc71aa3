"""Show what the records miss, and the figures before and after allowing for it."""

from typing import NamedTuple

from pipeline.reports.charts.flaws import flaw_evidence
from pipeline.reports.charts.plot import Chart
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, LeftOut, lacking, section
from pipeline.reports.summary.chosen import KEYS, chosen, share
from pipeline.reports.summary.flaws import generations
from pipeline.reports.wording.flaws import flaw_names, flaw_sentences
from pipeline.reports.wording.language import capitalised
from pipeline.reports.wording.pieces import Columns, Grid, or_dash
from pipeline.reports.wording.view import View

_CHART_MM = 42
_LEAST_SECOND_EFFECT = 0.005
"""A second flaw is drawn only if it moves reliability over the rated life by this much."""
_SETTINGS = {
    "design_change": ("design_change",),
    "after_warranty": ("after_warranty_share",),
    "centre_gap": ("log_start", "records_from", "records_to"),
    "shelf_time": ("shelf_months",),
    "late_centre": ("late_days",),
    "season": ("season_factors",),
}


class Finding(NamedTuple):
    name: str
    text: str
    chart: Chart | None


def build(view: View) -> Context | LeftOut | None:
    _, outcome = view.language.gettext, view.facts.last("corrected")
    title = _("What the records miss")
    if not view.flaws:
        if outcome["status"] == "ok":
            return None
        return LeftOut(title, lacking(view, sales=True) or " ".join([view.status(outcome), *_off(view)]))
    names = flaw_names(view)
    kinds = sorted((kind for kind in names if kind in view.flaws), key=lambda kind: -_effect(view, kind))
    drawn = [
        kind for kind in kinds if any(r["observed"] for r in view.facts.rows("flaw_evidence", kind=kind))
    ]
    drawn = drawn[:1] + [kind for kind in drawn[1:2] if _effect(view, kind) >= _LEAST_SECOND_EFFECT]
    flaws = [
        Finding(
            capitalised(names[kind]),
            " ".join([*flaw_sentences(view, kind), *_consequence(view, kind)]),
            flaw_evidence(view, kind, _CHART_MM) if kind in drawn else None,
        )
        for kind in kinds
    ]
    return section(title, table=_table(view), notes=_notes(view), flaws=flaws)


def _other_reliability(view: View, kind: str) -> float | None:
    """Return R(rated life) without the correction, unless page 1 withholds the figure with it."""
    if chosen(view, "rated_reliability")["value"] is None:
        return None
    without: float | None = view.flaws[kind][-1]["rated_reliability_without"]
    return without


def _effect(view: View, kind: str) -> float:
    """Return how much a kind matters, for ordering. A design change always comes first."""
    if kind == "design_change":
        return 1
    without = _other_reliability(view, kind)
    return 0 if without is None else abs(without - chosen(view, "rated_reliability")["value"])


def _consequence(view: View, kind: str) -> list[str]:
    _ = view.language.gettext
    if kind == "design_change":
        return generations(view)
    if kind == "sales_gap":
        return []
    without, now = _other_reliability(view, kind), share(view, chosen(view, "rated_reliability")).value
    if without is None or (shown := view.fitted_share(without)) == now:
        return [_("We allow for that.")]
    return [
        _(
            "We allow for that; without it, reliability over {age} would read {without}, not {corrected}.",
            age=view.key_age("rated_life"),
            without=shown,
            corrected=now,
        )
    ]


def _table(view: View) -> Grid | None:
    _ = view.language.gettext
    rows = [chosen(view, name) for name in (*KEYS, "annual_failure_rate")]
    columns: Columns[Row] = {
        "": lambda row: (
            view.key_title(KEYS[row["figure"]]) if row["figure"] in KEYS else _("Annual failure rate")
        ),
        _("As recorded"): lambda row: or_dash(view.fitted_share, row["recorded_value"]),
        f"{_('Corrected')} ({view.level})": lambda row: share(view, row),
    }
    known = [row for row in rows if row["value"] is not None]
    return Grid.of(known, columns) if known else None


def _notes(view: View) -> list[str]:
    _, notes = view.language.gettext, []
    if view.is_moved:
        notes.append(
            _(
                "Sections tagged “as recorded” take the records at face value, except where they say "
                "“corrected”. Where they differ from page 1, go by page 1."
            )
        )
    found = [kind for kind, rows in view.flaws.items() if any(row["p_value"] is not None for row in rows)]
    if found:
        settings = [name for kind in found for name in _SETTINGS.get(kind, ())]
        names = ", ".join([*settings, "corrections_off"])
        notes.append(_("If you know better, these settings overrule what was found: {names}.", names=names))
    return notes + _off(view)


def _off(view: View) -> list[str]:
    """Name the corrections that are switched off."""
    language, off = view.language, (view.model["corrections_off"] or "").split(", ")
    if not (names := [name for kind, name in flaw_names(view).items() if kind in off]):
        return []
    return [language.gettext("You set corrections_off to ignore {flaws}.", flaws=language.listing(names))]
