"""Questions that the user adds to the usual figures. They are saved with the work, and can join the report."""

from dataclasses import dataclass
from typing import Literal

import core
from core.common import checks
from core.details.guttman import GuttmanDetails
from core.details.irt import IrtDetails
from core.models.irt.graded import NORMAL_METRIC


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """Of the minimum-effect tests."""

    above: float = 0.7
    loss_under: float = 0.02
    reported: bool = False


@dataclass(frozen=True)
class PassMark:
    mark: float
    is_share: bool = False  # of the highest possible score, so that it moves with a revision


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """How each person's scale scores are made."""

    kind: Literal["sum", "mean"] = "sum"
    least: int | None = None  # answers in a scale; None for all of them


@dataclass(frozen=True, kw_only=True)
class WriteUp:
    all_scales: bool = False  # or only the one shown
    decimals: int = 3
    sections: tuple[str, ...] | None = None  # None for the essential ones

    def __post_init__(self) -> None:
        checks.whole("The number of decimals", self.decimals, 1, 6)


@dataclass(frozen=True, kw_only=True)
class Known:
    """Parameters from elsewhere; at first the papers' examples. Lists stay as typed, so that one can be half done."""

    model: Literal["irt", "guttman"] = "irt"
    a: str = "1.8, 0.5, 1.25, 1, 0.2"
    b: str = "0.2, 0.75, -1, 1.5, -1.5"
    metric: float = NORMAL_METRIC
    proportions: str = "0.24, 0.15, 0.22, 0.13, 0.08, 0.18"
    error_rate: float = 0.078
    error_rate_se: float = 0.00764
    reported: bool = False

    def details(self, level: float) -> IrtDetails | GuttmanDetails:
        if self.model == "guttman":
            return core.guttman_from_parameters(_numbers(self.proportions), self.error_rate, self.error_rate_se, level)
        thresholds = [_numbers(each) for each in self.b.split(",")]
        return core.irt_from_parameters(_numbers(self.a), thresholds, metric=self.metric)

    @property
    def description(self) -> str:
        if self.model == "guttman":
            return (
                f"From the type proportions {self.proportions} and an error rate of {self.error_rate:g} "
                f"(SE {self.error_rate_se:g}), not from the data."
            )
        return f"From a = {self.a} (in the metric {self.metric:g}) and b = {self.b}, not from the data."


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace("−", "-").replace(",", " ").split()]
    except ValueError:
        raise core.InputError(
            f"“{text}” is not a list of numbers. Use a point for decimals, and commas between items."
        ) from None
