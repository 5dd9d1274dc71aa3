"""Provide the textbook Weibull likelihood, and data of every kind, to check the fast one against."""

import numpy as np

from pipeline.stats.life_data import LifeData
from tests.stats.samples import life

SAMPLES = {
    "censored": life([3, 5, (8, 2), 13], [4, (15, 6)]),
    "late entry": life([3, (7, 2, 2), (12, 1, 6), (14, 1, 9)], [(5, 3), (16, 4, 8)]),
    "all late": life([(7, 6, 2), (12, 9, 2), (14, 8, 9)], [(16, 4, 8)]),
    "everything": LifeData.from_intervals(
        lower=[0, 2, 4, 6, 5, 9, 12],
        upper=[3, 5, 4, 9, 8, None, None],
        count=[2, 3, 1, 4, 1, 5, 3],
        entry=[0, 0, 1, 2, 5, 0, 7],
    ),
}


def loglik(data, shape, scale):
    entry, lower, upper = (np.exp(-((t / scale) ** shape)) for t in (data.entry, data.survived, data.age))
    density = shape / scale * (data.age / scale) ** (shape - 1) * upper
    chance = np.where(data.failed, np.where(data.survived == data.age, density, lower - upper), upper)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.nan_to_num(data.count @ np.log(chance / entry), nan=-1e9, neginf=-1e9)
