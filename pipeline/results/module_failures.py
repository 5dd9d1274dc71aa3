"""A model's first failures, divided among its modules."""

import numpy as np
import polars as pl

from pipeline.stats.causes import Failures

OTHER = "other"
FAILURES = f"""
    select model, module, age, 1 as units
    from clean.visit_modules
    where is_first and is_primary
    union all
    select model, coalesce(min(mode) over (partition by model, lower(mode)), '{OTHER}'), age, units
    from staging.life_groups
    where failed and not is_stressed
"""


def by_module(failures: pl.DataFrame) -> dict[str, Failures]:
    """From a model's rows of `FAILURES`. Sorted, so that sums don't depend on the order of the rows."""
    names = sorted(set(failures["module"].to_list()))
    module = failures["module"].cast(pl.Enum(names)).to_physical().to_numpy()
    age, units = failures["age"].to_numpy(), failures["units"].to_numpy()
    found = {}
    for index, name in enumerate(names):
        ages, place = np.unique(age[module == index], return_inverse=True)
        found[name] = ages, np.bincount(place, units[module == index]).astype(np.int64)
    return found
