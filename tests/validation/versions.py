"""How often one key for several versions is noticed, and how often it is suspected wrongly.

python -m tests.validation.versions [EXAMS]
"""

import sys

import numpy as np
import pandas as pd

import core

# For the second half of the people: the column that marks them, their share of moved answers, and their lower ability.
CASES = {
    "another key, column “version”": ("version", 1.0, 0.0),
    "another key, column “room”": ("room", 1.0, 0.0),
    "a third of the key differs, column “version”": ("version", 1 / 3, 0.0),
    "same key, equal classes": ("class", 0.0, 0.0),
    "same key, one class 1.5 SD weaker": ("class", 0.0, 1.5),
}


def is_flagged(rng: np.random.Generator, column: str, moved: float, weaker: float) -> bool:
    people = int(rng.choice([20, 30, 60, 150]))
    questions = int(rng.choice([10, 20, 40]))
    second = np.arange(people) % 2 == 1
    ability = rng.normal(size=people) - weaker * second
    knows = ability[:, None] + rng.logistic(size=(people, questions)) > rng.normal(size=questions)
    # Whoever does not know chooses among four options, and likes one wrong option best.
    offsets = np.where(knows, 0, rng.choice(4, size=knows.shape, p=[0.2, 0.4, 0.2, 0.2]))
    key = rng.integers(4, size=questions)
    shift = rng.integers(1, 4, size=questions) * (np.arange(questions) < moved * questions)
    letters = np.array(list("ABCD"))
    frame = pd.DataFrame(letters[(key + offsets + shift * second[:, None]) % 4]).add_prefix("Q")
    answers = dict(zip(frame, letters[key].tolist(), strict=True))
    data = core.read(frame.assign(**{column: np.where(second, "2", "1")}), key=answers, items=list(frame))
    return any(notice.code == "exam_versions" and notice.severity == "problem" for notice in data.notices)


if __name__ == "__main__":
    exams = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    for case, settings in CASES.items():
        rng = np.random.default_rng(1)
        print(f"{case}: {np.mean([is_flagged(rng, *settings) for _ in range(exams)]):.1%}")
