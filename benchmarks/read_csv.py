"""Time the reader on large simulated CSV files, as the best of three runs."""

import time
from collections.abc import Iterator
from datetime import date

import numpy as np
import polars as pl

from pipeline.config import Config
from pipeline.ingest import read_file

VISITS = 1_000_000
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


def _files() -> Iterator[tuple[str, bytes]]:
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
    yield "in UTF-8", semicolons.encode()
    yield "in cp1251 with CRLF", semicolons.replace("\n", "\r\n").encode("cp1251")
    yield "quoted and with times", visits.write_csv(date_format="%F 10:30").encode()


def _seconds(data: bytes) -> float:
    start = time.perf_counter()
    reading = read_file(data, kind="service", path="a.csv", centre="", config=Config(), today=date.today())
    seconds = time.perf_counter() - start
    assert reading.typed["problem"].null_count() == VISITS
    return seconds


def timings() -> Iterator[tuple[str, float]]:
    for name, data in _files():
        yield f"Reading a million visits from CSV, {name}", min(_seconds(data) for _ in range(REPEATS))
