"""Compute the reliability of a device without repair, from its diagram."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from pipeline.design.diagram.assembly import assemble
from pipeline.design.diagram.nodes import Node
from pipeline.design.diagram.table import Diagram
from pipeline.stats.estimate import Floats, NoEstimate, check_amounts, check_positive


@dataclass(frozen=True)
class BlockResult:
    name: str
    parent: str | None
    kind: str
    reliability: float
    """The reliability of one unit that works from the start."""
    importance: float | None
    """Birnbaum's importance: R(device | one unit works) − R(device | it failed). None in a standby block."""
    rate: float | None
    """The failure rate of one unit, per hour, if it is constant."""
    units: int
    """The number of such units in the device."""
    is_vital: bool
    """Whether the block is in series all the way up, so that no redundancy hides its failure."""

    @property
    def gain(self) -> float | None:
        """Return what the device's reliability would gain if one unit never failed."""
        return None if self.importance is None else self.importance * (1 - self.reliability)


@dataclass(frozen=True)
class SystemReliability:
    hours: float
    reliability: float
    mean_life: float | NoEstimate
    """The mean life ∫ R(t) dt, in hours."""
    blocks: tuple[BlockResult, ...]
    """The blocks: the device first, and each block before its members."""
    added_in_series: tuple[str, ...]
    """The modules that the diagram doesn't mention."""
    _device: Node = field(repr=False, compare=False)

    def curve(self, hours: ArrayLike) -> Floats:
        ages = np.asarray(hours, dtype=float).ravel()
        check_amounts(age=ages)
        return self._device.reliability(ages)


def system_reliability(
    modules: Mapping[str, float], hours: float, diagram: Diagram | None = None
) -> SystemReliability:
    """Compute R at `hours` from the modules' failures per 10⁶ h. With no diagram they are in series."""
    check_positive("hours", hours)
    check_amounts(rate=np.array(list(modules.values()), dtype=float))
    device, added = assemble(diagram, modules)
    blocks = tuple(_results(device, None, 1.0, hours, 1, is_vital=True))
    return SystemReliability(hours, blocks[0].reliability, _mean_life(device), blocks, added, device)


def _results(
    node: Node, parent: str | None, importance: float | None, hours: float, units: int, *, is_vital: bool
) -> Iterator[BlockResult]:
    reliability = float(node.reliability(np.array([hours]))[0])
    yield BlockResult(node.name, parent, node.kind, reliability, importance, node.rate, units, is_vital)
    for member, slope in zip(node.members, node.slopes(hours), strict=True):
        own = None if importance is None or slope is None else importance * slope
        yield from _results(
            member, node.name, own, hours, units * node.copies, is_vital=is_vital and node.kind == "series"
        )


def _mean_life(device: Node) -> float | NoEstimate:
    """Integrate t R(t) d ln t by the trapezoid rule, which converges very fast on a smooth bump."""
    if fixed := [node.name for node in device.walk() if node.kind == "reliability"]:
        return NoEstimate(
            f'"{fixed[0]}" has a fixed reliability, which says nothing of when it fails; give a rate'
        )
    if device.rate and device.rate > 1e-100:
        return 1 / device.rate

    def heights(logs: Floats) -> Floats:
        return np.exp(logs) * device.reliability(np.exp(logs))

    logs = np.arange(-60.0, 61.0)
    coarse = heights(logs)
    bump = logs[coarse >= 1e-13 * coarse.max()]
    if bump[-1] == logs[-1]:
        return NoEstimate("some path through the diagram practically never fails; check the rates of 0")
    step, area = 1.0, float(coarse.sum())
    while step > 1e-3:
        finer = (
            area + step * float(heights(np.arange(bump[0] - 1 + step / 2, bump[-1] + 1, step)).sum())
        ) / 2
        if abs(finer - area) <= 1e-9 * finer and step < 1:
            return finer
        step, area = step / 2, finer
    return NoEstimate("the integral of R(t) doesn't settle; use fewer nested copies")
