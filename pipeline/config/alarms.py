"""Define the thresholds of the alarms, which are fixed before the data are seen."""

from typing import Annotated

from pydantic import Field

from pipeline.config.section import Section

Rate = Annotated[float, Field(gt=0, le=0.5)]


class Alarms(Section):
    """The settings under `[alarms]`."""

    false_alarm_rate: Rate = 0.1
    model_false_alarm_rate: Rate = 0.005
    trend_months: Annotated[int, Field(ge=1, le=12)] = 3
    min_failures: Annotated[int, Field(ge=1, le=1_000_000)] = 3
    min_ratio: Annotated[float, Field(ge=1, le=100)] = 1.25
