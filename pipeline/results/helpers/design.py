"""Load each model's design for the methods. Such a model need not be in `results.models`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from pipeline.common.parts import parts_from
from pipeline.results.helpers.inputs import ByModel, Shared

if TYPE_CHECKING:
    from pipeline.design.estimate import DesignEstimate

PER_HOUR = 1e-6
"""The factor that turns the handbook's failures per 10⁶ hours into failures per hour."""

_DESIGNS = """
    select model, status, hours, is_whole, design_reliability, file as system_file, simulator_id,
           coalesce(content, '') as system_model
    from staging.designs left join raw.design_files on file_id = system_id
"""
_PARTS = """
    select model, file, design.*
    from staging.design
    join staging.design_rows using (row_id, file_id)
    join raw.design_files using (file_id)
    where outcome = 'used' and reference is not null
    order by row_id
"""


@dataclass(frozen=True, eq=False)
class Design:
    name: str
    parts: pl.DataFrame
    status: str
    hours: float
    is_whole: bool
    design_reliability: float | None
    system_file: str | None
    simulator_id: int | None
    system_model: bytes

    @cached_property
    def estimate(self) -> DesignEstimate:
        from pipeline.design.estimate import estimate

        parts = parts_from(self.parts.iter_rows(named=True))
        return estimate(parts, self.system_model, self.hours, is_whole=self.is_whole)


def _designs(designs: ByModel, parts: ByModel) -> dict[str, Design]:
    return {name: Design(name, parts[name], **designs[name].row(0, named=True)) for name in sorted(designs)}


DESIGNS = Shared(_designs, designs=_DESIGNS, parts=_PARTS)
