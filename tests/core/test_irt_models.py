"""What every item response model must supply, checked by small differences; and the guessing model's own figures."""

from dataclasses import replace
from functools import cache
from typing import get_args, get_type_hints

import numpy as np
import pytest
from pytest import approx
from scipy.special import expit, logsumexp
from scipy.stats import norm

import core
from core.coefficients import irt
from core.details.irt_fit import low_order_moments
from core.exams.agreement import agreement
from core.exams.sums import SumModel
from core.models.irt.graded import Likelihood, cold_start
from core.models.irt.graded.answer_sums import SparseSums
from core.models.irt.grid import normal_grid
from core.models.irt.item_response import MODELS, item_response
from core.models.irt.patterns import collapse
from tests.validation.exams import Exam, responses

TRAIT = np.array([-2.5, -0.7, 0.0, 1.9])
WEIGHTS = np.array([1, 2, 1, 0.5, 1, 1, 1, 1, 1.0])


def exam_with_an_essay(n=500, gaps=0.1, seed=1):
    """Eight questions that can be guessed, and one item with four scores."""
    rng = np.random.default_rng(seed)
    trait = rng.standard_normal(n)
    scores = np.hstack([Exam(8, guessing=0.25).sit(1.6 * trait - 0.8, rng), Exam(1, (-1, 0, 1)).sit(trait, rng)])
    scores[rng.random(scores.shape) < gaps] = np.nan
    return replace(responses(scores), ranges={})


def fitted(data, **keywords):
    return item_response(core.analyze(data, only=[], **keywords).sample)


@cache
def fit_of(model):
    return fitted(exam_with_an_essay(), irt_model=model)


def differences(function, at, step=1e-5):
    """The derivatives in each of `at`, along the last axis."""
    return np.stack([(function(at + move) - function(at - move)) / (2 * step) for move in step * np.eye(len(at))], -1)


def test_the_models_on_offer_are_the_registered_ones():
    assert set(get_args(get_type_hints(core.Options)["irt_model"])) == {"auto", *MODELS}


