"""Define the settings by which a repair's module is recognised."""

from typing import Self

from pydantic import Field, model_validator

from pipeline.common.spelling import model_key
from pipeline.config.models import Name
from pipeline.config.section import Section


class Modules(Section):
    """The settings under `[modules]`. Configured keywords are stronger than the built-in ones."""

    built_in: bool = True
    keywords: dict[Name, list[Name]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_module_a_keyword(self) -> Self:
        owners: dict[str, str] = {}
        for module, keywords in self.keywords.items():
            for keyword in (module, *keywords):
                if not any(map(str.isalnum, keyword)):
                    raise ValueError(f'"{keyword}" has no letter or digit, so it can name no module')
                if (owner := owners.setdefault(model_key(keyword), module)) != module:
                    raise ValueError(f'"{keyword}" names both "{owner}" and "{module}"; keep it under one')
        return self
