"""Declare the `[cascade]` table of a system model."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from pipeline.config.section import Section
from pipeline.design.problems import suggestion
from pipeline.design.strength import StressStrength
from pipeline.design.values import Amount, Listed, Name, Positive, Probability, Runs, Seed

MOST_EXACT = 10
MOST_SUBSYSTEMS = 60
MOST_STEPS = 100_000_000


class Subsystem(Section):
    """A subsystem of a cascade. With no reliability or rate, it is the predicted module of its name."""

    reliability: Probability | None = None
    """The reliability over one period, if no neighbour fails."""
    rate: Amount | None = None
    success_if_failed: Probability = 0.0

    @model_validator(mode="after")
    def _has_one_law(self) -> Self:
        if self.reliability is not None and self.rate is not None:
            raise ValueError("give reliability or rate, not both")
        return self


class Link(Section):
    failed: Name
    loads: Name
    probability: Probability | None = None
    overload: StressStrength | None = None

    @model_validator(mode="after")
    def _has_one_chance(self) -> Self:
        if (self.probability is None) == (self.overload is None):
            raise ValueError("give either probability, or overload with a stress and a strength")
        if self.failed == self.loads:
            raise ValueError("a subsystem can't load itself. Name its neighbour in `loads`")
        return self

    @property
    def chance(self) -> float:
        return self.overload.failure_probability if self.overload else self.probability or 0.0


class State(Section):
    """A state in which exactly these subsystems have failed."""

    failed: Listed[Name]
    probability: Probability


class Cascade(Section):
    subsystems: Annotated[dict[Name, Subsystem], Field(max_length=MOST_SUBSYSTEMS)]
    links: Listed[Link] = ()
    success: Probability = 1.0
    """The chance that the task is done when nothing has failed."""
    success_in: Annotated[Listed[State], Field(max_length=1024)] = ()
    start: Listed[State] = (State(failed=(), probability=1),)
    periods: Annotated[int, Field(ge=1, le=1000)] = 1
    period_hours: Positive | None = None
    runs: Runs = 100_000
    seed: Seed = 1

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not self.subsystems:
            raise ValueError("add at least one table [cascade.subsystems.NAME]")
        if self.period_hours is None and any(each.reliability is None for each in self.subsystems.values()):
            raise ValueError("set period_hours, or give every subsystem a reliability")
        self._check_names("links", [(link.failed, link.loads) for link in self.links])
        for key, states in (("success_in", self.success_in), ("start", self.start)):
            self._check_names(key, [tuple(sorted(set(state.failed))) for state in states])
        if not math.isclose(sum(state.probability for state in self.start), 1, abs_tol=1e-9):
            raise ValueError("the probabilities under start must add up to 1")
        return self

    def _check_names(self, key: str, entries: list[tuple[str, ...]]) -> None:
        seen = set()
        for number, names in enumerate(entries, 1):
            for name in names:
                if name not in self.subsystems:
                    fix = suggestion(name, self.subsystems)
                    raise ValueError(f'{key}[{number}] names "{name}", which is no subsystem. {fix}')
            if names in seen:
                raise ValueError(f"{key}[{number}] repeats an earlier entry. Keep one")
            seen.add(names)
