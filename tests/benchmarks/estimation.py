"""`core` beside psych, lavaan and mirt."""

import shutil
import subprocess
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import core
from core.coefficients import HEADLINE
from core.coefficients.irt import reliability
from core.models.irt.graded import ItemCurves
from core.models.irt.item_response import item_response
from core.results.items import alpha_effects
from core.splits.best import best_split
from tests.benchmarks.common import BFI_ITEMS, BFI_REVERSED, Row, agree, as_csv, binary, ms, ratings, timed
from tests.validation.exams import Exam, responses


def _in_r(data, task):
    if not shutil.which("Rscript"):
        raise SystemExit("This part needs R: apt-get install r-cran-psych r-cran-lavaan")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "scores.csv")).write_bytes(as_csv(data))
        command = ["Rscript", Path(__file__).with_name("peers.R"), path, task]
        printed = subprocess.run(command, check=True, capture_output=True, text=True)
    return {name: float(value) for name, value in map(str.split, printed.stdout.splitlines())}


def against_r():
    data = binary(2000, 20)
    peer = _in_r(data, "binary")

    def cold(**revision):
        result = core.analyze(data, only=HEADLINE, **revision)
        return result, [each.confidence_interval() for each in (*result.coefficients.values(), *result.change.values())]

    seconds, (result, _) = timed(partial(cold, items=data.items[1:]), 30)
    agree("alpha", result.alpha.value, peer["alpha"], 1e-9)
    agree("omega", result.omega.value, peer["omega"], 1e-5)
    work = "a cold analysis with four intervals, 2,000 × 19 binary"
    yield _ratio(work, seconds, peer["toggle_seconds"], "psych + lavaan", 30)

    seconds, _ = timed(partial(core.analyze, data.to_frame().iloc[:, 1:]), 15)
    work = "the default call on a DataFrame of those: reading, and seven coefficients"
    yield _ratio(work, seconds, peer["toggle_seconds"], "psych + lavaan", 30)

    seconds, _ = timed(partial(cold, drop="Q1"), 30)
    yield Row("the same against a 20-item baseline, also cold, with the changes", ms(seconds))

    # psych tries the equal splits of the correlations, and gives no interval. Do the same, then add our bracket.
    seconds, best = timed(lambda: best_split(np.corrcoef(data.scores.T), equal_halves=True), 30)
    agree("L4", best.value, peer["l4"], 1e-9)
    yield _ratio("proven L4 from the scores, 20 items", seconds, peer["l4_seconds"], "`splitHalf(brute=TRUE)`", 500)
    seconds, _ = timed(lambda: core.analyze(data, only="l4", equal_halves=True, standardized_halves=True), 30)
    yield _ratio("the same with its bracket, which takes five more proofs", seconds, peer["l4_seconds"], "psych", 500)


def with_gaps():
    data = ratings(2449, 15)
    peer = _in_r(data, "ratings")
    seconds, result = timed(partial(core.analyze, data, only=["alpha", "omega"]), 20)
    agree("alpha", result.alpha.value, peer["alpha"], 1e-9)
    agree("omega", result.omega.value, peer["omega"], 1e-5)
    yield _ratio("α and FIML ω with intervals, 2,449 × 15 ratings", seconds, peer["seconds"], "psych + lavaan")

    bootstrap = partial(core.analyze, data, interval="bootstrap", bootstrap_limits="percentile")
    seconds, result = timed(partial(bootstrap, only="alpha"), 1)
    agree("alpha's low limit", result.alpha.confidence_interval().low, peer["low"], 0.002)
    yield _ratio("1,000 bootstrap resamples of α on those", seconds, peer["bootstrap_seconds"], "psych")
    seconds, _ = timed(partial(bootstrap, only=HEADLINE, resamples=100), 1)
    yield Row("100 resamples of α, ω and IRT reliability on those", ms(seconds))


def if_toggled():
    bfi = core.example("bfi")
    cases = (
        ("`bfi`, 2,800 × 25", bfi, {"items": BFI_ITEMS, "reverse": BFI_REVERSED}, 1),
        ("600 × 60 ratings", ratings(600, 60), {}, 1.7),
    )
    for name, data, chosen, target in cases:
        result = core.analyze(data, only=HEADLINE, **chosen)
        seconds, _ = timed(partial(core.item_table, result), 3)
        yield Row(f"the whole if-toggled table, {name}", ms(seconds), f"{target} s", seconds <= target)
        seconds, _ = timed(partial(alpha_effects, result, len(result.items)), 9)
        yield Row("its column for α, which comes with the cards", ms(seconds))


