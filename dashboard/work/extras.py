"""Questions that the user adds to the usual figures. They are saved with the work, and can join the report."""

from dataclasses import dataclass
from typing import Any, Literal

import core
from core.common.limits import MAX_ITEMS
from core.common.settings import check_settings, setting
from core.details.guttman import GuttmanDetails
from core.details.irt import IrtDetails
from core.models.irt.graded import NORMAL_METRIC
from core.results.scores import least_answers


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """Of the minimum-effect tests."""

    above: float = setting(
        0.7, "test whether each coefficient is above this", label="Is it above", step=0.05, flag=False
    )
    loss_under: float = setting(
        0.02, "test whether the revision loses less than this", label="Is the loss under", step=0.01, flag=False
    )
    reported: bool = setting(
        False, "the report has these tests", label="Include in the report", key="thresholds_reported", flag=False
    )

    def __post_init__(self) -> None:
        check_settings(self)


@dataclass(frozen=True)
class PassMark:
    mark: float
    is_share: bool = False  # of the highest possible score, so that it moves with a revision


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """How each person's scale scores are made."""

    kind: Literal["sum", "mean"] = setting(
        "sum",
        "a person's score on a scale",
        label="A scale's score is",
        key="score",
        choices={"sum": "The sum", "mean": "The mean"},
    )
    least: int | float | None = setting(
        None,
        "the share of a scale's items that a person must answer for a score; a whole number is a count",
        label="A score needs answers to",
        key="least_answers",
        example="0.8",
        choices={None: "All items"} | {share / 100: f"{share}% of the items" for share in (90, 80, 75, 70, 60, 50)},
    )

    def __post_init__(self) -> None:
        check_settings(self)
        least_answers(self.least, MAX_ITEMS)


@dataclass(frozen=True, kw_only=True)
class WriteUp:
    all_scales: bool = setting(False, "write up every scale, and not only the one shown", flag=False)
    decimals: int = setting(3, "decimals in the write-up", key="digits", low=1, high=6)
    every_card: bool = setting(
        False,
        "write up L4 and IRT reliability too, beside α and ω",
        label="Coefficients",
        choices={False: "α and ω", True: "Every card"},
    )
    sections: tuple[str, ...] | None = setting(
        None, "the sections of a text or HTML report; by default the essential ones", example="A,B"
    )

    def __post_init__(self) -> None:
        check_settings(self)


def _known(default: Any, label: str, name: str, **more: Any) -> Any:
    return setting(
        default, "for reliability from known parameters", label=label, key=f"known_{name}", flag=False, **more
    )


@dataclass(frozen=True, kw_only=True)
class Known:
    """Parameters from elsewhere; at first the papers' examples. Lists stay as typed, so that one can be half done."""

    model: Literal["irt", "guttman"] = _known(
        "irt", "Model", "model", choices={"irt": "IRT items", "guttman": "Guttman scale"}
    )
    a: str = _known("1.8, 0.5, 1.25, 1, 0.2", "Discriminations a", "a")
    b: str = _known("0.2, 0.75, -1, 1.5, -1.5", "Difficulties b", "b")
    metric: float = _known(
        NORMAL_METRIC, "Metric of a", "metric", choices={NORMAL_METRIC: "Normal (1.702)", 1.0: "Logistic (1)"}
    )
    proportions: str = _known("0.24, 0.15, 0.22, 0.13, 0.08, 0.18", "Proportions of the true types", "proportions")
    error_rate: float = _known(0.078, "Error rate", "error_rate", step=0.01)
    error_rate_se: float = _known(0.00764, "Its SE", "error_rate_se", step=0.001)
    reported: bool = _known(False, "Include in the report", "reported")

    def __post_init__(self) -> None:
        check_settings(self)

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
