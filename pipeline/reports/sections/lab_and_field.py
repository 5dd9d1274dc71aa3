"""Show the lab's law in use beside the field's failures."""

from pipeline.reports.charts.lab import lab_and_field
from pipeline.reports.sections.common import Context, section
from pipeline.reports.summary.chosen import RELIABILITIES, chosen, share
from pipeline.reports.summary.lab import Lab
from pipeline.reports.wording.pieces import Cell, Grid
from pipeline.reports.wording.view import View


def build(view: View) -> Context | None:
    _, lab = view.language.gettext, Lab(view)
    if not lab.meets_field:
        return None
    rows: list[tuple[Cell, ...]] = [
        (_("Shape β"), *(view.figure(fit, "shape", view.shape) for fit in (lab.fit, view.weibull))),
        (_("B10 life: 10% have failed"), lab.life(lab.fit, "use_b10"), view.life(view.weibull, "b10")),
    ]
    corrected = f" · {_('Corrected').lower()}" if view.is_moved else ""
    rows += [
        (view.key_title(key) + corrected, lab.reliability(key), share(view, chosen(view, RELIABILITIES[key])))
        for key in view.key_ages
    ]
    table = Grid((view.limits, _("Lab, in use at {use}", use=lab.use), _("Field")), rows)
    return section(_("Lab beside field"), [lab.against_field()[1]], table, chart=lab_and_field(lab, 54))
