"""How often the checks of rows are right, on simulated files: `python -m tests.validation.reading [FILES]`."""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

from core.reading import inspect

Random = np.random.Generator


def answers(rng: Random, people: int = 0, items: int = 0, categories: int = 0, theta: np.ndarray | None = None):
    """One factor with loadings of .4 to .8; skewed or not; and 3% of people who give one answer throughout."""
    people = people or (rng.choice([30, 100, 300, 1000]) if theta is None else len(theta))
    items, categories = items or rng.choice([4, 6, 10, 20]), categories or rng.choice([2, 4, 5, 7])
    theta = rng.normal(size=people) if theta is None else theta
    loadings = rng.uniform(0.4, 0.8, items)
    latent = theta[:, None] * loadings + rng.normal(size=(people, items)) * np.sqrt(1 - loadings**2)
    cuts = np.linspace(-1.5, 1.5, categories + 1)[1:-1] * 1.3 + rng.uniform(-0.7, 0.7)
    scores = np.digitize(latent + rng.normal(0, 0.3, items), cuts) + int(categories > 2)
    lazy = rng.random(people) < 0.03
    scores[lazy] = scores[lazy, :1]
    return pd.DataFrame(scores, columns=[f"q{item + 1}" for item in range(items)])


def in_groups(rng: Random, name: str) -> pd.DataFrame:
    frame = answers(rng, 5 * rng.choice([20, 60]))
    return frame.assign(**{name: np.repeat(np.arange(5) + 1, len(frame) // 5)})


def retest(rng: Random) -> pd.DataFrame:
    """The same people and items twice, with a perfectly stable trait."""
    theta = rng.normal(size=rng.choice([30, 100]))
    return answers(rng, theta=np.tile(theta, 2)).assign(t=np.repeat([1, 2], len(theta)))


def imputed(rng: Random, name: str | None) -> pd.DataFrame:
    frame = answers(rng, rng.choice([30, 100, 300]))
    gaps = rng.random(frame.shape) < rng.uniform(0.02, 0.2)
    copies = [frame.mask(gaps, frame.sample(frac=1, random_state=rng).to_numpy()) for _ in range(rng.choice([5, 10]))]
    stacked = pd.concat(copies, ignore_index=True)
    return stacked.assign(**{name: np.repeat(np.arange(len(copies)) + 1, len(frame))}) if name else stacked


def diary(rng: Random) -> pd.DataFrame:
    ids = np.repeat(np.arange(40) + 1, rng.integers(1, 8, 40))
    name = rng.choice(["id", "participant", "subject", "ResponseId", "pid", "Teilnehmer"])
    return answers(rng, theta=rng.normal(size=41)[ids]).assign(**{name: ids})


def copied(rng: Random, share: float, shuffled: bool) -> pd.DataFrame:
    frame = answers(rng)
    both = pd.concat([frame, frame.head(round(share * len(frame)))], ignore_index=True)
    return both.sample(frac=1, random_state=rng) if shuffled else both


def by_total(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.iloc[np.argsort(frame.sum(axis=1), kind="stable")]


def with_first_names(frame: pd.DataFrame, rng: Random) -> pd.DataFrame:
    return frame.assign(**{"First name": [f"Name{number}x" for number in rng.integers(0, 2000, len(frame))]})


def turned(rng: Random) -> pd.DataFrame:
    frame = answers(rng, rng.choice([20, 30, 100]))
    people = rng.choice(["Student {}", "P{}", "{}x"])
    return frame.rename(index=people.format).T.reset_index(names=rng.choice(["Item", "Question", ""]))


def notices(*codes: str) -> Callable[[pd.DataFrame], bool]:
    def check(frame: pd.DataFrame) -> bool:
        data = inspect(frame.reset_index(drop=True)).responses
        return data is not None and any(notice.code in codes for notice in data.notices)

    return check


REPEATS = notices("repeated_people", "stacked_imputations")
STACKED, TURNED = notices("stacked_imputations"), notices("people_in_columns")
STUDIES = {
    "false alarm of repeats: plain": (answers, REPEATS),
    "false alarm of repeats: sorted by total": (lambda rng: by_total(answers(rng)), REPEATS),
    "false alarm of repeats: five equal classes": (lambda rng: in_groups(rng, "k"), REPEATS),
    "false alarm of repeats: shared first names": (lambda rng: with_first_names(answers(rng), rng), REPEATS),
    "false alarm of repeats: test and retest, no IDs": (retest, REPEATS),
    "hit of imputations: usual name": (lambda rng: imputed(rng, "Imputation_"), STACKED),
    "hit of imputations: any name": (lambda rng: imputed(rng, "m"), STACKED),
    "hit of repeats: imputations without a number": (lambda rng: imputed(rng, None), REPEATS),
    "hit of repeats: diary": (diary, REPEATS),
    "hit of repeats: all rows twice, shuffled": (lambda rng: copied(rng, 1, True), REPEATS),
    "hit of repeats: 30% pasted again": (lambda rng: copied(rng, 0.3, False), REPEATS),
    "hit of repeats: 30% twice, shuffled": (lambda rng: copied(rng, 0.3, True), REPEATS),
    "false alarm of people in columns: 12 people": (lambda rng: answers(rng, 12, 40), TURNED),
    "hit of people in columns": (turned, TURNED),
}

if __name__ == "__main__":
    files = int(sys.argv[1]) if sys.argv[1:] else 300
    for title, (make, check) in STUDIES.items():
        rng = np.random.default_rng(0)
        print(f"{np.mean([check(make(rng)) for _ in range(files)]):6.1%}  {title}", flush=True)
