"""Pass-mark figures against simulated double sittings, and how often `wrong_key` is wrong.

`python -m tests.validation.exams [coverage|guessing|notices]` writes docs/validation/exams-*.csv.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

import core
from core.advice import wrong_key
from core.coefficients.sample import Sample
from core.runtime.threads import one_blas_thread
from data.simulated_exam import OPTIONS, answers

FOLDER = Path(__file__).parents[2] / "docs" / "validation"
SAMPLES, EXAMS = 400, 250  # for each row of the coverage, and of the notices


@dataclass(frozen=True)
class Exam:
    """Graded items that people can sit more than once. Nothing here comes from `core`."""

    k: int
    thresholds: tuple[float, ...] = (0.0,)
    guessing: float = 0.0
    point: float = 1.0
    uneven: float = 0.0  # how far a question's own chance of guessing may lie from `guessing`

    def chances(self, trait: np.ndarray) -> np.ndarray:
        slopes, centres = np.linspace(0.7, 1.7, self.k), 1.2 * np.sin(2.4 * np.arange(self.k))
        logits = slopes[:, None] * (trait[:, None, None] - centres[:, None] - np.array(self.thresholds))
        floors = self.guessing + self.uneven * np.cos(1.7 * np.arange(self.k))[:, None]
        return floors + (1 - floors) * expit(logits)

    def sit(self, trait: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return self.point * (self.chances(trait) > rng.random((len(trait), self.k, 1))).sum(axis=2)

    def true_scores(self, trait: np.ndarray) -> np.ndarray:
        return self.point * self.chances(trait).sum(axis=2)

    def double_sittings(self, mark: float, people: int, without: int = 0) -> dict[str, float]:
        """Count what happens when each person sits the exam twice, less its last items."""
        rng, kept, found = np.random.default_rng(1), slice(self.k - without), []
        for trait in rng.standard_normal((people // 20_000, 20_000)):
            chances = self.chances(trait)
            tables = *(chances > rng.random((2, len(trait), self.k, 1))), chances
            found.append([self.point * table[:, kept].sum(axis=(1, 2)) >= mark for table in tables])
        first, second, true = np.concatenate(found, axis=1)
        share, same = (first.mean() + second.mean()) / 2, np.mean(first == second)
        return {
            "pass_share": share,
            "consistency": same,
            "accuracy": (np.mean(first == true) + np.mean(second == true)) / 2,
            "kappa": 1 - (1 - same) / (2 * share * (1 - share)),
            "false_pass": (np.mean(first & ~true) + np.mean(second & ~true)) / 2,
            "false_fail": (np.mean(~first & true) + np.mean(~second & true)) / 2,
        }

    def exactly(self, mark: float, without: int = 0) -> dict[str, float]:
        """What `double_sittings` tends to, and the sum's reliability, for right/wrong questions."""
        trait = np.linspace(-6, 6, 6001)
        mass = np.exp(-(trait**2) / 2) / np.exp(-(trait**2) / 2).sum()
        chances = self.chances(trait)[:, : self.k - without, 0].T
        sums = np.eye(self.k + 1, 1) * np.ones(len(trait))
        for right in chances:
            sums = sums * (1 - right) + np.roll(sums, 1, axis=0) * right
        passes, true = sums[int(np.ceil(mark)) :].sum(axis=0), chances.sum(axis=0)
        share, same = mass @ passes, mass @ (passes**2 + (1 - passes) ** 2)
        true_variance = mass @ true**2 - (mass @ true) ** 2
        return {
            "pass_share": share,
            "consistency": same,
            "accuracy": mass @ np.where(true >= mark, passes, 1 - passes),
            "kappa": 1 - (1 - same) / (2 * share * (1 - share)),
            "irt": true_variance / (true_variance + mass @ (chances * (1 - chances)).sum(axis=0)),
        }


def responses(scores: np.ndarray, highest: float = 1, **columns: np.ndarray) -> core.Responses:
    items = tuple(f"Q{number + 1}" for number in range(scores.shape[1]))
    table, ranges = np.column_stack([scores, *columns.values()]).astype(float), dict.fromkeys(items, (0, highest))
    return core.Responses(name="", columns=(*items, *columns), items=items, n=len(table), scores=table, ranges=ranges)


