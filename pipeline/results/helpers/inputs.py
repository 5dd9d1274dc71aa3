"""Declare what a method reads: a SELECT with a `model` column, or an object made from several of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

import polars as pl

_LONG_RUN = 100

ByModel = Mapping[str, pl.DataFrame]
"""A SELECT's rows, in its order, by model. A model without rows has an empty frame."""


class Shared:
    """An object that is made once a run, as `make(**inputs)`. Each SELECT is passed as a `ByModel`."""

    def __init__(self, make: Callable[..., object], **inputs: "Input") -> None:
        self.make, self.inputs = make, inputs


Input = str | Shared


def with_sources(inputs: Iterable[Input]) -> Iterator[Input]:
    """Yield these inputs, and all that they are made from."""
    for each in inputs:
        yield each
        if isinstance(each, Shared):
            yield from with_sources(each.inputs.values())


def by_model(rows: pl.DataFrame) -> ByModel:
    models, rest = rows["model"], rows.drop("model")
    if (models[1:] != models[:-1]).sum() * _LONG_RUN >= rows.height:
        parts = rows.partition_by("model", as_dict=True, include_key=False)
        return defaultdict(rest.clear, {model: part for (model,), part in parts.items()})
    # Most tables lie nearly in order of model, and slices copy nothing.
    slices, start = defaultdict(list), 0
    for length, model in models.rle().struct.unnest().iter_rows():
        slices[model].append(rest.slice(start, length))
        start += length
    return defaultdict(rest.clear, {model: pl.concat(parts) for model, parts in slices.items()})
