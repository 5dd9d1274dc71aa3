"""Times the reader on large simulated CSV files, and prints the best of three runs."""

import time
from collections.abc import Iterator
from datetime import date

import numpy as np
import polars as pl

from pipeline.config import Config
from pipeline.config.reading import Kind
from pipeline.ingest import read_file

VISITS = 1_000_000
SALES = 5_000_000
REPEATS = 3


def _units(rows: int) -> pl.DataFrame:
    random = np.random.default_rng(1)
    sold = pl.Series(random.integers(16_000, 18_000, rows), dtype=pl.Int32)
    return pl.select(
        model="BP A" + pl.lit(pl.Series(random.integers(0, 200, rows))).cast(pl.String),
        serial=pl.lit(pl.Series(random.permutation(rows) + 1)).cast(pl.String).str.zfill(9),
        in_service=sold.cast(pl.Date),
        received=(sold + random.integers(0, 700, rows)).cast(pl.Date),
    )


def _files() -> Iterator[tuple[str, Kind, bytes]]:
    every_third = pl.int_range(pl.len()) % 3 == 0
    visits = _units(VISITS).select(
        pl.int_range(1, pl.len() + 1).alias("№"),
        pl.lit("Примермед").alias("Продукт"),
        pl.col("model").alias("Модел"),
        pl.when(every_third)
        .then(pl.col("serial").str.head(6) + "***")
        .otherwise("serial")
        .alias("Сериен номер"),
        pl.col("received").alias("Дата на приемане"),
        pl.col("received").alias("Дата на предаване"),
        pl.col("in_service").alias("Гаранция"),
        pl.when(every_third).then(pl.lit("тест")).otherwise(pl.lit("ремонт")).alias("Статус"),
        pl.lit("замяна на помпа, тестване").alias("Коментар"),
    )
    semicolons = visits.write_csv(separator=";", date_format="%d.%m.%Y")
    yield "service, UTF-8", "service", semicolons.encode()
    yield "service, cp1251 and CRLF", "service", semicolons.replace("\n", "\r\n").encode("cp1251")
    yield "service, quoted, with times", "service", visits.write_csv(date_format="%F 10:30").encode()
    yield "sales by serial", "sales", _units(SALES).drop("received").write_csv().encode()


def _seconds(kind: Kind, data: bytes, rows: int) -> tuple[float, float]:
    """By the clock, and of processor time on all cores."""
    clock, processor = time.perf_counter(), time.process_time()
    reading = read_file(data, kind=kind, path="a.csv", centre="", config=Config(), today=date.today())
    taken = time.perf_counter() - clock, time.process_time() - processor
    assert reading.typed["problem"].null_count() == rows
    return taken


def main() -> None:
    for name, kind, data in _files():
        rows = data.count(b"\n") - 1
        clock, processor = min(_seconds(kind, data, rows) for _ in range(REPEATS))
        print(f"{name:30}{rows:>11,} rows{len(data) / 1e6:6.0f} MB{clock:6.1f} s{processor:6.1f} s of CPU")


if __name__ == "__main__":
    main()
