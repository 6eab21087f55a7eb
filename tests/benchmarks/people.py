"""A tick on a rule, beside a cold analysis of the people who remain; and what counting the flags costs."""

import time
from dataclasses import replace
from statistics import median

import numpy as np

import core
from dashboard.state.memory import Memory
from dashboard.state.results import Question, answer
from dashboard.work import dataset
from dashboard.work.work import Work
from tests.benchmarks.common import Row, agree, ms, ratings

REPEATS = 7
MOST_OVER_COLD = 1.25  # choosing the people, and noise


def _cards(work, data):
    return answer(Question.of(work, work.parts(data)[0]), None, Memory())


def _cpu(work, *arguments):
    began = time.process_time()
    result = work(*arguments)
    return time.process_time() - began, result


def tick_on_a_rule():
    for n, k in ((2800, 10), (30_000, 30)):
        frame = ratings(n, k).to_frame().assign(seconds=np.random.default_rng(0).integers(30, 900, n))
        found = dataset.read(dataset.Source(kind="frame", name="ratings", content=frame))
        work = Work.start(found.responses)
        ticks, colds, countings = [], [], []
        for limit in range(100, 100 + REPEATS):  # a new rule each time, so that nothing is remembered
            ticked = replace(work, people=work.people.switched(f"seconds<{limit}", True))
            core.careless_flags(found.responses)  # as the first cards have done
            seconds, results = _cpu(_cards, ticked, found.responses)
            ticks.append(seconds)
            remaining = core.read(frame[frame["seconds"] >= limit])
            countings.append(_cpu(core.careless_flags, remaining)[0])
            seconds, cold = _cpu(_cards, work, remaining)
            colds.append(seconds)
            agree("ω", results.analysis.omega.value, cold.analysis.omega.value, 1e-9)
        tick, cold = median(ticks), median(colds)
        yield Row(
            f"new cards after a tick on a rule, {n:,} people × {k} ratings (CPU time)",
            f"{ms(tick)}; {tick / cold:.2f}× a cold analysis of the remaining people ({ms(cold)})",
            f"within {MOST_OVER_COLD}×",
            tick <= MOST_OVER_COLD * cold,
        )
        yield Row("flagging their careless answers, once for a file", ms(median(countings)))
