"""Define what every table of the configuration has in common."""

from typing import Self

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A table of settings. Unknown keys are errors, and nothing is coerced: `true` is no number."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    def overlaid(self, other: "Section") -> Self:
        """Return these settings, overridden by those that `other` sets. Tables are merged key by key."""
        changes = {}
        for key in other.model_fields_set & type(self).model_fields.keys():
            value = getattr(other, key)
            changes[key] = getattr(self, key) | value if isinstance(value, dict) else value
        return self.model_copy(update=changes)
