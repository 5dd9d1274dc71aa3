"""Life against stress by both methods, life in use, and what each test adds."""

from pipeline.reports.charts.lab import life_against_stress
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording.pieces import NOTHING, Cell, Context, Figure, Grid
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
    return {
        "title": _("Life against stress"),
        "findings": findings,
        "stresses": stresses,
        "charts": charts,
        "table": _methods(lab),
        "notes": [*lab.notes(), " ".join([_("Two-step regression") + ".", *own])],
        "tests": _advice(lab) if two_step["status"] == "ok" else None,
    }


def _methods(lab: Lab) -> Grid:
    view = lab.view
    _, fits = view.language.gettext, (lab.fit, view.facts.last("acceleration", method="two_step"))
    rows: list[list[Cell]] = [
        [title, *(view.figure(fit, name, view.number) for fit in fits)]
        for name, title in lab.parameters.items()
    ]
    rows.append(["r²", *(view.figure(fit, "r_squared", view.number) for fit in fits)])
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
    head = (_("{level} limits", level=view.level), _("Maximum likelihood"), _("Two-step regression"))
    return Grid(head, [row for row in rows if set(row[1:]) != {Figure()}])


def _advice(lab: Lab) -> Grid:
    view = lab.view
    _ = view.language.gettext
    rows = [
        (
            lab.conditions(test),
            view.figure(test, "acceleration_factor", view.number) if lab.has_life_in_use else NOTHING,
            view.figure(test, "informativeness", view.number),
            view.figure(test, "r_squared_without", view.number),
            view.status(test, "advice"),
        )
        for test in lab.tests
    ]
    head = (_("Conditions"), _("Acceleration factor"), "δ", _("r² without it"), _("Advice"))
    return Grid(head, rows).without_empty_columns()