SITUATIONS = [
    ("20 right/wrong, mark 10", Exam(20), 10, 100, ""),
    ("20 right/wrong, mark 10", Exam(20), 10, 400, ""),
    ("20 right/wrong, mark 4", Exam(20), 4, 200, ""),
    ("10 right/wrong, mark 6", Exam(10), 6, 100, ""),
    ("8 with half marks, mark 6.5", Exam(8, (-1, 0, 1), point=0.5), 6.5, 200, ""),
    ("20 right/wrong, 15% missing", Exam(20), 10, 200, "missing"),
    ("20 right/wrong, 40 classes", Exam(20), 10, 400, "cluster"),
    ("20 right/wrong, people's weights", Exam(20), 10, 400, "people_weights"),
    ("20 with guessing, which the model lacks, mark 12", Exam(20, guessing=0.25), 12, 200, ""),
    ("20 with guessing, which the model lacks, mark 8", Exam(20, guessing=0.25), 8, 200, ""),
]


def _study(exam: Exam, n: int, design: str, rng: np.random.Generator) -> tuple[core.Analysis, np.ndarray]:
    """An analysis in which the last two items are dropped, and each person's true score on all the items."""
    trait, column = rng.standard_normal(n), np.ones(n)
    if design == "cluster":
        column = np.arange(n) % 40
        trait = np.sqrt(0.7) * trait + np.sqrt(0.3) * rng.standard_normal(40)[column]
    elif design == "people_weights":  # able people are drawn three times as often as the others
        trait = np.abs(trait) * rng.choice([-1, 1], n, p=[0.25, 0.75])
        column = np.where(trait > 0, 1, 3)
    scores = exam.sit(trait, rng).astype(float)
    if design == "missing":
        scores[rng.random(scores.shape) < 0.15] = np.nan
    data = responses(scores, exam.point * len(exam.thresholds), design=column)
    keywords = {design: "design"} if design in ("cluster", "people_weights") else {}
    return core.analyze(data, drop=data.items[-2:], only="alpha", **keywords), exam.true_scores(trait).sum(axis=1)


def coverage() -> Iterator[tuple]:
    for number, (situation, exam, mark, n, design) in enumerate(SITUATIONS):
        truth, shorter = exam.double_sittings(mark, 1_000_000), exam.double_sittings(mark, 1_000_000, without=2)
        rng, hits, errors = np.random.default_rng(number), defaultdict(list), defaultdict(list)
        alpha = core.analyze(responses(exam.sit(rng.standard_normal(200_000), rng)), only="alpha").alpha.value
        length = np.ceil(exam.k * 0.9 * (1 - alpha) / (0.1 * alpha))
        for _ in range(SAMPLES):
            result, true_scores = _study(exam, n, design, rng)
            found = core.pass_decisions(result, mark, least=1)
            for key in truth:
                aims = {key: (found.baseline, truth[key]), f"{key}_change": (found.change, shorter[key] - truth[key])}
                for name, (estimates, aim) in aims.items():
                    hits[name].append(_covers(estimates[key], aim))
                errors[key].append(float(found.baseline[key]) - truth[key])
            bands = core.score_bands(result.baseline, least=1)
            hits["band"].append(np.mean((bands["low"] <= true_scores) & (true_scores <= bands["high"])))
            fewest, most = core.items_needed(result.baseline, 0.9).needed.loc["alpha", ["fewest", "most"]]
            hits["items_needed"].append(fewest <= length and (pd.isna(most) or length <= most))
        print(situation, n, "bias:", {key: round(float(np.nanmean(each)), 4) for key, each in errors.items()})
        yield from (("exams", name, situation, n, SAMPLES, round(np.mean(each), 4)) for name, each in hits.items())


GUESSING_SITUATIONS = [
    ("20 questions, guessing .25", Exam(20, guessing=0.25), 200, 200),
    ("20 questions, guessing .25", Exam(20, guessing=0.25), 60, 150),
    ("20 questions, guessing .25", Exam(20, guessing=0.25), 1000, 100),
    ("40 questions, guessing .1 to .3", Exam(40, guessing=0.2, uneven=0.1), 200, 150),
    ("20 questions, guessing .5", Exam(20, guessing=0.5), 200, 150),
    ("20 questions, nobody guesses", Exam(20), 200, 150),
]


