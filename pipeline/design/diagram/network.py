"""Compute the exact chance that a network joins "in" to "out"."""

from collections.abc import Sequence

import numpy as np

from pipeline.stats.estimate import Counts, Flags, Floats


class Network:
    """The truth table over all 2^m states of the edges, folded into a binary decision diagram."""

    def __init__(self, edges: Sequence[Sequence[str]]) -> None:
        joined = _joined(edges)
        if not joined[-1]:
            raise ValueError('no path leads from the node "in" to the node "out". Check the nodes\' names.')
        outcomes = joined.astype(np.int64)
        self._levels: list[tuple[Counts, Counts]] = []
        for start, end, block in edges:
            down, up = outcomes[0::2], outcomes[1::2]
            if (down == up).all():
                raise ValueError(
                    f'"{block}" between "{start}" and "{end}" is on no path from "in" to "out". '
                    "Check the nodes' names."
                )
            base = int(outcomes.max()) + 1
            pairs, outcomes = np.unique(down * base + up, return_inverse=True)
            self._levels.append((pairs // base, pairs % base))

    def __call__(self, edges: Floats) -> Floats:
        """Return R = p R(the edge works) + (1 − p) R(it doesn't), edge by edge."""
        chances = np.array([[0.0], [1.0]])
        for (down, up), works in zip(self._levels, edges, strict=True):
            chances = (1 - works) * chances[down] + works * chances[up]
        return np.asarray(chances[0])


def _joined(edges: Sequence[Sequence[str]]) -> Flags:
    states = np.arange(2 ** len(edges), dtype=np.int32)
    works = [states >> bit & 1 == 1 for bit in range(len(edges))]
    nodes = {"in", "out", *(node for edge in edges for node in edge[:2])}
    reached = {node: np.full(len(states), node == "in") for node in nodes}
    for _ in nodes:
        for (start, end, _block), is_up in zip(edges, works, strict=True):
            crossing = is_up & (reached[start] | reached[end])
            reached[start] |= crossing
            reached[end] |= crossing
    return reached["out"]
