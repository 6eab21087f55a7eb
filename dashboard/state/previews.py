"""The if-toggled table, a column at a time. Its fits are kept, as the next click is likely to ask for one of them."""

import time
from collections.abc import Iterator, Sequence

from core import Estimate
from core.coefficients.sample import Sample
from core.results.items import effects_of, toggled_sample
from core.runtime.progress import steps
from core.validity.checks import key_of
from dashboard.state import memory
from dashboard.state.memory import Memory
from dashboard.state.results import Results, answer

AHEAD_SECONDS = 2.0  # of processor time, for the answers to clicks that may never come


def fill(results: Results, keys: Sequence[str], kept: Memory, ahead: bool = False) -> Iterator[None]:
    """Add the changes that these columns lack to `results.effects`, yielding after each item.

    One table's fits may take half of the memory. Work `ahead` of the user stops there, as it would be lost.
    """
    question = results.question
    room = memory.LIMIT_BYTES / 2
    for item in steps(question.pool):
        lacking = results.lacking(keys, item)
        if not lacking:
            continue
        place = question.with_toggled(item).of_sample
        toggled = toggled_sample(results.analysis, item, filter(None, [kept.recall(place)]))
        results.note(item, _effects(results, item, toggled, lacking))
        if room > 0:
            room -= kept.keep(place, toggled)
        elif ahead:
            return
        yield


def _effects(results: Results, item: str, toggled: Sample, keys: Sequence[str]) -> dict[str, Estimate]:
    choices = len(results.question.pool)
    changes = {
        check.key: (check.figure(toggled) - check.found.estimate).picked_from(choices)
        for check in results.checks
        if check.key in keys
    }
    for measure in results.question.measures:
        if key_of(measure) in keys and measure.scale.items == (item,) and item in toggled.scale.items:
            changes[key_of(measure)] = Estimate(reason="This is the outside measure itself.")
    return changes | effects_of(results.analysis, toggled, [key for key in keys if key not in changes], choices)


def work_ahead(results: Results, kept: Memory, clicks: bool = True) -> Iterator[None]:
    """Fill every column and yield; then, for a short while, answer the `clicks` that may come next."""
    question = results.question
    keys = results.analysis.headline
    for _ in fill(results, keys, kept, ahead=True):
        pass
    yield
    until = time.thread_time() + AHEAD_SECONDS
    for following in map(question.with_toggled, steps(question.pool)):
        if clicks and time.thread_time() < until and kept.recall(following.of_sample):
            answer(following, results, kept)