@pytest.mark.parametrize("model", MODELS)
class TestEveryModel:
    def test_the_curves_rise_and_inform_as_they_say(self, model):
        curves = fit_of(model).curves
        rise = (curves.passing(TRAIT + 1e-6) - curves.passing(TRAIT - 1e-6)) / 2e-6
        assert curves.rise(TRAIT) == approx(rise, abs=1e-8)
        for item, information in enumerate(curves.information(TRAIT)):
            own = curves.item_of == item
            chances = np.diff(curves.passing(TRAIT)[own], axis=0, prepend=1, append=0)
            slopes = np.diff(rise[own], axis=0, prepend=0, append=0)
            assert information == approx((slopes**2 / -chances).sum(axis=0), rel=1e-5)

    def test_named_parameters(self, model):
        curves = fit_of(model).curves
        for item in (1, 8):
            expected = differences(
                lambda at, item=item: np.array([each.value for _, each in curves.at(at).named_parameters(item)]),
                curves.parameters,
            )
            assert np.array([each.gradient for _, each in curves.named_parameters(item)]) == approx(expected, abs=1e-6)

    def test_the_chain_rule_reaches_reliability_decisions_and_m2(self, model):
        fit = fit_of(model)

        def figures(parameters):
            curves = fit.curves.at(parameters)
            decisions = [each.value for each in agreement(SumModel(curves, WEIGHTS), 6).values()]
            moments = low_order_moments(curves, fit.grid)[0]
            return np.array([irt.reliability(curves, WEIGHTS, fit.grid), *decisions, *moments])

        decisions = [each.gradient for each in agreement(SumModel(fit.curves, WEIGHTS), 6).values()]
        found = np.vstack(
            [irt.reliability_gradient(fit, WEIGHTS), decisions, low_order_moments(fit.curves, fit.grid)[2]]
        )
        assert found == approx(differences(figures, fit.curves.parameters), abs=1e-6)

    @pytest.mark.parametrize("sparse_in_chunks", [False, True])
    def test_the_likelihood_and_its_derivatives(self, model, sparse_in_chunks, monkeypatch):
        if sparse_in_chunks:
            monkeypatch.setattr("core.models.irt.graded.likelihood.sums_of", SparseSums)
            monkeypatch.setattr("core.models.irt.graded.likelihood.CHUNK", 150)
        fit = fitted(exam_with_an_essay(), irt_model=model)
        likelihood, grid, parameters = fit.likelihood, fit.grid, fit.curves.parameters
        assert fit.maximum.free.all()

        passing = fit.curves.passing(grid.nodes)
        plain = np.ones((len(fit.patterns.codes), len(grid.nodes)))
        for item, codes in enumerate(fit.patterns.codes.T):
            chances = -np.diff(passing[fit.curves.item_of == item], axis=0, prepend=1, append=0)
            plain[codes >= 0] *= chances[codes[codes >= 0]]
        assert fit.logliks() == approx(np.log(plain @ grid.weights), abs=1e-9)
        assert fit.loglik == approx(fit.patterns.counts @ fit.logliks())

        scores = differences(lambda at: likelihood.logliks(at, grid), parameters)
        centred = scores - np.average(scores, axis=0, weights=fit.patterns.counts)
        assert np.concatenate(list(fit.scores())) == approx(centred, abs=1e-5)
        assert fit.scores_along(parameters) == approx(centred @ parameters, abs=1e-5)

        away = 1.05 * parameters
        gradient = differences(lambda at: likelihood.point(grid, 1, at).loglik, away)
        assert likelihood.point(grid, 1, away).gradient == approx(gradient, abs=1e-5)
        information = -differences(lambda at: likelihood.point(grid, 1, at).gradient, parameters)
        assert fit.covariance == approx(np.linalg.inv(information), rel=1e-3, abs=1e-5)

    def test_an_influence_is_the_effect_of_a_persons_weight(self, model):
        data = exam_with_an_essay()
        influence = core.analyze(data, only="irt", irt_model=model).irt.influence

        def with_weight(weight):
            weighted = responses(data.scores, w=np.append(np.full(10, weight), np.ones(data.n - 10)))
            return core.analyze(replace(weighted, ranges={}), only="irt", irt_model=model, people_weights="w").irt.value

        assert influence[:10].sum() == approx((with_weight(1.1) - with_weight(0.9)) / 0.2, rel=0.01)


@pytest.mark.parametrize(
    ("fixed", "expected"),
    [(None, [-5405.09, 0.0952, 0.7554, 0.7987, 0.8479]), (0.2, [-5428.70, 0.2, 0.7304, 0.7817, 0.8348])],
)
def test_guessing_agrees_with_mirt(fixed, expected):
    """mirt 1.46: 3PL with equal asymptotes and a normal prior (1, 1.5) on each slope."""
    result = core.analyze(core.example("mathexam"), only="irt", irt_model="guessing", guessing=fixed)
    figures = core.pass_decisions(result, 7).figures
    found = [result.irt.details["guessing"], result.irt.value, figures["consistency"].value, figures["accuracy"].value]
    assert result.irt.details["loglik"] == approx(expected[0], abs=0.02)
    assert found == approx(expected[1:], abs=3e-4)


def test_the_guessing_curve_and_its_prior_are_the_stated_ones():
    data = exam_with_an_essay(gaps=0)
    fit = fitted(data, irt_model="guessing", items=data.items[:8])
    nodes = np.linspace(-7, 7, 281)

    def posterior(parameters):
        slopes, intercepts, guessing = parameters[:8], parameters[8:16], parameters[16]
        right = guessing + (1 - guessing) * expit(np.outer(nodes, slopes) + intercepts)
        chances = np.where(data.scores[:, None, :8] == 1, right, 1 - right).prod(axis=2)
        return np.log(chances @ norm.pdf(nodes)).sum() + norm.logpdf(slopes, 1, 1.5).sum()

    assert differences(posterior, fit.curves.parameters) == approx(0, abs=0.01)