def guessing() -> Iterator[tuple]:
    """The guessing model, at marks from low to high. Each sample serves all the marks, and loses two questions."""
    for number, (situation, exam, n, samples) in enumerate(GUESSING_SITUATIONS):
        marks = [round(share * exam.k) for share in ((0.6, 0.75) if exam.guessing == 0.5 else (0.4, 0.5, 0.6, 0.75))]
        truths = {mark: (exam.exactly(mark), exam.exactly(mark, without=2)) for mark in marks}
        rng, rows = np.random.default_rng([8, number]), []
        for _ in range(samples):
            data = responses(exam.sit(rng.standard_normal(n), rng))
            result = core.analyze(data, drop=data.items[-2:], only="irt", irt_model="guessing")
            for mark, (truth, shorter) in truths.items():
                found = core.pass_decisions(result, mark)
                before = {**found.baseline, "irt": result.baseline.irt}
                change = {**found.change, "irt": result.change["irt"]}
                for key in truth:
                    rows.append((key, mark, _covers(before[key], truth[key])))
                    rows.append((f"{key}_change", mark, _covers(change[key], shorter[key] - truth[key])))
                few_turned = any(notice.code == "pass_share_change_short" for notice in found.notices)
                covers = _covers(change["pass_share"], shorter["pass_share"] - truth["pass_share"])
                rows.append((f"pass_share_change, {'with' if few_turned else 'without'} its caution", mark, covers))
        table = pd.DataFrame(rows, columns=["figure", "mark", "covers"])
        for (figure, mark), covers in table.groupby(["figure", "mark"])["covers"]:
            yield figure, situation, n, mark, len(covers), round(covers.mean(), 3)


def _covers(estimate: core.Estimate, truth: float) -> bool:
    limits = estimate.confidence_interval()
    return bool(limits and limits.low <= truth <= limits.high)


def multiple_choice(n: int, slopes: np.ndarray, rng: np.random.Generator, guessed: int = 0) -> core.Responses:
    right = rng.integers(4, size=len(slopes))
    chosen = answers(right, slopes, rng.uniform(0.5, 1.5, (len(slopes), 4)), n, rng)
    chosen[:, len(slopes) - guessed :] = rng.integers(4, size=(n, guessed))
    data = responses(chosen == right)
    key = {item: (str(option),) for item, option in zip(data.items, OPTIONS[right], strict=True)}
    return replace(data, options=dict(zip(data.items, OPTIONS.astype(object)[chosen.T], strict=True)), key=key)


def doubted(data: core.Responses, **keys: str) -> dict[str, list[str]]:
    """Each question whose key is called into doubt, with the option that is offered instead."""
    scale = core.Scale(items=data.items, answers=tuple((item, (option,)) for item, option in keys.items()))
    found = wrong_key.notices(Sample(data, scale, core.Options(), np.arange(data.n)))
    return {item: right for each in found if each.code == "wrong_key" for item, right in each.cure.values.items()}


def notices() -> Iterator[tuple]:
    kinds = {
        "30 good questions": (30, 1.0, 2.0, 0, 0),
        "30 weak questions": (30, 0.4, 1.2, 0, 0),
        "30 good questions, but 3 measure nothing": (30, 1.0, 2.0, 3, 0),
        "30 good questions, but everyone guesses at 2": (30, 1.0, 2.0, 0, 2),
        "10 good questions": (10, 1.0, 2.0, 0, 0),
    }
    for situation, (k, low, high, useless, guessed) in kinds.items():
        for n in (30, 60, 120, 300):
            rng, alarms, hits = np.random.default_rng([k, n, useless]), [], []
            for _ in range(EXAMS):
                slopes = np.append(rng.uniform(low, high, k - useless), np.zeros(useless))
                data = multiple_choice(n, slopes, rng, guessed)
                alarms.append(bool(doubted(data)))
                wrong = str(rng.choice([option for option in OPTIONS if (option,) != data.key["Q1"]]))
                hits.append(doubted(data, Q1=wrong).get("Q1") == list(data.key["Q1"]))
            yield "wrong_key", f"{situation}; right keys", n, False, len(alarms), round(np.mean(alarms), 4)
            yield "wrong_key", f"{situation}; one wrong key", n, True, len(hits), round(np.mean(hits), 4)


STUDIES = {
    "coverage": (coverage, ["study", "figure", "situation", "n", "samples", "coverage"]),
    "guessing": (guessing, ["figure", "situation", "n", "mark", "samples", "coverage"]),
    "notices": (notices, ["notice", "situation", "n", "should_fire", "samples", "rate"]),
}

if __name__ == "__main__":
    with one_blas_thread():
        for name in sys.argv[1:] or STUDIES:
            study, columns = STUDIES[name]
            pd.DataFrame(study(), columns=columns).to_csv(FOLDER / f"exams-{name}.csv", index=False)
