"""Declare the `[diagram]` table of a system model. Blocks nest by naming each other."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from pipeline.config.section import Section
from pipeline.design.values import Amount, Listed, Name, Probability, TextOrNumber

MOST_BLOCKS = 500
MOST_UNITS = 200
MOST_EDGES = 20

_Members = Annotated[Listed[Name], Field(max_length=MOST_UNITS)]
_Count = Annotated[int, Field(ge=1, le=MOST_UNITS)]
_OPTIONS = {
    "rate": (),
    "reliability": (),
    "series": ("copies",),
    "parallel": ("copies",),
    "k_of_n": ("copies", "need", "voter"),
    "standby": ("copies", "need", "switch", "dormant"),
    "network": (),
}


class Block(Section):
    rate: Amount | None = None
    reliability: Probability | None = None
    series: _Members | None = None
    parallel: _Members | None = None
    k_of_n: _Members | None = None
    standby: _Members | None = None
    network: Annotated[Listed[Listed[Name]], Field(max_length=MOST_EDGES)] | None = None
    """Two-way edges [node, node, block], between the nodes "in" and "out"."""
    copies: _Count = 1
    """The number of independent units of the one member."""
    need: _Count = 1
    voter: TextOrNumber | None = None
    """A block's name, or a reliability."""
    switch: Probability = 1.0
    """The chance that a changeover works."""
    dormant: Probability = 0.0
    """A waiting spare's rate, as a share of its working rate."""

    @property
    def kind(self) -> str:
        return next(kind for kind in _OPTIONS if getattr(self, kind) is not None)

    @property
    def members(self) -> tuple[str, ...]:
        edges = tuple(edge[2] for edge in self.network or ())
        return self.series or self.parallel or self.k_of_n or self.standby or edges

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in _OPTIONS) != 1:
            raise ValueError(f"give exactly one of {', '.join(_OPTIONS)}")
        for key in sorted(self.model_fields_set & Block.model_fields.keys() - _OPTIONS.keys()):
            if key not in _OPTIONS[self.kind]:
                raise ValueError(f"{key} means nothing beside {self.kind}. Remove it")
        if any(len(edge) != 3 for edge in self.network or ()):
            raise ValueError('each edge of a network is [node, node, block], such as ["in", "a", "pump"]')
        if getattr(self, self.kind) == ():
            raise ValueError(f"{self.kind} is empty. List its blocks or modules")
        if self.copies > 1 and len(self.members) > 1:
            raise ValueError("copies needs a list of one name. Put what is copied in a block of its own")
        if self.k_of_n and "need" not in self.model_fields_set:
            raise ValueError("k_of_n needs `need`, the number of units that must work")
        if self.members and self.need > (units := len(self.members) * self.copies):
            raise ValueError(
                f"need is {self.need}, but there are only {units} units. Lower it, or set copies"
            )
        if isinstance(self.voter, float) and not 0 <= self.voter <= 1:
            raise ValueError("voter must be a block's name, or a reliability from 0 to 1")
        return self


class Diagram(Block):
    """The device's own block, and those that it is made of."""

    blocks: Annotated[dict[Name, Block], Field(max_length=MOST_BLOCKS)] = Field(default_factory=dict)
    not_needed: Listed[Name] = ()
    """Modules whose failure doesn't fail the device."""
