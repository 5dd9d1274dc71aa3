"""Write the simulated fleet's exports as untidily as real centres would."""

import csv
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from pipeline.demo.design import RUN_HEADINGS, run_rows, write_design
from pipeline.demo.fleet import CENTRES, SPECS, Unit, Visit, simulate
from pipeline.demo.lab import ACCELERATED_HEADINGS, INSPECTION_HEADINGS, accelerated_rows, inspection_rows

_HEADINGS = (
    "№",
    "Продукт",
    "Модел",
    "Сериен номер",
    "Дата на приемане",
    "Дата на предаване",
    "Гаранция",
    "Статус",
    "Коментар",
)
_CSV_FORMATS = {"sofia": ("utf-8", ","), "plovdiv": ("utf-8-sig", ";"), "varna": ("cp1251", ";")}
_SPELLINGS = {"BP A50": ("BPA 50", "ВР А50", "bp a50"), "BP 3AG1": ("BP3AG1", "BPA 3AG1")}
_SOLD_BY_SERIAL = "NEB 200"
_WITHOUT_SALES = "AG1-20"
_DAYS_LATE = {"varna": 21}
_OVERLAP = timedelta(45)


def write_inbox(inbox: Path, end: date, seed: int) -> None:
    random = np.random.default_rng(seed)
    fleets = [simulate(spec, end, random) for spec in SPECS]
    visits = sorted((visit for _, visits in fleets for visit in visits), key=lambda visit: visit.received)
    for centre in CENTRES:
        last = end - timedelta(_DAYS_LATE.get(centre, 0))
        exported = [visit for visit in visits if visit.unit.centre == centre and visit.received <= last]
        _write_centre(inbox / "service" / centre, exported, end, random)
    _write_sales(inbox / "sales", [unit for units, _ in fleets for unit in units])
    cycles = np.minimum(np.round(61_000 * random.weibull(2.8, 40), -1), 60_000).astype(int)
    rows = sorted((c, "F" if c < 60_000 else "S") for c in cycles.tolist())
    _write(inbox / "life" / "Pump P-12.csv", ("time (cycles)", "failed"), rows)
    lab = np.random.default_rng(seed)  # Unlike the fleet, the lab's tests are the same in every month.
    _write(inbox / "life" / "accelerated_test.csv", ACCELERATED_HEADINGS, accelerated_rows(lab))
    _write(inbox / "life" / "Valve V-3.csv", INSPECTION_HEADINGS, inspection_rows(lab))
    write_design(inbox / "design")
    _write(inbox / "design" / "BP A50 runs.csv", RUN_HEADINGS, run_rows(lab))


def _write_centre(folder: Path, visits: Sequence[Visit], end: date, random: np.random.Generator) -> None:
    """Write one file for each year, overlapping the end of the year before."""
    rows = [(visit.received, _row(visit, end, random)) for visit in visits]
    for year in sorted({received.year for received, _ in rows}):
        chosen = [
            row for received, row in rows if date(year, 1, 1) - _OVERLAP <= received <= date(year, 12, 31)
        ]
        if year == end.year and folder.name == "plovdiv":
            chosen += _invalid_rows(end)
        numbered = [(number, *row) for number, row in enumerate(chosen, 1)]
        _write(folder / f"export_{year}.csv", _HEADINGS, numbered, *_CSV_FORMATS[folder.name])


def _row(visit: Visit, end: date, random: np.random.Generator) -> tuple[str, ...]:
    unit = visit.unit
    is_misspelled = unit.model in _SPELLINGS and random.random() < 0.15
    is_masked = unit.centre == "varna" and unit.model != _SOLD_BY_SERIAL
    return (
        "Примермед",
        str(random.choice(_SPELLINGS[unit.model])) if is_misspelled else unit.model,
        f"{unit.serial[:-2]}**" if is_masked else unit.serial,
        f"{visit.received:%d.%m.%Y}",
        f"{visit.returned:%d.%m.%Y}" if visit.returned <= end else "",
        f"{unit.sold:%d.%m.%Y}",
        visit.status,
        visit.comment,
    )


def _invalid_rows(end: date) -> list[tuple[str, ...]]:
    """Return a row with an impossible date, and one with a visit before the sale."""
    day, earlier = f"{end:%d.%m.%Y}", f"{end - timedelta(200):%d.%m.%Y}"
    return [
        ("Примермед", "BP A50", "102499901", f"31.02.{end.year}", "", earlier, "ремонт", "замяна на помпа"),
        ("Примермед", "BP W70", "102499902", earlier, earlier, day, "ремонт", "замяна на дисплей"),
    ]


def _write_sales(folder: Path, units: Sequence[Unit]) -> None:
    in_bulk = (unit for unit in units if unit.model not in (_SOLD_BY_SERIAL, _WITHOUT_SALES))
    sold = Counter((unit.model, f"{unit.shipped:%Y-%m}", unit.centre.title()) for unit in in_bulk)
    rows = [(*cohort, quantity) for cohort, quantity in sorted(sold.items())]
    _write(folder / "monthly_sales.csv", ("model", "in_service", "region", "quantity"), rows)
    registered = [
        (u.model, u.serial, u.shipped, u.centre.title()) for u in units if u.model == _SOLD_BY_SERIAL
    ]
    _write(folder / "registered_units.csv", ("model", "serial", "in_service", "region"), registered)


def _write(
    path: Path,
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    encoding: str = "utf-8",
    separator: str = ",",
) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows([headings, *rows])
