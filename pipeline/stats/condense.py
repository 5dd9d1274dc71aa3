"""Replace thousands of points by a few hundred that give the same sum of any smooth function."""

import numpy as np
from numpy.polynomial import chebyshev

from pipeline.stats.estimate import Floats
from pipeline.stats.runs import run_starts

STEEPEST = 5.0
"""The greatest b at which a condensed sum of e^(bu) is right to 10 digits; at half of it, it is to 13."""

_FEWEST = 1500
_PANEL = 0.5
_NODES = chebyshev.chebpts1(12)
_NODE_DEPTHS = (1 - _NODES[:, None]) / 2
_MOMENTS_TO_WEIGHTS = np.linalg.inv(np.vander(_NODES, increasing=True).T)


def condensed(u: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """Return points and weights with the same Σ weight f(u), for f a polynomial of degree 11 on each panel.

    New weights can be negative. Points that are few or far apart come back as they are.
    """
    if u.size < _FEWEST:
        return u, weight
    if np.count_nonzero(u[1:] < u[:-1]):
        order = np.argsort(u, kind="stable")
        u, weight = u[order], weight[order]
    depth = (u[-1] - u) / _PANEL
    panel = np.floor(depth)
    starts = run_starts(panel)
    if 2 * starts.size * _NODES.size > u.size:
        return u, weight
    x, term = 1 - 2 * (depth - panel), weight.astype(float)
    moments = np.empty((_NODES.size, starts.size))
    for moment in moments:
        np.add.reduceat(term, starts, out=moment)
        term *= x
    points = u[-1] - _PANEL * (panel[starts] + _NODE_DEPTHS)
    return points.ravel(), _MOMENTS_TO_WEIGHTS.dot(moments).ravel()
