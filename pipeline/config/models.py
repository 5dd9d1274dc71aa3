"""Define the settings of a device model, and find which declared model a spelling means."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import Annotated

from pydantic import AfterValidator, Field

from pipeline.common.corrections import Correction
from pipeline.common.spelling import model_key, tidy
from pipeline.common.units import ZERO_CELSIUS, standard_unit
from pipeline.config.section import Section

Positive = Annotated[float, Field(gt=0)]
Level = Annotated[float, Field(ge=0.5, le=0.9999)]
Months = Annotated[int, Field(gt=0, le=1200)]
Hours = Annotated[float, Field(ge=0, le=100_000)]
Day = Annotated[date, Field(strict=False)]
Days = Annotated[int, Field(ge=0, le=3660)]
Factor = Annotated[float, Field(ge=0.01, le=100)]
Name = Annotated[str, Field(min_length=1)]


def _one_a_month(factors: list[float]) -> list[float]:
    if len(factors) != 12:
        raise ValueError("must have 12 factors, one for each month from January to December")
    return factors


class ModelSettings(Section):
    """The settings under `[defaults]`, each of which a model may override."""

    rated_life_years: Annotated[float, Field(gt=0, le=1000)] = 5
    design_reliability: Annotated[float, Field(gt=0, lt=1)] | None = None
    bound_level: Level = 0.9
    interval_level: Level = 0.95
    warranty_months: Months = 24
    family: Name | None = None
    weibayes_shape: Annotated[float, Field(ge=0.05, le=50)] | None = None
    reporting_window_months: Months | None = None
    log_start: Day | None = None
    late_days: Days | None = None
    after_warranty_share: Annotated[float, Field(ge=0.01, le=1)] | None = None
    shelf_months: Annotated[float, Field(ge=0, le=120)] | None = None
    design_change: Day | None = None
    season_factors: Annotated[list[Factor], AfterValidator(_one_a_month)] | None = None
    median_use_years: Annotated[float, Field(ge=0.1, le=1000)] | None = None
    corrections_off: list[Correction] = Field(default_factory=list)
    life_unit: Annotated[Name, AfterValidator(standard_unit)] | None = None
    rated_life: Positive | None = None
    required_reliability: Annotated[float, Field(gt=0, lt=1)] | None = None
    required_mtbf_hours: Annotated[float, Field(ge=1e-6, le=1e15)] | None = None
    repair_cost: Annotated[float, Field(gt=0, le=1e15)] | None = None
    currency: Annotated[str, Field(min_length=1, max_length=12)] | None = None
    bayes_split: Day | None = None
    hidden_hours: Hours | None = None
    known_hours: Hours | None = None
    waiting_hours: Hours | None = None
    repair_hours: Hours | None = None
    pickup_hours: Hours | None = None
    use_celsius: Annotated[float, Field(gt=-ZERO_CELSIUS, le=5000)] | None = None
    use_volts: Annotated[float, Field(gt=0, le=1e9)] | None = None
    drop_min_r_squared: Annotated[float, Field(ge=0, le=1)] = 0.9
    drop_max_life_change: Annotated[float, Field(ge=0, le=100)] = 0.1


class DeclaredModel(ModelSettings):
    """The settings under `[models."NAME"]`."""

    aliases: list[Name] = Field(default_factory=list)


class Declarations:
    """An index of the declared models by their names and aliases."""

    def __init__(self, models: Mapping[str, DeclaredModel]) -> None:
        self._by_key: dict[str, dict[str, str]] = defaultdict(dict)
        for name, declared in models.items():
            for spelling in (name, *declared.aliases):
                if not (key := model_key(spelling)):
                    raise ValueError(f'"{spelling}" has no letter or digit, so it can name no model')
                owner = self._by_key[key].setdefault(tidy(spelling), name)
                if owner != name:
                    raise ValueError(f'"{spelling}" names both "{owner}" and "{name}"; keep it under one')

    def identity(self, spelling: str) -> str:
        """Return a key that is equal for all spellings and aliases of one model."""
        return str(self.candidates(spelling) or model_key(spelling))

    def candidates(self, spelling: str) -> list[str]:
        """Return the declared models that a spelling may mean: several if their keys are equal."""
        declared = self._by_key.get(model_key(spelling), {})
        if owner := declared.get(tidy(spelling)):
            return [owner]
        but_for_case = {name for s, name in declared.items() if s.casefold() == tidy(spelling).casefold()}
        return sorted(but_for_case or set(declared.values()))
