"""What is behind each coefficient."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import pandas as pd

import core
from core.results.api import resolve
from dashboard.report.section import Section


class Detail(Section):
    """It applies if its coefficient was asked for and has a value."""

    essential = False
    coefficient: ClassVar[str]

    def applies(self) -> bool:
        return self.analysis.coefficients.get(self.coefficient, core.Estimate()).value is not None


class OneDimension(Detail):
    """A model that gives the coefficient only when the scale has no subscales or factors."""

    def applies(self) -> bool:
        return super().applies() and not self.analysis.scale.subscales


class Classical(Detail):
    key = "classical"
    title = "Alpha and its relatives"
    place = 200
    coefficient = "alpha"

    def compute(self) -> core.Tables:
        return core.classical_details(self.analysis, self.request.length)


class Factor(OneDimension):
    key = "factor"
    title = "One-factor model"
    place = 210
    coefficient = "omega"
    costly = True
    has_figures = True

    def applies(self) -> bool:
        return super().applies() and not self.analysis.scale.factors

    def compute(self) -> core.Tables:
        return core.factor_details(self.analysis)


class Splits(Detail):
    key = "splits"
    title = "Split halves"
    place = 220
    coefficient = "l4"
    has_figures = True

    def compute(self) -> core.Tables:
        return core.split_details(self.analysis)


class Bias(Detail):
    key = "l4_bias"
    title = "Bias of L4"
    place = 230
    coefficient = "l4"
    costly = True
    has_figures = True

    def compute(self) -> core.Tables:
        return core.l4_bias(self.analysis)


class ItemResponse(OneDimension):
    key = "irt"
    title = "Item response model"
    place = 240
    coefficient = "irt"
    costly = True
    has_figures = True

    def compute(self) -> core.Tables:
        return core.irt_details(self.analysis, self.level)


class Guttman(Detail):
    key = "guttman"
    title = "Guttman scale"
    place = 250
    coefficient = "proctor_sr"
    has_figures = True

    def compute(self) -> core.Tables:
        return core.guttman_details(self.analysis, self.level)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Split(core.Tables):
    splits: pd.DataFrame


class OwnSplit(Section):
    key = "own_split"
    title = "Your own split"
    place = 260

    def applies(self) -> bool:
        return self.request.half is not None

    def compute(self) -> core.Tables:
        values = core.split_half(self.analysis, self.request.half or ()).to_dict()
        chosen = resolve(self.analysis.data, self.request.half)
        return _Split(splits=pd.DataFrame([values | {"first_half": [i for i in self.analysis.items if i in chosen]}]))

    def code(self) -> Iterator[str]:
        half = self.request.half
        if half and half != self.analysis.items:
            yield f"print(core.split_half(result, {list(half)!r}))"


class KnownParameters(Section):
    key = "known"
    title = "Reliability from known parameters"
    place = 270

    def applies(self) -> bool:
        return self.request.known is not None

    def compute(self) -> core.Tables:
        known = self.request.known
        assert known
        details = known.details(self.level)
        return replace(details, notes=(known.description, *details.notes))
