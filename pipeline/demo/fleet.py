"""Simulate sales and service visits of models whose life distributions are known."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

CENTRES = {"sofia": 0.5, "plovdiv": 0.28, "varna": 0.22}
_MEAN_STAY_DAYS = {"sofia": 1.5, "plovdiv": 4.0, "varna": 2.2}
_AUTOMATIC = {"замяна на помпа": 5, "замяна на маншон": 3, "замяна на платка": 2, "замяна на дисплей": 1}
_ANEROID = {"замяна на камера": 5, "настройка на манометър": 4, "замяна на камера и маншон": 1}
_CHECK_UPS = (("тест", "тестване – без отклонение"), ("профилактика", "почистване и калибриране"))
_DAYS_A_YEAR = 365.25
_WARRANTY_DAYS = 730


@dataclass(frozen=True)
class Spec:
    model: str
    shape: float
    scale_years: float
    months_on_sale: int
    monthly_sales: int
    repairs: Mapping[str, int]
    """The technician's comments, with their relative frequencies."""
    bad_month: int | None = None
    """The sales month, counted back from the end, whose units fail six times as often."""
    surge_days: int = 0
    """The number of final days in which failures come three times as often."""
    old_design_months: int = 0
    """The number of first sales months, whose units fail three times as often as later ones."""
    shelf_days: int = 0
    """The mean time from a unit's shipment, which the sales file shows, to its purchase."""
    reported_after_warranty: float = 1


SPECS = (
    Spec("BP A50", 2.2, 9.5, 54, 420, _AUTOMATIC),
    Spec("BP 3AG1", 0.62, 900, 48, 300, _AUTOMATIC | {"замяна на платка": 9}, old_design_months=22),
    Spec("BP A100 Plus", 1.0, 48, 40, 380, _AUTOMATIC | {"замяна на маншон": 8}, surge_days=45),
    Spec("BP W70", 1.15, 38, 36, 260, _AUTOMATIC | {"замяна на дисплей": 7}, bad_month=14),
    Spec("BP A200", 1.2, 90, 3, 60, _AUTOMATIC),
    Spec(
        "NEB 200",
        1.5,
        21,
        30,
        130,
        {"замяна на помпа": 6, "замяна на платка": 1, "замяна на кабел": 2},
        shelf_days=60,
    ),
    Spec("AG1-20", 1.3, 26, 54, 60, _ANEROID),
    Spec("BP M30", 1.4, 19, 48, 520, _AUTOMATIC, shelf_days=100, reported_after_warranty=0.15),
)


@dataclass(frozen=True)
class Unit:
    model: str
    serial: str
    shipped: date
    sold: date
    centre: str


@dataclass(frozen=True)
class Visit:
    unit: Unit
    received: date
    returned: date
    status: str
    comment: str


def simulate(spec: Spec, end: date, random: np.random.Generator) -> tuple[list[Unit], list[Visit]]:
    """Simulate one model's units and visits up to `end`, which is the last day of a month."""
    units: list[Unit] = []
    visits: list[Visit] = []
    months = np.datetime64(end, "M") - np.arange(spec.months_on_sale)[::-1]
    for index, month in enumerate(months):
        size = random.poisson(spec.monthly_sales * (0.7 + 0.6 * index / spec.months_on_sale))
        days = random.choice(np.arange(month, month + 1, dtype="datetime64[D]"), size).tolist()
        centres = random.choice(list(CENTRES), size, p=list(CENTRES.values())).tolist()
        frailty = 6 if spec.bad_month == spec.months_on_sale - 1 - index else 1
        frailty *= 3 if index < spec.old_design_months else 1
        for shipped, centre in zip(days, centres, strict=True):
            sold = shipped + timedelta(round(random.gamma(3, spec.shelf_days / 3)))
            unit = Unit(spec.model, f"{shipped:%V%y}{len(units):05d}", shipped, sold, centre)
            units.append(unit)
            visits += (v for v in _visits(unit, spec, frailty, end, random) if v.received <= end)
    return units, visits


def _visits(
    unit: Unit, spec: Spec, frailty: float, end: date, random: np.random.Generator
) -> Iterator[Visit]:
    def visit(day: float, status: str, comment: str) -> Visit:
        received = unit.sold + timedelta(round(day))
        stay = timedelta(int(random.exponential(_MEAN_STAY_DAYS[unit.centre])))
        return Visit(unit, received, received + stay, status, comment)

    observed = (end - unit.sold).days
    day = _failure_day(spec, frailty, max(0, observed - spec.surge_days), random)
    while day <= observed:
        if day > _WARRANTY_DAYS and random.random() > spec.reported_after_warranty:
            return
        weights = np.array(list(spec.repairs.values()))
        repair = random.choice(list(spec.repairs), p=weights / weights.sum())
        yield visit(day, "ремонт", f"{repair}, тестване – без отклонение")
        is_botched = random.random() < 0.07
        day += 10 + random.exponential(45 if is_botched else 12 * _DAYS_A_YEAR)
    if (day := random.exponential(55 * _DAYS_A_YEAR)) <= observed:
        yield visit(day, *_CHECK_UPS[random.integers(len(_CHECK_UPS))])


def _failure_day(spec: Spec, frailty: float, surge_day: int, random: np.random.Generator) -> float:
    """Draw an age at failure by inverting the cumulative hazard, which grows threefold faster in a surge."""
    scale = spec.scale_years * _DAYS_A_YEAR
    hazard = random.exponential() / frailty
    if spec.surge_days and hazard > (before := (surge_day / scale) ** spec.shape):
        hazard = before + (hazard - before) / 3
    return float(scale * hazard ** (1 / spec.shape))
