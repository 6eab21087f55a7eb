"""What must hold for any data."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.coefficients import COEFFICIENTS, HEADLINE, USUAL
from core.common.errors import Cancelled
from core.runtime.progress import watching

POPULATIONS = {
    "binary": core.Graded([0.6, 1.0, 1.3, 0.8, 0.9, 0.7], [-1, 0, 0.5, 1, -0.5, 0.2]),
    "mixed": core.Graded([0.6, 1.0, 1.3, 0.8, 0.9, 0.7], [[-1, 0, 1], 0, [-0.5, 0.5], [-1.5, -1, 0, 1], -0.5, 0.2]),
}


@pytest.fixture(params=[(kind, gaps) for kind in POPULATIONS for gaps in (0, 0.1)], ids=str)
def frame(request):
    kind, gaps = request.param
    return POPULATIONS[kind].sample(400, 3, gaps).to_frame()


def figures(result, keys=HEADLINE):
    return approx(
        [number for key in keys for number in (getattr(result, key).value, getattr(result, key).se)], abs=2e-5
    )


def same(first, second, keys=HEADLINE):
    return figures(first, keys).expected == figures(second, keys)


def test_the_order_of_items_and_of_people_is_immaterial(frame):
    shuffled = frame.iloc[::-1, [3, 0, 5, 2, 1, 4]]  # the odd items stay together, for Spearman-Brown
    assert same(core.analyze(frame), core.analyze(shuffled), COEFFICIENTS)


def test_units_and_offsets_are_immaterial(frame):
    rescaled = frame * 250 + 1e6 * np.arange(6)
    assert same(core.analyze(frame), core.analyze(rescaled, items=list(frame)), COEFFICIENTS)


def test_reversing_undoes_a_flip(frame):
    flipped = frame.assign(Q3=frame["Q3"].max() - frame["Q3"])
    assert same(core.analyze(frame), core.analyze(flipped, reverse="Q3"))
    assert core.analyze(flipped).omega.value < core.analyze(frame).omega.value - 0.1


def test_a_weight_is_a_rescaled_item(frame):
    weights = [1, 2, 0.5, 3, 1, 1]
    assert same(core.analyze(frame, weights=weights), core.analyze(frame * weights, items=list(frame)))


def test_a_revision_is_the_scale_of_its_kept_items(frame):
    assert same(core.analyze(frame, drop="Q2"), core.analyze(frame.drop(columns="Q2")))


def test_adding_is_dropping_in_reverse(frame):
    dropped = core.analyze(frame, drop="Q2").change
    added = core.analyze(frame, items=["Q1", "Q3", "Q4", "Q5", "Q6"], add="Q2").change
    for key in HEADLINE:
        assert (added[key].value, added[key].se) == approx((-dropped[key].value, dropped[key].se), abs=2e-5)


@pytest.mark.parametrize(
    "options", [{}, {"missing": "listwise"}, {"interval": "model"}, {"common_calibration": True}], ids=str
)
def test_a_preview_is_what_the_toggle_gives(frame, options):
    now = core.analyze(frame, drop="Q1", only=HEADLINE, **options)
    table = core.item_table(now)
    for item, drop in (("Q1", []), ("Q4", ["Q1", "Q4"])):
        then = core.analyze(frame, drop=drop, only=HEADLINE, **options)
        for key in HEADLINE:
            change = then.coefficients[key] - now.coefficients[key]
            row = table.loc[item, [f"{key}_change", f"{key}_low", f"{key}_high"]].tolist()
            assert row == approx([change.value, *change.confidence_interval()], abs=1e-12)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"standardized_halves": True, "equal_loadings": True, "irt_model": "1pl"},
        {"weights": "loadings", "standardized_halves": True},
        {"weights": "maximal", "correlate": [("Q2", "Q3")]},
    ],
    ids=str,
)
def test_influence_is_the_effect_of_leaving_a_person_out(frame, options):
    frame = pd.concat([frame] * 10, ignore_index=True)  # so that the second-order terms are small
    whole = core.analyze(frame, **options)
    for person in (0, 17):
        without = core.analyze(frame.drop(person), **options)
        for key, estimate in whole.coefficients.items():
            if estimate.value is not None and key != "proctor_sr":  # SR's gradient is smoothed on purpose
                assert estimate.value - without.coefficients[key].value == approx(estimate.influence[person], abs=4e-6)


@pytest.mark.slow
@pytest.mark.parametrize("missing", ["available", "listwise"])
@pytest.mark.parametrize("interval", ["robust", "model", "bootstrap"])
def test_every_gap_handling_goes_with_every_interval(missing, interval):
    data = POPULATIONS["binary"].sample(500, 4, gaps=0.05)
    result = core.analyze(data, drop="Q1", missing=missing, interval=interval, resamples=50)
    robust = core.analyze(data, drop="Q1", missing=missing)
    for key in USUAL:
        for found, reference in (
            (result.coefficients[key], robust.coefficients[key]),
            (result.change[key], robust.change[key]),
        ):
            low, high = found.confidence_interval()
            assert low < found.value < high
            assert 0.6 < found.se / reference.se < 1.6
    assert ("bootstrap" in result.change["omega"].method) == (interval == "bootstrap")
    assert "bracket" in result.l4.method
    assert core.item_table(result).filter(like="_low").notna().all().all()


@pytest.mark.slow
def test_the_bootstrap_is_seeded_whoever_computes_it():
    data, settings = core.example("lsat7"), {"only": "alpha", "interval": "bootstrap", "resamples": 100}
    here = core.analyze(data, seed=1, **settings).alpha.confidence_interval()
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert core.analyze(data, seed=1, executor=pool, **settings).alpha.confidence_interval() == here
    assert core.analyze(data, seed=2, **settings).alpha.confidence_interval() != here


@pytest.mark.slow
@pytest.mark.parametrize("limits", ["bca", "percentile"])
def test_the_bootstrap_agrees_with_scipy(neuroticism, limits):
    from scipy.stats import bootstrap

    scores = neuroticism.dropna().to_numpy()[:40]

    def alpha(rows):
        return 1.25 * (1 - scores[rows].var(axis=0).sum() / scores[rows].sum(axis=1).var())

    expected = bootstrap((np.arange(40),), alpha, n_resamples=4000, method=limits, rng=0).confidence_interval
    found = core.analyze(scores, only="alpha", interval="bootstrap", resamples=4000, bootstrap_limits=limits).alpha
    assert found.confidence_interval() == approx(tuple(expected), abs=0.012)


def test_failed_resamples_are_counted():
    """A constant item cannot be standardised."""
    frame = POPULATIONS["binary"].sample(60, 1).to_frame().assign(Q6=[1] + [0] * 59)
    alpha = core.analyze(frame, only="alpha", z_scores=True, interval="bootstrap", resamples=200).alpha
    assert 50 < alpha.details["failed_resamples"] < 100  # a resample lacks the one person with chance 1 / e
    assert "resamples failed" in alpha.cautions[0]


def test_slow_work_reports_progress_and_can_be_cancelled():
    seen = []

    def watcher(done):
        seen.extend([done] * (done is not None))
        if done and done > 0.3:
            raise Cancelled

    with watching(watcher), pytest.raises(Cancelled):
        core.analyze(core.example("lsat7"), only="alpha", interval="bootstrap", resamples=200)
    assert seen == [0, 0.1, 0.2, 0.3, 0.4]