def test_guessing_is_the_default_only_for_questions_with_a_few_known_options():
    exam = core.example("simulated_exam")
    assert "guessing" in core.analyze(exam, only="irt").irt.details
    assert "guessing" not in core.analyze(exam, only="irt", irt_model="2pl").irt.details
    assert "guessing" not in core.analyze(replace(exam, options={}, key={}), only="irt").irt.details
    short_answers = {item: np.arange(exam.n).astype(str) for item in exam.items}
    assert "guessing" not in core.analyze(replace(exam, options=short_answers), only="irt").irt.details
    mixed = replace(exam, options=short_answers | {"Q1": exam.options["Q1"], "Q2": exam.options["Q2"]})
    assert fitted(mixed).curves.guessable.tolist() == [True, True] + [False] * (len(exam.items) - 2)
    assert core.analyze(mixed, drop=["Q1", "Q2"], only="irt").irt.method.startswith("2PL,")


@pytest.mark.parametrize("fixed", [None, 0.2])
def test_a_revision_refits_guessing_as_a_fit_of_its_own_would(fixed):
    data = core.example("mathexam")
    warm = core.analyze(data, drop=data.items[3], only="irt", irt_model="guessing", guessing=fixed)
    cold = core.analyze(data, items=warm.items, only="irt", irt_model="guessing", guessing=fixed).irt
    assert [warm.irt.value, warm.irt.se, *warm.irt.details.values()] == approx(
        [cold.value, cold.se, *cold.details.values()], abs=1e-5
    )


def test_guessing_that_is_fixed_or_at_zero_counts_as_known():
    data = core.example("mathexam")
    free, fixed = (core.irt_details(core.analyze(data, only=[], irt_model="guessing", guessing=g)) for g in (None, 0.1))
    assert fixed.fit["df"].iloc[0] == free.fit["df"].iloc[0] + 1
    errors = fixed.parameters.groupby("quantity")["se"].count()
    assert errors["guessing"] == 0 and errors["slope"] == errors["reliability"] == 13

    rng = np.random.default_rng(3)
    nobody_guesses = responses(Exam(12).sit(rng.standard_normal(300), rng))
    at_zero, given = (core.analyze(nobody_guesses, only="irt", irt_model="guessing", guessing=g).irt for g in (None, 0))
    assert at_zero.details["guessing"] == 0
    assert [at_zero.value, at_zero.se] == approx([given.value, given.se], abs=1e-5)


def test_what_guessing_cannot_do_is_said():
    result = core.analyze(core.example("lsat7"), guessing=0.2)
    assert "fixed at 0.2" in result.irt.method and "only for the 2PL" in result.irt_dimitrov.reason
    assert not core.irt_details(result).parameters["quantity"].str.endswith("2010").any()
    ratings = core.analyze(core.example("bfi"), items=["A2", "A3", "A4"], only="irt", irt_model="guessing")
    assert "right/wrong" in ratings.irt.reason
    for wrong in ({"guessing": 0.7}, {"guessing": 0.2, "irt_model": "2pl"}):
        with pytest.raises(core.InputError, match="guessing"):
            core.analyze(core.example("lsat7"), **wrong)


def test_a_very_long_test_does_not_underflow():
    """Each pattern's chance is about exp(−900), which no float can hold."""
    rng = np.random.default_rng(0)
    scores = Exam(700, (-1, 0, 1)).sit(rng.standard_normal(60), rng)
    patterns = collapse(scores.astype(float), [""] * 700)
    curves = cold_start(patterns, np.full(700, 0.1))
    passing, grid = curves.passing(normal_grid(40).nodes), normal_grid(40)
    logs = sum(
        np.log(-np.diff(passing[curves.item_of == item], axis=0, prepend=1, append=0))[codes]
        for item, codes in enumerate(patterns.codes.T)
    )
    expected = logsumexp(logs, axis=1, b=grid.weights)
    assert expected.min() < -745
    assert Likelihood(patterns, one_slope=False).logliks(curves.parameters, grid) == approx(expected)
