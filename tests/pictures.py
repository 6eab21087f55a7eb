"""Retake the pictures of the README and the manual: `python -m tests.pictures [NAME ...]`. It needs Chromium."""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from bokeh.embed import file_html
from bokeh.models import BoxAnnotation, Span
from bokeh.plotting import figure
from bokeh.resources import INLINE
from playwright.sync_api import sync_playwright

from core.reading.examples import example, example_path
from dashboard.plots.style import finish
from dashboard.theme import ACCENT, INK
from tests.browser.conftest import OFFLINE
from tests.browser.screen import Screen
from tests.servers import running_server

DOCS = Path(__file__).parent.parent / "docs"
KEYED = "example=bfi&reverse=A1,C4,C5,E1,E2,O2,O5"


def workbench(screen):
    screen.item("quad").uncheck()
    screen.item("payflow").uncheck()
    screen.says("Dropping quad and payflow")


def upload(screen):
    screen.upload("bfi.csv", example_path("bfi").read_bytes())
    screen.says("Reverse these 7 items")


def columns(screen):
    frame = example("bfi").to_frame().head(500).iloc[:, [*range(10), 25, 27]]
    frame.iloc[::40, 2] = 99
    screen.upload("study.csv", frame.assign(id=[f"{row:04}" for row in range(500)]).to_csv(index=False).encode())
    screen.says("Not in a scale")
    screen.settle()
    screen.open("Data", "Columns")
    screen.page.get_by_role("switch", name="Reverse A1").click()


def total(screen):
    screen.press("Add their total")
    screen.says("The total of")
    screen.open("Total")


def confirm(screen):
    screen.press("Set people aside")
    screen.item("payflow").uncheck()
    screen.says("Δ ")
    screen.press("Test this revision on them")
    screen.says("held-out people:")


# Each picture's link, and what to do there.
PICTURES = {
    "workbench": ("", workbench),
    "scales": ("", upload),
    "columns": ("", columns),
    "write-up": (f"{KEYED}&cards=alpha,omega&tab=write", None),
    "structure": ("example=bfi&tab=scales&page=structure", None),
    "total": ("example=ability", total),
    "confirm": ("tab=revise&page=confirm", confirm),
    "options": ("example=simulated_exam&tab=items&page=options", None),
    "pass-mark": ("example=mathexam&cut=7&tab=scores&page=pass", None),
    "lesson": ("lesson=dropping-an-item&drop=Q4", None),
}


STUDIES = {
    "exams": "Pass marks and scores",
    "relatives": "Other coefficients",
    "glb": "Greatest lower bound",
    "clusters": "Clusters",
    "weights": "People's weights, z-scores",
    "exploratory factors": "Exploratory factors",
    "totals": "Totals of subscales",
}


def coverage_plot():
    """A point for each simulated situation with 300 people or 50 clusters or more, by study."""
    table = pd.concat([pd.read_csv(path) for path in sorted((DOCS / "validation").glob("*-coverage.csv"))])
    large = table["n"] >= np.where(table["study"] == "clusters", 50, 300)
    table = table[large & ~table["figure"].str.endswith("as if planned")]  # that is only a comparison
    table["study"] = table["study"].replace(STUDIES)
    studies = list(dict.fromkeys(table["study"]))[::-1]
    plot = figure(y_range=studies, x_axis_label="Share of 95% intervals that held the population's value", tools="")
    plot.add_layout(BoxAnnotation(left=0.93, right=0.97, fill_color="#dcebdc", fill_alpha=0.6, level="underlay"))
    plot.add_layout(Span(location=0.95, dimension="height", line_color=INK, line_dash="dashed"))
    spread = np.random.default_rng(0).uniform(-0.28, 0.28, len(table))
    plot.scatter(table["coverage"], list(zip(table["study"], spread, strict=True)), size=6, color=ACCENT, alpha=0.45)
    finish(plot, "coverage", 80 + 30 * len(studies)).toolbar_location = None
    return plot


def main(names):
    with running_server() as server, sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        for name in names or [*PICTURES, "coverage"]:
            page = browser.new_page(viewport={"width": 1366 if name in PICTURES else 900, "height": 768})
            picture = DOCS / "pictures" / f"{name}.png"
            if name in PICTURES:
                query, act = PICTURES[name]
                page.goto(f"{server.url}?{query}")
                (screen := Screen(page)).settle()
                if act:
                    act(screen)
                page.mouse.move(0, 0)
                page.wait_for_timeout(1500)
                screen.settle()
                page.screenshot(path=picture)
            else:
                (path := Path(folder, "plot.html")).write_text(file_html(coverage_plot(), INLINE), encoding="utf-8")
                page.goto(path.as_uri())
                page.locator(".bk-Figure").screenshot(path=picture)
            page.close()


if __name__ == "__main__":
    main(sys.argv[1:])
