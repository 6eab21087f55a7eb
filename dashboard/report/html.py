"""The report as one HTML file that needs no network."""

import json
from typing import Any

from bokeh.core.types import ID
from bokeh.document import Document
from bokeh.embed import json_item
from bokeh.resources import Resources
from markupsafe import Markup

from core import __version__
from core.runtime.progress import steps
from dashboard import markup
from dashboard.report.content import Report
from dashboard.report.manuscript import Manuscript
from dashboard.report.script import script

WIDTH = 690  # fits A4 and Letter, so that a plot prints as it was drawn


def as_html(report: Report) -> str:
    sections = list[Any]()
    plots = dict[str, Any]()
    for heading, section in steps(report.chosen()):
        label = report.data.label
        tables = [markup.table(table, caption, report.level, label) for caption, table in section.tables().items()]
        captions = {}
        for caption, plot in section.figures():
            place = f"plot-{len(plots)}"
            captions[place] = caption
            plots[place] = plot
        anchor = section.key if section.request is report else f"{section.key}-{len(sections)}"
        sections.append((anchor, heading, section.notes(), tables, captions))
    return markup.render(
        "report",
        report=report,
        analysis=report.analysis,
        keys=report.analysis.headline,
        level=report.level,
        stale=False,
        provisional=False,
        in_full=True,
        planned=report.planned,
        copyable=False,
        sections=sections,
        manuscript=Manuscript.within(report),
        script=script(report),
        style=Markup(markup.STYLE),
        version=__version__,
        width=WIDTH,
        **embedded(plots),
    )


def embedded(plots: dict[str, Any]) -> dict[str, Any]:
    """What a template needs to draw each plot in the element with its id: `plots`, and the scripts of `bokeh`."""
    items = {}
    for place, plot in plots.items():
        Document().add_root(plot)  # or Bokeh borrows from the current one, which may be any visitor's
        items[place] = json_item(plot, ID(place))
    # `render_js` would also link the scripts of every Panel component that this process has loaded.
    scripts = Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw if plots else ()
    as_script = json.dumps(items).replace("<", "\\u003c")  # no item's name can close the script
    return {"plots": Markup(as_script), "bokeh": map(Markup, scripts)}
