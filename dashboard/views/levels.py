"""Reliability within and between clusters, and what each item does to it."""

from collections.abc import Callable
from typing import Any

import core
from dashboard import markup
from dashboard.plots import levels as plots
from dashboard.views.base import Computed
from dashboard.words.explanations import Explanation


class Levels(Computed):
    about = Explanation(
        "Within: of the ups and downs inside a cluster. Between: of a cluster's mean.",
        (
            "W is the items' covariance within clusters, and B that between them. Within: α or ω of W.",
            "Between: α = k / (k − 1) × (1'B1 − tr B) / (1'B1 + 1'W1 / ñ), for a harmonic mean size ñ; ω has (Σλ)² of "
            "one factor of B above the line.",
            "For intervals, the influences are multiplied by the weights and summed within each cluster.",
        ),
        "Lai (2021), Psychological Methods, 26, 90–102.",
    )

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        tables = self.tables()
        level = self.state.work.level

        def blocks() -> list[Any]:
            if not analysis.options.cluster:
                return []
            found = core.levels(analysis, level, toggles=False)
            if found.clusters is None:
                return [tables(found, notes=True)]
            top = markup.render("levels", found=found, sizes=next(found.clusters.itertuples()), level=level)
            return [top + tables(found, notes=True), plots.levels(found)]

        return blocks


class Toggles(Computed):
    """Apart from the levels themselves, which need not wait for a refit of every item."""

    about = Explanation(
        "An item can help at one level and harm at the other. Bold changes are more than chance; a gain must also "
        "allow for being picked from all the items."
    )

    def job(self, analysis: core.Analysis) -> Callable[[], Any]:
        level = self.state.work.level

        def blocks() -> list[Any]:
            effects = core.levels(analysis, level).effects if analysis.options.cluster else None
            if not effects:
                return [markup.part("notes", ["This needs the reliability within and between clusters, above."])]
            return [markup.render("level_toggles", effects=effects, analysis=analysis, level=level)]

        return blocks
