"""Show life against stress by both methods, life in use, and what each test adds."""

from pipeline.reports.charts.lab import life_against_stress
from pipeline.reports.data.facts import Row
from pipeline.reports.sections.common import Context, section
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording.pieces import NOTHING, Cell, Columns, Figure, Grid
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, lab = view.language.gettext, Lab(view)
    if lab.fit.get("status") != "ok":
        return None
    fit, two_step = lab.fit, view.facts.last("acceleration", method="two_step")
    findings = lab.findings()
    # Without an r² too few tests have failures for a pass to mean anything.
    if (p := fit["lack_of_fit_p_value"]) is not None and (fit["law_rejected"] or two_step["r_squared"]):
        findings.append(
            _("The test of the law rejects it ({p}).", p=view.p_stated(p))
            if fit["law_rejected"]
            else _("The test of the law does not reject it ({p}).", p=view.p_stated(p))
        )
    stresses = [name for name in ("celsius", "volts") if view.facts.rows("lab_curves", curve=name)]
    charts = [life_against_stress(lab, name, 52 if len(stresses) == 1 else 40) for name in stresses]
    own = view.notes(two_step) if two_step["status"] == "ok" else [view.status(two_step)]
    own = [note for note in own if note not in view.notes(fit)]
    notes = [*lab.notes(), " ".join([_("Two-step regression") + ".", *own])]
    tests = _advice(lab) if two_step["status"] == "ok" else None
    title, table = _("Life against stress"), _methods(lab, two_step)
    return section(title, findings, table, notes, stresses=stresses, charts=charts, tests=tests)


def _methods(lab: Lab, two_step: Row) -> Grid:
    _, view, fits = lab.view.language.gettext, lab.view, (lab.fit, two_step)
    figures = lab.parameters | {"r_squared": "r²"}
    rows: list[list[Cell]] = [[figures[name], *map(view.column(name, view.number), fits)] for name in figures]
    if lab.fit["use_status"] == "ok":
        heading = _("In use at {use}", use=lab.use)
        rows.append([heading if lab.has_life_in_use else f"{heading} · " + _("Do not rely on it")])
        factors = (view.figure(fit, "acceleration_factor", view.number) for fit in fits)
        rows.append([_("Life over that in the harshest test"), *factors])
        lives = {
            "use_b10": _("B10 life: 10% have failed"),
            "use_scale": _("Scale η"),
            "use_mean_life": _("Mean life"),
        }
        rows += [[title, *(lab.life(fit, name) for fit in fits)] for name, title in lives.items()]
        rows += [[view.key_title(key), lab.reliability(key), Figure()] for key in view.key_ages]
    head = (view.limits, _("Maximum likelihood"), _("Two-step regression"))
    return Grid(head, [row for row in rows if set(row[1:]) != {Figure()}])


def _advice(lab: Lab) -> Grid:
    _, view = lab.view.language.gettext, lab.view
    columns: Columns[Row] = {
        _("Conditions"): lab.conditions,
        _("Acceleration factor"): lambda test: (
            view.figure(test, "acceleration_factor", view.number) if lab.has_life_in_use else NOTHING
        ),
        "δ": view.column("informativeness", view.number),
        _("r² without it"): view.column("r_squared_without", view.number),
        _("Advice"): lambda test: view.status(test, "advice"),
    }
    return Grid.of(lab.tests, columns).without_empty_columns()
