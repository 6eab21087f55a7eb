"""What three more cards add to a toggle: two outside measures and a retest."""

import time
from statistics import median

import numpy as np

import core
from core.runtime.threads import one_blas_thread
from core.validity.outside import column_measure
from dashboard.state.results import Question, answer
from dashboard.work.work import Work
from tests.benchmarks.common import Row, binary, ratings


def questions(make, n, k):
    """The same people and items, without and with the three cards."""
    rng, first, again = np.random.default_rng(0), make(n, k).to_frame(), make(n, k, seed=1).to_frame()
    items = list(first)
    outside = {name: first.mean(axis=1) + rng.standard_normal(n) for name in ("health", "income")}
    data = core.read(first.assign(id=range(n), **outside), items=items)
    later = first.where(rng.random(first.shape) < 0.7, again).assign(id=range(n)).iloc[n // 10 :]
    plain = Question.of(Work.start(data), data)
    joined = core.occasions(data, core.read(later, items=items), id="id")
    return plain, plain._replace(data=joined, measures=tuple(column_measure(data, name) for name in outside))


@one_blas_thread()
def three_more_cards():
    for name, make, n, k in (("right/wrong", binary, 729, 13), ("ratings with gaps", ratings, 2800, 25)):
        pair = questions(make, n, k)
        starts, seconds = [answer(question) for question in pair], ([], [])
        for item in pair[0].pool[:12]:
            for question, start, taken in zip(pair, starts, seconds, strict=True):
                began = time.process_time()
                answer(question.with_toggled(item), start)
                taken.append(time.process_time() - began)
        plain, more = map(median, seconds)
        measured = f"{1000 * more:.0f} ms against {1000 * plain:.0f} ms, {more / plain:.2f} times"
        work = f"A toggle's figures with three more cards, {n:,} × {k} {name}"
        yield Row(work, measured, "1.2 times", more <= 1.2 * plain)