def long_proofs():
    found = [
        timed(partial(core.analyze, binary(n, 32, seed), only="l4"), 1) for n in (100, 500, 2000) for seed in range(3)
    ]
    slowest, proven = max(seconds for seconds, _ in found), all(result.l4.details["proven"] for _, result in found)
    yield Row(
        "proven L4 with its bracket, 32 items: slowest of nine data sets", ms(slowest), "2 s", proven and slowest < 2
    )


def against_mirt():
    if not find_spec("mirt"):
        raise SystemExit("This part needs the Python package mirt: .venv/bin/pip install mirt")
    import mirt

    def with_ses(data):
        result = core.analyze(data, only="irt")
        return result, item_response(result.sample).covariance

    for name, data, model, target in (
        ("2PL with SEs, 2,000 × 20 binary", binary(2000, 20), "2PL", 2),
        ("2PL with SEs, 5,000 × 40 binary", binary(5000, 40), "2PL", 2),
        ("graded model with SEs, 2,449 × 15 ratings", ratings(2449, 15), "GRM", 10),
        *((f"graded model with SEs, `bfi` {scale}", _real_ratings(scale), "GRM", 10) for scale in "ACENO"),
    ):
        seconds, (result, _) = timed(partial(with_ses, data), 15)
        theirs, fit = timed(partial(mirt.fit_mirt, np.nan_to_num(data.scores, nan=-1).astype(int), model), 5)
        ours, slopes = item_response(result.sample), fit.model.parameters["discrimination"].ravel()
        places = fit.model.parameters["difficulty" if model == "2PL" else "thresholds"].reshape(len(slopes), -1)
        intercepts = -slopes[:, None] * places
        curves = ItemCurves(slopes, tuple(intercepts), ours.curves.levels)
        agree("IRT reliability", result.irt.value, reliability(curves, np.ones(len(slopes)), ours.grid), 0.005)
        # mirt's own figure rests on 21 nodes, so judge both solutions on one grid.
        gain = ours.loglik - ours.patterns.counts @ ours.likelihood.logliks(np.append(slopes, intercepts), ours.grid)
        row = _ratio(f"a cold {name}", seconds, theirs, "mirt", target)
        yield row._replace(measured=f"{row.measured}; log-likelihood {gain:+.2f}", met=row.met and gain > -1e-6)


def _real_ratings(scale):
    """One scale of `bfi`, with its gaps, keyed and scored from 0."""
    frame = core.example("bfi").to_frame()[[item for item in BFI_ITEMS if item[0] == scale]]
    keyed = frame.assign(**{item: 7 - frame[item] for item in BFI_REVERSED if item in frame}) - 1
    return core.read(keyed.dropna(how="all"), items=list(keyed))


def guessing():
    rng = np.random.default_rng(0)
    cases = {name: core.example(name) for name in ("mathexam", "ability", "simulated_exam")}
    for n, k, chance in ((200, 30, 0.25), (2000, 20, 0.25), (2000, 20, 0)):
        scores = Exam(k, guessing=chance).sit(rng.standard_normal(n), rng)
        cases[f"{n:,} × {k}, guessing {chance:g}"] = responses(scores)
    for name, data in cases.items():
        ours, plain = (timed(partial(core.analyze, data, only="irt", irt_model=m), 9)[0] for m in ("guessing", "2pl"))
        measured = f"{ms(ours)}: {ours / plain:.1f} times the 2PL's"
        yield Row(f"the guessing model with its interval, {name}", measured, "3 times at most", ours <= 3 * plain)


def short_forms():
    result = core.analyze(binary(1000, 30), only=[])
    for key in ("alpha", "omega", "irt"):
        seconds, _ = timed(partial(core.short_forms, result, key), 1)
        yield Row(f"cross-validated short forms by {key}, 1,000 × 30", ms(seconds), "2 s", seconds < 2)


def _ratio(work, ours, theirs, peer, target=None):
    row = Row(work, f"{ms(ours)}; {peer} {ms(theirs)}: {theirs / ours:,.1f} times")
    return row._replace(target=f"{target} times", met=theirs / ours >= target) if target else row
