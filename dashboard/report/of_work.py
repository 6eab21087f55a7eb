"""The report of all the work on the screen."""

import pandas as pd

import core
from core.bootstrap import extended
from core.coefficients import COEFFICIENTS, HEADLINE
from core.shortening.forms import ShortForms
from dashboard.report import content
from dashboard.report.script import script
from dashboard.work import review
from dashboard.work.dataset import Dataset
from dashboard.work.work import Work


def report_of(
    dataset: Dataset, work: Work, analysis: core.Analysis, short_forms: ShortForms | None = None
) -> content.Report:
    data, held_out = work.parts(dataset.responses)
    history, tables, steps = work.history, {}, None
    if len(work.scales) > 1:
        rows = [
            {"scale_name": each.name, "length": len(result.items), "n": result.n, "coefficient": key}
            | result.coefficients[key].to_row(work.level)
            for each, result in review.scale_overview(data, work)
            for key in HEADLINE
        ]
        tables["All scales"] = pd.DataFrame(rows)
    if len(history.steps) > 1:
        steps = review.step_values(data, history, work.options)
        marks = {history.pinned: "baseline", history.position: "current"}
        about = [
            (step.action, step.name, len(step.scale.items), marks.get(i, "")) for i, step in enumerate(history.steps)
        ]
        tables["History"] = pd.DataFrame(about, steps.index, ["action", "name", "length", "role"]).join(steps)
    confirmation = review.confirmation(work, held_out)
    return content.build(
        extended(analysis, COEFFICIENTS),
        work.level,
        title=work.title(dataset.title),
        credit=dataset.credit,
        short_forms=short_forms,
        groups=core.by_group(analysis, work.group, work.level) if work.group else None,
        confirmation=confirmation,
        confirmation_notes=review.confirmation_notes(work, confirmation),
        provenance=review.provenance(work),
        work_notes=tuple(filter(None, [history.baseline_note])),
        work_tables=tables,
        steps=steps,
        script=script(dataset.source, work),
    )
