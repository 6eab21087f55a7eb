"""The simulator: sliders that make a population, and a sample from it."""

from dataclasses import replace
from functools import partial
from typing import Any

import core
from core.coefficients import HEADLINE
from dashboard import markup
from dashboard.learn.setup import MODELS, PRESETS, SLIDERS, Setup
from dashboard.plots.comparison import ComparisonPlot
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.hosts import push
from dashboard.ui.layout import column, dim, plot_pane, row
from dashboard.views.base import View, busy
from dashboard.views.sampling import Sampling, Study


def _analysis(setup: Setup) -> core.Analysis:
    analysis = core.analyze(setup.population.sample(setup.n, setup.seed), only=HEADLINE)
    analysis.warnings  # noqa: B018 (worked out here, off the page's thread)
    return analysis


class Simulator(View):
    follows = ("work", "dataset", "simulator")

    @property
    def _setup(self) -> Setup:
        return self.state.simulator or Setup()

    def build(self) -> Any:
        ui = self.ui
        self._task, self._asked = Task(self.state.host, "Simulating"), tuple[Any, ...]()
        kinds = {title: kind for kind, title in MODELS.items()} | {
            f"Preset: {each.title}": kind for kind, each in PRESETS.items()
        }
        self._kind = ui.select("Population", kinds, self._choose, width=250)
        self._seed = ui.number("Seed", 1, lambda seed: self._change(seed=seed), width=90)
        self._sliders = self.fragment(
            slide=lambda slider, text: self._use(self._setup.slid(slider[0], slider[1], float(text)))
        )
        again = ui.button("Draw again", lambda: self._change(seed=self._setup.seed + 1), primary=True)
        send = ui.button("Send to the workbench", lambda: self.context.loader.open_simulation(self._setup))
        self._plot = ComparisonPlot(240, with_changes=False)
        self._about, self._warnings = Fragment(), Fragment()
        self._pane = plot_pane(self._plot.plot)
        sampling = self.adopt(lambda context: Sampling(context, self._study))
        top = row(self._kind, self._seed, again, send)
        return column(
            Fragment(markup.explanation("simulator")),
            top,
            self._sliders,
            busy(self._task),
            self._about,
            self._pane,
            self._warnings,
            sampling,
            gap=4,
        )

    def _study(self) -> Study | None:
        setup = self.state.simulator
        return Study(setup, setup.population.items, self.state.work.level) if setup else None

    def _choose(self, kind: str) -> None:
        self._change(kind=kind, n=PRESETS[kind].n if kind in PRESETS else self._setup.n)

    def _change(self, **changes: Any) -> None:
        self._use(replace(self._setup, **changes))

    def _use(self, setup: Setup) -> None:
        self.state.param.update(simulator=setup, message=None)

    def draw(self) -> None:
        if self.state.simulator is None:  # the tab is about to close
            return
        setup, level = self._setup, self.state.work.level
        self.ui.sync(self._kind, value=setup.kind)
        self.ui.sync(self._seed, value=setup.seed)
        sliders = [(name, each, setup.values(name)) for name, each in SLIDERS.items() if setup.kind in each.kinds]
        self._sliders.fill(markup.render("sliders", sliders=sliders))
        if (asked := (setup, level, self.state.dataset)) != self._asked:
            self._asked = asked
            dim(self._pane, True)
            self._task.start(partial(_analysis, setup), self._show)

    def _show(self, analysis: core.Analysis) -> None:
        setup, level, _ = self._asked
        self._plot.show(analysis, level, setup.population.reliability())
        apart = "" if self.state.dataset.source.setup == setup else " (the cards and the item list show other data)"
        self._about.fill(markup.part("heading", f"A simulated sample of {setup.n:,} people{apart}"))
        self._warnings.fill(markup.part("notes", analysis.warnings))
        dim(self._pane, False)
        push(self._pane)
