"""Title the list of what the figures take for granted. Its words are in the template."""

from pipeline.reports.sections.common import Context
from pipeline.reports.wording.view import View


def build(view: View) -> Context:
    return {"title": view.language.gettext("Assumptions"), "flaws": list(view.flaws)}
