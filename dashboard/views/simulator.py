"""The simulator: sliders that make a population, and a sample from it."""

from dataclasses import replace
from functools import partial
from typing import Any

import param

import core
from core.coefficients import HEADLINE
from core.data.scale import Options, Scale
from dashboard import markup
from dashboard.learn.setup import CONTINUOUS_CARDS, MODELS, PRESETS, SLIDERS, Setup
from dashboard.plots.comparison import ComparisonPlot
from dashboard.state.tasks import Task
from dashboard.ui.fragment import Fragment
from dashboard.ui.hosts import push
from dashboard.ui.layout import column, dim, plot_pane, row
from dashboard.views.base import View, busy
from dashboard.views.sampling import Sampling, Study


def _analysis(setup: Setup) -> core.Analysis:
    population = setup.population
    cards = CONTINUOUS_CARDS if setup.is_continuous else HEADLINE
    analysis = core.analyze(population.sample(setup.n, setup.seed), only=cards, subscales=population.subscales)
    analysis.warnings  # noqa: B018 (worked out here, off the page's thread)
    return analysis


class Simulator(View):
    follows = ("work", "dataset", "simulator")
    population = param.Parameter()
    seed = param.Integer(bounds=(0, None))

    @property
    def _setup(self) -> Setup:
        return self.state.simulator or Setup()

    def build(self) -> Any:
        self._task = Task(self.state.host, "Simulating")
        self._asked: tuple[Any, ...] = ()
        kinds = {title: kind for kind, title in MODELS.items()}
        kinds |= {f"Preset: {each.title}": kind for kind, each in PRESETS.items()}
        form = self.form(
            self.field("population", choices=kinds, read=lambda: self._setup.kind, write=self._choose, width=250),
            self.field("seed", read=lambda: self._setup.seed, write=lambda seed: self._change(seed=seed), width=90),
        )
        self._sliders = self.fragment(
            slide=lambda slider, text: self._use(self._setup.slid(slider[0], slider[1], float(text)))
        )
        again = self.button("Draw again", lambda: self._change(seed=self._setup.seed + 1), primary=True)
        send = self.button("Send to the workbench", lambda: self.context.loader.open_simulation(self._setup))
        self._plot = ComparisonPlot(210, with_changes=False)
        self._cards = Fragment()
        self._warnings = Fragment()
        self._pane = plot_pane(self._plot.plot)
        sampling = self.adopt(lambda context: Sampling(context, self._study))
        settings = column(form, self._sliders, row(again, send), flex="1 1 330px")
        self._sample = column(self._cards, self._pane, self._warnings, gap=4, flex="3 1 600px")
        both = row(settings, self._sample, align="flex-start", gap="8px 24px")
        return column(Fragment(markup.explanation("simulator")), both, busy(self._task), sampling, gap=4)

    def _study(self) -> Study | None:
        setup = self.state.simulator
        if setup is None:
            return None
        population = setup.population
        subscales = tuple((name, tuple(items)) for name, items in population.subscales.items())
        return Study(setup, Scale(items=population.items, subscales=subscales), Options(), self.state.work.level)

    def _choose(self, kind: str) -> None:
        self._change(kind=kind, n=PRESETS[kind].n if kind in PRESETS else self._setup.n)

    def _change(self, **changes: Any) -> None:
        self._use(replace(self._setup, **changes))

    def _use(self, setup: Setup) -> None:
        self.state.param.update(simulator=setup, message=None)

    def draw(self) -> None:
        if self.state.simulator is None:  # the tab is about to close
            return
        setup = self._setup
        sliders = [(name, each, setup.values(name)) for name, each in SLIDERS.items() if setup.kind in each.kinds]
        self._sliders.fill(markup.render("sliders", sliders=sliders))
        asked = (setup, self.state.work.level, self.state.dataset)
        if asked != self._asked:
            self._asked = asked
            dim(self._sample, True)
            self._task.start(partial(_analysis, setup), self._show)

    def _show(self, analysis: core.Analysis) -> None:
        setup, level, _ = self._asked
        self._plot.show(analysis, level, setup.population.reliability())
        shown = {
            "keys": analysis.headline,
            "stale": False,
            "provisional": False,
            "in_full": True,
            "planned": True,
            "level": level,
        }
        heading = markup.part("heading", f"A simulated sample of {setup.n:,} people")
        self._cards.fill(heading + markup.render("cards", analysis=analysis, **shown))
        self._warnings.fill(markup.part("notes", [notice.text for notice in analysis.notices]))
        dim(self._sample, False)
        push(self._pane)
