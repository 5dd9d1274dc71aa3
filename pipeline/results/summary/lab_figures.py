"""Choose the key figures that accelerated tests or a design give."""

from pipeline.common.figures import WIDEST_FINDING
from pipeline.common.remarks import Remark
from pipeline.results.helpers.method import Rows
from pipeline.results.summary.field_figures import RELIABILITIES, read
from pipeline.results.summary.sources import Sources
from pipeline.stats.estimate import OK

TOO_WIDE = Remark("too_wide", "the limits are too wide to act on the estimate")

_EFFECTS = ("activation_energy", "voltage_exponent")
_WIDEST_LIFE = 100
"""A life whose upper limit is over this many times its lower one is no figure to act on."""


def life_in_use(found: Sources) -> dict[str, Rows]:
    """Return the B10 life in use, if the tests give one that can be quoted."""
    row = _tested(found["lab"], "use_b10")
    is_known = row["lower"] and row["upper"] and row["upper"] <= _WIDEST_LIFE * row["lower"]
    return {"use_b10_life": row} if is_known and not _is_in_doubt(found["lab"]) else {}


def lab_figures(found: Sources) -> dict[str, Rows]:
    """Return the figures of life in use if it is known, else those of the only test or of the law."""
    fit, figures = found["lab"], {}
    if life := life_in_use(found):
        life["use_b10_life"]["is_finding"] = True
        figures = {name: _reliability(fit, column) for name, (column, _) in RELIABILITIES.items()} | life
    elif test := found["only_test"]:
        origin = {"method": "only_test", "source": "results.lab_tests"}
        figures = {name: _tested(test, name) | origin for name in ("shape", "scale")}
    elif not _is_in_doubt(fit):
        figures = {name: _tested(fit, name) for name in (*_EFFECTS, "shape")}
    counts = {name: _tested(fit, name) | {"method": "count"} for name in ("tests", "units", "failures")}
    return _placed(figures) | counts


def design_figures(found: Sources) -> dict[str, Rows]:
    row, figures = found["prediction"], {}
    origin = {"status": OK, "method": "prediction", "source": "results.prediction"}
    if row.get("status") == OK:
        figures["rated_reliability"] = origin | {"value": row["design_reliability"], "is_finding": True}
    return _placed(figures | {"predicted_rate": origin | {"value": row.get("rate")}})


def _is_in_doubt(fit: Rows) -> bool:
    return bool(fit["shapes_differ"] or fit["law_rejected"] or any((fit[name] or 0) < 0 for name in _EFFECTS))


def _tested(row: Rows, column: str) -> Rows:
    return read(row, column) | {"status": OK, "method": "acceleration", "source": "results.acceleration"}


def _reliability(fit: Rows, column: str) -> Rows:
    row = _tested(fit, column)
    is_wide = (row["upper"] or 0) - (row["lower"] or 0) > WIDEST_FINDING
    return row | {"value": None, "status": TOO_WIDE} if is_wide else row


def _placed(figures: dict[str, Rows]) -> dict[str, Rows]:
    """Give a place on page 1 to each figure that has a value or a limit, and drop the others."""
    sides = ("value", "lower", "upper")
    kept = [name for name, row in figures.items() if any(row.get(side) is not None for side in sides)]
    return {name: figures[name] | {"place": place} for place, name in enumerate(kept, 1)}
