"""Join a diagram's names to its blocks and to the parts list's modules."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from pipeline.common.spelling import model_key
from pipeline.config.load import dotted
from pipeline.design.diagram.network import Network
from pipeline.design.diagram.nodes import Node, at_least, in_series
from pipeline.design.diagram.standby import Standby
from pipeline.design.diagram.table import Block, Diagram
from pipeline.design.problems import DesignError, Problem, refusal, suggestion
from pipeline.design.values import MILLION_HOURS

DEEPEST = 30
DEVICE = "device"


def assemble(diagram: Diagram | None, modules: Mapping[str, float]) -> tuple[Node, tuple[str, ...]]:
    """Return the device's tree, and the modules that are put in series as the diagram leaves them out."""
    if diagram is None:
        if not modules:
            raise refusal("diagram", "there is nothing to estimate. Add a parts list or a diagram.")
        return _series(DEVICE, [_constant(name, "module", rate) for name, rate in modules.items()]), ()
    assembly = _Assembly(diagram, modules)
    omitted = tuple(name for name in modules if model_key(name) not in assembly.uses)
    top = assembly.build("diagram" if omitted else DEVICE, "diagram", diagram, 0)
    if assembly.problems or assembly.unused():
        raise DesignError(assembly.problems or assembly.unused())
    if omitted:
        top = _series(DEVICE, [top, *(_constant(name, "module", modules[name]) for name in omitted)])
    return top, omitted


class _Assembly:
    def __init__(self, diagram: Diagram, modules: Mapping[str, float]) -> None:
        self.problems: list[Problem] = []
        self.uses: dict[str, str] = {}
        self._blocks, self._modules = diagram.blocks, modules
        self._names: dict[str, str] = {}
        self._built: set[str] = set()
        for name in (*modules, *diagram.blocks):
            if model_key(name) in self._names:
                self._fault(_key(name), "a module or another block has this name. Rename one.")
            self._names[model_key(name)] = name
        for key, block in {"diagram": diagram, **{_key(n): b for n, b in diagram.blocks.items()}}.items():
            for name in block.members:
                self._use(name, f"{key}.{block.kind}")
            if isinstance(block.voter, str):
                self._use(block.voter, f"{key}.voter")
        for name in diagram.not_needed:
            self._use(name, "diagram.not_needed")
        if self.problems:
            raise DesignError(self.problems)

    def unused(self) -> list[Problem]:
        message = "[diagram] doesn't lead to this block. List it in a block that is used, or remove it."
        return [Problem(_key(name), message) for name in self._blocks if name not in self._built]

    def build(self, name: str, key: str, block: Block, depth: int) -> Node:
        if depth > DEEPEST:
            raise refusal(key, f"blocks may nest {DEEPEST} deep. Merge those of one kind.")
        if block.rate is not None:
            return _constant(name, "rate", block.rate)
        if block.reliability is not None:
            return _fixed(name, block.reliability)
        members = [self._member(member, depth + 1) for member in block.members]
        try:
            node = _combined(name, block, members)
        except ValueError as error:
            self._fault(f"{key}.{block.kind}", str(error))
            return _series(name, members)
        if block.voter is None:
            return node
        voter = block.voter
        voting = self._member(voter, depth + 1) if isinstance(voter, str) else _fixed(f"{name} voter", voter)
        return _series(f"{name} with voter", [node, voting])

    def _member(self, spelling: str, depth: int) -> Node:
        name = self._names[model_key(spelling)]
        if name in self._modules:
            return _constant(name, "module", self._modules[name])
        self._built.add(name)
        return self.build(name, _key(name), self._blocks[name], depth)

    def _use(self, name: str, key: str) -> None:
        known = model_key(name)
        if known not in self._names:
            self._fault(key, f'"{name}" is no block or module. {suggestion(name, self._names.values())}')
        elif known in self.uses:
            self._fault(
                key,
                f'"{name}" is already used in {self.uses[known]}, and the two would fail together. '
                "For separate like units set copies; draw a shared unit once, in series or in a network.",
            )
        self.uses.setdefault(known, key)

    def _fault(self, key: str, message: str) -> None:
        self.problems.append(Problem(key, message))


def _key(block: str) -> str:
    return dotted(("diagram", "blocks", block))


def _constant(name: str, kind: str, per_million_hours: float) -> Node:
    rate = per_million_hours / MILLION_HOURS
    return Node(name, kind, law=lambda hours: np.exp(-rate * hours), rate=rate)


def _fixed(name: str, reliability: float) -> Node:
    return Node(name, "reliability", law=lambda hours: np.full(len(hours), reliability, dtype=float))


def _series(name: str, members: list[Node], copies: int = 1) -> Node:
    rates = [member.rate for member in members if member.rate is not None]
    rate = copies * sum(rates) if len(rates) == len(members) else None
    return Node(name, "series", gate=in_series, members=tuple(members), copies=copies, rate=rate)


def _combined(name: str, block: Block, members: list[Node]) -> Node:
    if block.series:
        return _series(name, members, block.copies)
    node = partial(Node, name, block.kind, members=tuple(members), copies=block.copies)
    if block.standby:
        rates = []
        for member in members:
            if member.rate is None:
                raise ValueError(
                    f'"{member.name}" has no constant rate. Use modules, rates or series of those.'
                )
            rates += [member.rate] * block.copies
        return node(law=Standby(rates, block.need, block.switch, block.dormant))
    return node(gate=Network(block.network) if block.network else partial(at_least, block.need))
