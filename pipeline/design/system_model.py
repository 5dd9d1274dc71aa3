"""Parse a model's TOML file in `inbox/design`."""

from dataclasses import dataclass
from typing import Any

from pydantic import Field, ValidationError

from pipeline.config.load import NotToml, mistakes, read_toml
from pipeline.config.section import Section
from pipeline.design.cascade.table import Cascade
from pipeline.design.conditions import Conditions, Derating
from pipeline.design.cost import Cost
from pipeline.design.diagram.table import Diagram
from pipeline.design.maintenance import Maintenance
from pipeline.design.problems import Problem
from pipeline.design.region import Region
from pipeline.design.strength import StressStrength
from pipeline.design.tolerances import Tolerances
from pipeline.design.values import Name

MOST_BYTES = 256_000
# The TOML parser's time grows with the square of a dotted key's length.
_MOST_DOTS_A_LINE = 300
_SIDE_STUDIES = {"region", "tolerances", "stress_strength", "cascade", "maintenance", "cost"}


class SystemModel(Section):
    model: Name | None = None
    conditions: Conditions = Conditions()
    derating: Derating = Derating()
    diagram: Diagram | None = None
    region: Region | None = None
    tolerances: Tolerances | None = None
    stress_strength: dict[Name, StressStrength] = Field(default_factory=dict)
    cascade: Cascade | None = None
    maintenance: Maintenance | None = None
    cost: Cost | None = None


@dataclass(frozen=True)
class ModelFile:
    model: str
    """The file's `model`, or its stem if it has none or can't be read."""
    system: SystemModel | None
    """The tables, without any faulty one; None if a problem rules out a design estimate."""
    problems: tuple[Problem, ...] = ()


def parse_system_model(data: bytes, stem: str) -> ModelFile:
    """Parse a system model without raising: whatever is wrong is among the problems."""
    try:
        _check_size(data)
        tables = read_toml(data)
    except NotToml as error:
        return ModelFile(stem, None, (Problem(f"line {error.line}" if error.line else "", str(error)),))
    named = tables.get("model")
    model = named.strip() if isinstance(named, str) and named.strip() else stem
    try:
        return ModelFile(model, SystemModel.model_validate(tables))
    except ValidationError as error:
        problems = tuple(Problem(key, message) for key, message in mistakes(error, SystemModel))
        invalid = {detail["loc"][0] for detail in error.errors()}
    # A heading such as [cost.diagram] may hide a table on which the estimate depends.
    strays = {problem.key.rpartition(".")[2] for problem in problems} & {"model", "conditions", "diagram"}
    if strays or not invalid <= _SIDE_STUDIES:
        return ModelFile(model, None, problems)
    sound = {key: table for key, table in tables.items() if key not in invalid}
    return ModelFile(model, SystemModel.model_validate(sound), problems)


def tables_of(data: bytes) -> dict[str, Any]:
    """Return the file's tables, unchecked; none if it is not TOML."""
    try:
        _check_size(data)
        return read_toml(data)
    except NotToml:
        return {}


def _check_size(data: bytes) -> None:
    if len(data) > MOST_BYTES:
        raise NotToml(f"a system model may have {MOST_BYTES:,} bytes. Keep parts and runs in spreadsheets.")
    for number, line in enumerate(data.split(b"\n"), 1):
        if line.count(b".") > _MOST_DOTS_A_LINE:
            raise NotToml("this line is too long or too deeply nested. Split it.", number)
