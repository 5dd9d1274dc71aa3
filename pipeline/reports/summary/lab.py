"""Put a model's accelerated tests into words and figures."""

from pipeline.common.figures import WIDEST_FINDING
from pipeline.reports.data.facts import Row
from pipeline.reports.summary.chosen import (
    KEYS,
    RELIABILITIES,
    chosen,
    formatted,
    placed,
    share,
    sound_reliability,
)
from pipeline.reports.summary.key_figures import KeyFigure
from pipeline.reports.wording.language import Rounding
from pipeline.reports.wording.pieces import Figure
from pipeline.reports.wording.view import View

ON_LIFE_IN_USE = ("shapes_differ", "poor_fit", "wrong_way", "same_cause")
"""The codes of the notes on life in use."""

_EFFECTS = ("activation_energy", "voltage_exponent")


class Lab:
    def __init__(self, view: View) -> None:
        self.view = view
        self.fit = view.facts.last("acceleration", method="ml")
        """The maximum-likelihood fit, which is empty if the model has no such tests."""
        self.tests = view.facts.rows("lab_tests")

    @property
    def doubts(self) -> list[str]:
        """Return the reasons why the fit must not be carried to use conditions."""
        _, fit = self.view.language.gettext, self.fit
        reasons = {
            _("The tests differ in shape, so the stress may change how units fail."): fit["shapes_differ"],
            _("The tests do not follow the law of acceleration."): fit["law_rejected"],
            _("Life rises with a stress; check the data."): any((fit[name] or 0) < 0 for name in _EFFECTS),
        }
        return [reason for reason, holds in reasons.items() if holds]

    @property
    def has_life_in_use(self) -> bool:
        """Return whether the tests give a life in use that can be quoted."""
        return bool(chosen(self.view, "use_b10_life"))

    @property
    def use(self) -> str:
        return self.conditions({name: self.fit[f"use_{name}"] for name in ("celsius", "volts")})

    def conditions(self, row: Row) -> str:
        language = self.view.language
        units = {"celsius": "°C", "volts": language.gettext("V")}
        known = (name for name in units if row.get(name) is not None)
        return "; ".join(f"{language.number(row[name], 5)}\N{NO-BREAK SPACE}{units[name]}" for name in known)

    def life(self, row: Row, name: str) -> Figure:
        return self.view.figure(row, name, self.duration)

    def duration(self, value: float, rounding: Rounding) -> str:
        return self.view.language.duration(value, self.fit["unit"], rounding)

    def reliability(self, key: str) -> Figure:
        """Format reliability in use, as its limits alone if they are too wide to act on the estimate."""
        name = f"{key}_reliability"
        figure = self.view.figure(self.fit, name, self.view.fitted_share)
        width = (self.fit[f"{name}_upper"] or 0) - (self.fit[f"{name}_lower"] or 0)
        return Figure(limits=figure.limits) if width > WIDEST_FINDING else figure

    def findings(self) -> list[str]:
        """Say what the tests show of life in use, or that they can't, and then why."""
        view, fit = self.view, self.fit
        _ = view.language.gettext
        if self.has_life_in_use:
            b10 = self.life(fit, "use_b10")
            return [
                _(
                    "By the accelerated tests, 10% of units fail within about {age} of use at {use} "
                    "({limits}).",
                    age=b10.value,
                    use=self.use,
                    limits=b10.limits,
                )
            ]
        if self.doubts:
            return [_("Do not rely on these tests for life in use."), *self.doubts]
        vague = _("Its limits are too wide to act on; test more units, or for longer.")
        why = vague if fit["use_status"] == "ok" else view.status(fit, "use_status")
        return [_("The tests do not give the life in use."), why]

    def notes(self) -> list[str]:
        """Return the fit's notes. Those on life in use give way to `findings`, unless that life is quoted."""
        return self.view.notes(self.fit, without=() if self.has_life_in_use else ON_LIFE_IN_USE)

    def key_figures(self) -> list[KeyFigure]:
        return [self._key_figure(row) for row in placed(self.view)]

    def _key_figure(self, row: Row) -> KeyFigure:
        view, name = self.view, row["figure"]
        _ = view.language.gettext
        where = _("In use at {use}", use=self.use) if self.has_life_in_use else _("Accelerated tests")
        if row["method"] == "only_test":
            where = _("In the test at {conditions}", conditions=self.conditions(self.tests[0]))
        lives = {"use_b10_life": _("B10 life: 10% have failed"), "scale": _("Scale η")}
        if name in KEYS:
            title, figure = view.key_title(KEYS[name]), share(view, row)
        elif name in lives:
            title, figure = lives[name], formatted(view, row, self.duration)
        else:
            title, figure = self.parameters[name], formatted(view, row, view.number)
        return KeyFigure(title, figure, f"{view.limits} · {where}")

    @property
    def parameters(self) -> dict[str, str]:
        _ = self.view.language.gettext
        titles = (_("Activation energy Ea, eV"), _("Voltage exponent J"), _("Shape β"))
        return dict(zip((*_EFFECTS, "shape"), titles, strict=True))

    @property
    def meets_field(self) -> bool:
        return self.view.is_field and self.has_life_in_use and bool(self.fit["to_life_unit"])

    def against_field(self) -> tuple[bool, str]:
        """Return whether lab and field limits lie apart at an age the field can judge, and a sentence."""
        view = self.view
        _ = view.language.gettext
        if view.model["population"] == "service_log":
            return False, _(
                "A service log leaves out the units that never came in, so it can't judge the tests."
            )
        overlap = ""
        for key in view.key_ages:
            row, name = sound_reliability(view, key), f"{key}_reliability"
            if not row or None in (self.fit[f"{name}_lower"], self.fit[f"{name}_upper"]):
                continue
            values = {"age": view.key_age(key), "lab": self.reliability(key).limits}
            values["field"] = share(view, chosen(view, RELIABILITIES[key])).limits
            if row["upper"] < self.fit[f"{name}_lower"]:
                return True, _(
                    "Over {age}, the field is less reliable ({field}) than the lab tests imply ({lab}).",
                    **values,
                )
            if row["lower"] > self.fit[f"{name}_upper"]:
                return True, _(
                    "Over {age}, the field is more reliable ({field}) than the lab tests imply ({lab}).",
                    **values,
                )
            overlap = _("Over {age}, the limits of the field and of the lab tests overlap.", **values)
        return False, overlap or _("The field data can't yet be held against the lab tests.")
