"""The Compare page's plot."""

import panel as pn
import pytest

import core
import dashboard
from dashboard.plots.comparison import ComparisonPlot, comparison
from dashboard.ui.fragment import Fragment
from dashboard.words.verdict import direction


@pytest.mark.parametrize("planned", [False, True])
def test_a_change_clears_the_line_just_when_the_verdict_says_so(planned):
    """On these people the gain in α clears its own interval, but not the one that allows for the choice."""
    data = core.example("bfi").to_frame().head(2800)[["A1", "A2", "A3", "A4", "A5"]]
    analysis = core.analyze(data, reverse="A1", drop="A1", only="alpha")
    assert direction(analysis.change["alpha"], 0.95, planned) == int(planned)
    points = ComparisonPlot().show(analysis, 0.95, planned=planned).plot.select_one({"name": "change-points"}).data
    assert (points["low"][0] > 0) == planned
    assert ("choice of items" in comparison(analysis, 0.95, planned)[0].caption) != planned


def test_before_any_revision_the_items_stand_in_place_of_the_plot():
    app = dashboard.explore(core.example("lsat7"))
    state = app._state

    def shown():
        layout = app.__panel__()
        has_chart = any("Where to start" in each.markup for each in layout.select(Fragment))
        frames = [each for each in layout.select(pn.Column) if any(isinstance(part, pn.pane.Bokeh) for part in each)]
        has_plot = any(frame.visible and frame[0].visible for frame in frames)
        return has_chart, has_plot

    assert shown() == (True, False)
    state.revise(state.history.switched("Q5", False, "Q5"))
    assert shown() == (False, True)
    state.revise(state.history.at(0))
    assert shown() == (True, False)
