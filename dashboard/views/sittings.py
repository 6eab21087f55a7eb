"""The lessons' two clouds of people: tested twice, and against an outcome."""

from typing import Any, ClassVar

import numpy as np

from core.common.errors import Unavailable
from core.simulation.sittings import sittings
from dashboard import markup
from dashboard.learn.quotes import Screen
from dashboard.plots.sittings import Cloud
from dashboard.ui.fragment import Fragment
from dashboard.ui.hosts import push
from dashboard.ui.layout import column, dim, plot_pane, row
from dashboard.views.base import View

_AXES = {"true": "True score", "first": "Score", "second": "Score at a second sitting", "outcome": "Outcome"}
MARGIN = 1.05


class _Clouds(View):
    follows = ("results", "is_late")
    clouds: ClassVar[dict[tuple[str, str], str]]  # the two fields of `Sittings`, and a caption with quotes

    def build(self) -> Any:
        self._parts = {}
        for x, y in self.clouds:
            cloud = Cloud(f"{x}-{y}", _AXES[x], _AXES[y], with_diagonal=y == "second")
            self._parts[x, y] = (Fragment(), cloud, plot_pane(cloud.plot))
        panels = [column(caption, pane, gap=0, flex="1 1 300px") for caption, _, pane in self._parts.values()]
        return row(*panels, align="flex-start")

    def draw(self) -> None:
        state = self.state
        setup = state.dataset.source.setup
        dim(self.layout, state.is_late or not state.results)
        if not (state.results and state.lesson and state.lesson.setup and setup):
            return
        analysis = state.results.analysis
        screen = Screen(analysis, state.work, setup)
        try:
            if not analysis.items:
                raise Unavailable("Switch some items on to see the people.")
            people = screen.sittings
        except Unavailable as reason:
            for caption, _, pane in self._parts.values():
                caption.fill(markup.part("finding", str(reason)))
                pane.visible = False
            return
        # The axes stay those of the lesson's own population, so that a narrower group looks narrower.
        scores = [people.first, people.second]
        if state.lesson.setup.population.items == setup.population.items:
            usual = sittings(state.lesson.setup.population, setup.n, setup.seed, analysis.scale, analysis.options)
            scores += [usual.first, usual.second]
        reach = MARGIN * np.abs(scores).max()
        for (x, y), (caption, cloud, pane) in self._parts.items():
            caption.fill(markup.part("finding", screen.fill(self.clouds[x, y])))
            y_reach = MARGIN * np.abs(people.outcome).max() if y == "outcome" else reach
            cloud.show(getattr(people, x), getattr(people, y), reach, y_reach)
            pane.visible = True
            push(pane)


class Twice(_Clouds):
    clouds: ClassVar = {("first", "second"): "The two sittings correlate {retest}. The true reliability is {truth}."}


class Outcome(_Clouds):
    clouds: ClassVar = {
        ("true", "outcome"): "True scores: r = {outcome.true}",
        ("first", "outcome"): "The test's scores: r = {outcome}",
    }
