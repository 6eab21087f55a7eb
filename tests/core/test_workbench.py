"""Short forms, groups, held-out people and simulated populations."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.shortening import forms, scores, search


def test_alpha_forms_equal_enumeration_with_and_without_locks():
    data = core.example("mathexam")
    matrix, whole = data.to_frame().cov().to_numpy(), core.analyze(data, only="alpha")

    def alpha(items):
        block = matrix[np.ix_(items, items)]
        return len(items) / (len(items) - 1) * (1 - np.trace(block) / block.sum())

    free, locked = core.short_forms(whole).forms, core.short_forms(whole, keep="quad", exclude="deriv").forms
    for length in (2, 5, 9):
        sets = list(combinations(range(13), length))
        assert free["estimate"][length] == approx(max(map(alpha, sets)))
        assert locked["estimate"][length] == approx(max(alpha(each) for each in sets if 0 in each and 1 not in each))
    assert free["proven"].all()
    assert locked.index.max() == 12


def test_the_stepwise_search_finds_a_tight_cluster():
    """The best four are the rotation items, but the best eight hold none of them."""
    sample = core.analyze(core.example("ability"), missing="listwise", only="alpha").sample
    matrix, free = sample.moments.covariance, np.zeros(16, dtype=bool)
    seeds = search.clusters(core.data.moments.correlation(matrix), range(2, 9))
    searched, proven = search.stepwise(scores.alpha_score(sample), free, 2, seeds), search.best_alpha(matrix, free)
    assert {length: form.tolist() for length, form in searched.items()} == {
        length: form.tolist() for length, form in proven.items()
    }


@pytest.mark.parametrize("key", ["omega", "irt"])
def test_searched_forms_come_close_to_refitting_every_set(key):
    data = core.example("mathexam")
    pool = data.items[:8]
    found = core.short_forms(core.analyze(data, items=pool, only=key), key).forms
    assert not found["proven"].any()
    for length in (4, 6):
        values = {
            items: core.analyze(data, items=items, only=key).coefficients[key].value
            for items in combinations(pool, length)
        }
        assert found["estimate"][length] == approx(values[tuple(found["items"][length])], abs=1e-5)
        assert found["estimate"][length] > max(values.values()) - 0.003


def test_the_validated_figure_is_honest_where_the_best_form_flatters():
    population = core.Congeneric([0.5] * 12)
    rows = [
        core.short_forms(core.analyze(population.sample(100, seed), only="alpha")).forms.loc[4] for seed in range(40)
    ]
    truth = population.reliability(population.items[:4])
    assert np.mean([row["estimate"] for row in rows]) > truth + 0.08
    assert np.mean([row["validated"] for row in rows]) == approx(truth, abs=0.035)


def test_the_shortest_form_must_hold_up_when_validated():
    table = pd.DataFrame({"estimate": [0.81, 0.83], "validated": [0.7, 0.8], "items": [["a", "b"], ["a", "b", "c"]]})
    result = forms.ShortForms(forms=table, coefficient="alpha")
    assert (result.shortest(0.8), result.shortest(0.8, validated=False), result.shortest(0.9)) == (
        ("a", "b", "c"),
        ("a", "b"),
        None,
    )


def test_groups_are_separate_analyses_whose_variances_add(neuroticism):
    data = core.example("bfi")
    groups = core.by_group(core.analyze(data, items=list(neuroticism), only=["alpha", "omega"]), "gender")
    men, women = (core.analyze(neuroticism[data.groups["gender"] == code], only="omega").omega for code in "12")
    assert [result.n for result in groups.analyses.values()] == [919, 1881]
    difference = groups.differences.set_index("coefficient").loc["omega"]
    assert (difference["estimate"], difference["se"]) == approx((women.value - men.value, np.hypot(men.se, women.se)))
    with pytest.raises(core.InputError, match="gender, education"):
        core.by_group(groups.analyses["1"], "town")


def test_held_out_people_are_the_same_for_good():
    """Saved work names them by seed alone."""
    data = core.Responses(name="rows", columns=("row",), items=("row",), n=100, scores=np.arange(100.0)[:, None])
    kept, held = (part.scores[:, 0].tolist() for part in core.set_aside(data, 0.2, seed=1))
    assert held[:6] == [10, 17, 31, 32, 33, 36]
    assert sorted(kept + held) == list(range(100))
    with pytest.raises(core.InputError, match="at least 20"):
        core.set_aside(data, 0.1)


@pytest.mark.parametrize(
    "population",
    [
        core.Congeneric([0.5, 0.6, 0.7, 0.4], None, [(0, 1, 0.3)], [0.3, 0.3, -0.3, -0.3]),
        core.Graded([0.6, 1.0, 1.5, 0.8], [[-1, 0, 1], 0, [-0.5, 0.5], 1]),
        core.Guttman([2, 1, 1, 3, 2], 0.12),
    ],
    ids=lambda population: type(population).__name__,
)
def test_a_large_sample_shows_the_population_values(population):
    kept = population.items[1:]
    result = core.analyze(population.sample(60_000, 1), drop="Q1")
    for found, expected in ((result.baseline, population.coefficients()), (result, population.coefficients(kept))):
        assert {key: found.coefficients[key].value for key in expected} == approx(expected, abs=0.012)
