"""Fill the `note` column, which says what to bear in mind about a row's figures."""

from pipeline.common.remarks import Remark
from pipeline.results.helpers.model import Model
from pipeline.store.tables import text

NO_RATED_LIFE = Remark("no_rated_life", "the rated life in this model's unit is not known; set rated_life")
NOTE = text("note", "What to bear in mind, and why single figures are NULL; NULL if there is nothing to say.")


def note(*remarks: Remark | None) -> Remark | None:
    """Join the remarks that apply into one note."""
    given = [remark for remark in remarks if remark]
    return Remark.of(" ".join(given), (each for remark in given for each in remark.sentences)) or None


def rough_fit_note(enough: int) -> Remark:
    return Remark(
        "rough_fit", "With fewer than {count} failures the fit and its limits are rough.", count=enough
    )


def unwatched_note(model: Model) -> Remark | None:
    if model.watched_ages == model.key_ages:
        return None
    return Remark("unwatched_span", "No reliability is given over a span whose early ages nobody watched.")


def unknown_ages_note(model: Model) -> Remark | None:
    unit = model.life_unit
    if not model.key_ages:
        return Remark(
            "ages_unknown", "The length of the warranty or the rated life in {unit} is not known.", unit=unit
        )
    if model.warranty_age is None:
        return Remark("warranty_unknown", "The length of the warranty in {unit} is not known.", unit=unit)
    if model.rated_life is None:
        return Remark("life_unknown", "The length of the rated life in {unit} is not known.", unit=unit)
    return None
