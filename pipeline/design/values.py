"""Declare the kinds of value that a system model's tables hold."""

from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, PlainValidator

from pipeline.common.parts import LARGEST

MILLION_HOURS = 1e6

_Entry = TypeVar("_Entry")


def _frozen(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value


def _text_or_number(value: Any) -> str | float:
    if isinstance(value, str) or (type(value) in (int, float) and abs(value) <= LARGEST):
        return value if isinstance(value, str) else float(value)
    raise ValueError("must be text in quotes or a finite number")


Listed = Annotated[tuple[_Entry, ...], BeforeValidator(_frozen)]
TextOrNumber = Annotated[str | float, PlainValidator(_text_or_number)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Positive = Annotated[float, Field(gt=0, le=LARGEST)]
Probability = Annotated[float, Field(ge=0, le=1)]
Celsius = Annotated[float, Field(ge=-100, le=500)]
Runs = Annotated[int, Field(ge=100, le=1_000_000)]
Seed = Annotated[int, Field(ge=0, lt=2**63)]
