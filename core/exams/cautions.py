"""Where the intervals at a pass mark were found to cover less often than they say."""

from collections.abc import Iterator, Mapping

import numpy as np

from core.coefficients.sample import Sample
from core.common.notice import Cure, Notice
from core.data.scoring import score_range
from core.exams.score_range import range_of, sum_model
from core.models.irt.guessing import GuessingCurves

# The coverage study sets these: see docs/methods/exams.md.
LOW_MARK = 0.3  # of the way from the score that guessing gives to the highest
FOUR_OPTIONS = 0.25  # the least guessing to reckon with, as a low estimate of it is what misleads
FEW_PEOPLE = 200
FEW_TURNED = 10  # people whose decision a revision changes

NO_GUESSING = Notice(
    "no_guessing",
    "caution",
    "This model has no guessing. If people can guess, consistency and accuracy run one or two points high, and κ can "
    "be far too high at a low mark. For multiple-choice questions, use the guessing model.",
    cure=Cure("Allow for guessing", "options", {"irt_model": "guessing"}),
    statement="The model does not allow for guessing, which would make these values somewhat too high.",
)
MARK_NEAR_CHANCE = Notice(
    "mark_near_chance",
    "caution",
    "This mark is not far above the score that guessing gives, where the model is least sure. Consistency, accuracy "
    "and above all κ may lie outside their intervals more often than those say.",
    statement="The mark is near the score expected from guessing, where these intervals can be too short.",
)
EVEN_GUESSING = Notice(
    "even_guessing",
    "note",
    "The model takes all questions to be equally easy to guess. If they differ much, consistency and accuracy can be "
    "about a point off, which their intervals do not allow for.",
    statement="The model assumes one chance of guessing for all questions.",
)
SMALL_CLASS = Notice(
    "guessing_small_sample",
    "caution",
    f"With under {FEW_PEOPLE} people the chance of guessing is poorly known, and these intervals can be too short.",
    statement=f"With fewer than {FEW_PEOPLE} respondents, these intervals can be too short.",
)
FEW_DECISIONS_TURN = Notice(
    "pass_share_change_short",
    "caution",
    "The revision turns so few decisions that the interval of the change in the share who pass can be too short.",
)


def model_cautions(sample: Sample, mark: float) -> Iterator[Notice]:
    """For a sample that has an IRT fit."""
    model = sum_model(sample)
    if not isinstance(model.curves, GuessingCurves):
        if any(_may_be_guessed(sample, item) for item in sample.items):
            yield NO_GUESSING
        return
    points = np.array([np.ptp(levels) for levels in model.curves.levels]) * model.weights
    by_chance = model.lowest + max(model.curves.guessing, FOUR_OPTIONS) * points @ model.curves.guessable
    if mark - by_chance < LOW_MARK * (range_of(sample).highest - by_chance):
        yield MARK_NEAR_CHANCE
    if sample.n < FEW_PEOPLE:
        yield SMALL_CLASS
    yield EVEN_GUESSING


def _may_be_guessed(sample: Sample, item: str) -> bool:
    """Multiple-choice questions often come already marked, as none or all of their points."""
    scores = sample.need_scores("Guessing").scores[:, sample.items.index(item)]
    is_all_or_none = np.isin(scores[~np.isnan(scores)], score_range(sample.data, item)).all()
    return item in sample.data.options or bool(is_all_or_none)


def change_cautions(people: Mapping[str, int]) -> Iterator[Notice]:
    if "now_pass" in people and people["now_pass"] + people["now_fail"] < FEW_TURNED:
        yield FEW_DECISIONS_TURN
