"""Each lesson's claims hold for what its steps put on the screen."""

import html
import json
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from pytest import approx

import core
from core.simulation.repeated import RepeatedSamples
from core.simulation.sittings import sittings
from dashboard.app import App
from dashboard.learn.lessons import LESSONS
from dashboard.learn.quotes import Screen
from dashboard.state import lessons
from dashboard.ui.fragment import Fragment
from dashboard.views.sampling import Sampling
from dashboard.work import links

RELEASED = [
    "unequal-loadings",
    "correlated-errors",
    "dropping-an-item",
    "one-dimension",
    "total-or-subscales",
    "best-split",
    "irt-approximation",
    "what-95-means",
    "small-pilot",
    "pass-mark",
]


def shown(view):
    return [view, *(each for child in view.children for each in shown(child))]


class Student:
    """Presses a lesson's own buttons, and reads its page."""

    def __init__(self, key, **query):
        self.app = App(links.read({"lesson": key, **query}))
        self.state = self.app._state

    @property
    def result(self):
        return self.app.results

    @property
    def text(self):
        return " ".join(each.markup for each in self.app.__panel__().select(Fragment))

    def press(self, label):
        button = rf'data-action="(\w+)" data-argument="([^"]*)"[^>]*>{re.escape(label)}</button>'
        for fragment in self.app.__panel__().select(Fragment):
            if found := re.search(button, fragment.markup):
                arguments = [json.loads(html.unescape(found[2]))]
                fragment._handle_msg({"action": found[1], "arguments": arguments, "serial": 1})
                assert self.state.message is None
                return
        pytest.fail(f"There is no button “{label}”.")

    def switch_off(self, *items):
        for item in items:
            self.state.revise(self.state.history.switched(item, False, item))

    def quote(self, name):
        text = Screen(self.result, self.state.work, self.state.dataset.source.setup).fill(f"{{{name}}}")
        return float(text.replace("−", "-").rstrip("%"))

    def holds_the_truth(self, key):
        low, high = self.result.coefficients[key].confidence_interval(self.state.work.level)
        return low < self.state.truth < high

    def samples(self, key):
        """Those of “Draw 100 samples”, for one coefficient."""
        study = next(view for view in shown(self.app._page) if isinstance(view, Sampling))._asked
        found = RepeatedSamples.of([row for batch in study._replace(keys=(key,)).batches() for row in batch])
        assert len(found.intervals) == 100
        return found.intervals

    def covering(self, key):
        samples = self.samples(key)
        return ((samples["low"] < self.state.truth) & (self.state.truth < samples["high"])).sum()


def test_five_first_lessons_come_before_the_released_ones_and_titles_are_questions():
    assert list(LESSONS)[5:] == RELEASED
    assert all(each.title.endswith("?") and each.choices and each.tasks for each in LESSONS.values())


@pytest.mark.parametrize("key", LESSONS)
def test_the_answer_opens_after_a_prediction_with_all_its_figures_and_no_card_is_a_refusal(key):
    student = Student(key)
    lesson = LESSONS[key]
    assert all(student.result.coefficients[card].value is not None for card in student.result.headline)
    student.switch_off("Q1")
    assert "What happened?" not in student.text
    student.press(lesson.choices[lesson.right - 1])
    student.press(lesson.choices[lesson.right])  # too late
    answer = student.text.partition("What happened?")[2].partition("</details>")[0]
    assert f"The answer is “{lesson.choices[lesson.right]}”" in answer
    assert re.search(r"0\.\d{3}", answer)
    assert not re.search("[–{]", answer)  # the mark of a missing figure, or a quote left unfilled


def test_a_missing_figure_says_why():
    student = Student("small-pilot")
    student.press("It may well be worse")
    assert "As you predicted" in student.text
    assert "Switch an item off or on first" in student.text


def test_two_sittings_agree_as_the_reliability_says():
    student = Student("truth-and-error")
    assert student.state.truth == approx(6 * 0.55**2 / (1 + 5 * 0.55**2))
    assert student.quote("retest") == approx(student.state.truth, abs=0.03)
    assert student.quote("alpha") == approx(student.quote("retest"), abs=0.04)
    assert f"The two sittings correlate {student.quote('retest'):.3f}" in student.text


def test_doubling_follows_spearman_and_brown_and_buys_less_each_time():
    student = Student("longer-tests")
    truths, alphas = [student.state.truth], [student.result.alpha.value]
    for length in (6, 12):
        student.press(f"Use {length} items")
        assert len(student.result.items) == length
        assert student.state.truth == approx(2 * truths[-1] / (1 + truths[-1]))
        assert student.holds_the_truth("alpha")
        truths.append(student.state.truth)
        alphas.append(student.result.alpha.value)
    for values in (truths, alphas):
        assert values[1] - values[0] > values[2] - values[1] > 0


def test_reversing_helps_more_than_dropping_also_in_100_samples():
    student = Student("reversed-item")
    found = [(student.state.truth, student.result.alpha.value)]
    for button in ("Drop Q6", "Reverse Q6"):
        student.press(button)
        found.append((student.state.truth, student.result.alpha.value))
    assert (np.diff(found, axis=0) > 0).all()
    assert student.state.truth == approx(6 * 0.65**2 / (1 + 5 * 0.65**2))
    assert student.samples("alpha")["target"].iloc[0] == approx(student.state.truth)
    assert student.covering("alpha") >= 90


def test_error_weakens_a_correlation_by_the_root_of_the_reliability():
    student = Student("weaker-correlations")
    found = [student.quote("outcome.true"), student.quote("outcome")]
    assert found[0] == approx(0.6, abs=0.02)
    assert found[1] == approx(student.quote("outcome.expected"), abs=0.03)
    student.press("Keep 2 items")
    assert student.quote("outcome.true") == found[0]
    assert student.quote("outcome") == approx(0.6 * 0.4**0.5, abs=0.03)
    assert found[0] - 0.04 > found[1] > student.quote("outcome") + 0.08


def test_people_who_are_alike_have_the_same_errors_and_a_lower_reliability():
    student = Student("spread")
    alpha, true_sd, error_sd = map(student.quote, ("alpha", "true_sd", "error_sd"))
    student.press("People who are alike")
    assert (student.quote("true_sd"), student.quote("error_sd")) == (true_sd / 2, error_sd)
    assert student.quote("alpha") < alpha - 0.2
    student.press("People of all kinds")
    assert student.quote("alpha") == alpha


def test_alpha_falls_short_and_omega_does_not_and_the_gap_narrows():
    student = Student("unequal-loadings")
    assert student.result.alpha.confidence_interval().high < student.state.truth
    assert student.holds_the_truth("omega")
    gap = student.state.truth - student.result.alpha.value
    student.switch_off("Q1")
    assert 0 < student.state.truth - student.result.alpha.value < gap - 0.02


@pytest.mark.slow
def test_correlated_errors_inflate_until_they_are_modelled_also_in_100_samples():
    student = Student("correlated-errors")
    for key in ("alpha", "omega", "l4"):
        assert student.result.coefficients[key].confidence_interval().low > student.state.truth
    assert student.covering("omega") == 0
    student.press("Correlate them")
    assert student.holds_the_truth("omega")
    assert student.quote("omega.population") == student.quote("truth") < student.quote("alpha.population")
    assert student.covering("omega") >= 90


def test_one_item_alone_is_worth_dropping():
    student = Student("dropping-an-item")
    table = core.item_table(student.result)
    assert table.index[table["alpha_low"] > 0].tolist() == ["Q4"]
    student.switch_off("Q4")
    assert student.quote("truth") > student.quote("truth.baseline")


def test_a_high_alpha_hides_two_dimensions():
    student = Student("one-dimension")
    assert student.result.alpha.value > 0.8
    assert "2 dimensions" in student.text
    correlations = student.state.data.to_frame().corr().to_numpy()
    assert np.abs(correlations[:8, 8:]).max() < 0.2 < correlations[:8, :8].min()


def test_a_reliable_total_is_not_one_thing():
    student = Student("total-or-subscales")
    assert student.result.alpha.confidence_interval().high < student.result.omega.confidence_interval().low
    assert student.holds_the_truth("omega")
    assert core.subscale_details(student.result).verdict == "subscales"
    student.switch_off("Q9", "Q10", "Q11", "Q12")
    assert min(("alpha", "omega", "omega_h"), key=lambda key: student.result.change[key].value) == "omega_h"


@pytest.mark.slow
def test_the_best_split_flatters():
    student = Student("best-split")
    assert student.quote("l4") > student.quote("truth") + 0.1
    assert student.quote("l4.cross_fitted") < student.quote("l4") - 0.1
    assert (student.samples("l4")["estimate"] > student.state.truth).sum() >= 90


def test_the_approximation_runs_high_and_the_exact_formula_is_nearer():
    student = Student("irt-approximation")
    truth = student.quote("truth")
    assert abs(student.quote("irt") - truth) < 0.01
    assert student.quote("irt_dimitrov") > truth + 0.02
    assert student.quote("irt_dimitrov.population") > truth + 0.02


@pytest.mark.slow
def test_about_5_of_100_intervals_miss_and_about_20_at_80_percent():
    student = Student("what-95-means")
    assert 91 <= student.covering("omega") <= 99
    student.press("Use 80%")
    assert 72 <= student.covering("omega") <= 88


def test_the_pilot_offers_a_gain_that_is_not_there():
    student = Student("small-pilot")
    while (table := core.item_table(student.result).loc[list(student.result.items)])["alpha_change"].max() > 0:
        student.switch_off(table["alpha_change"].idxmax())
    assert student.quote("alpha.change") > 0.03
    assert student.quote("alpha.replicated") < 0
    assert student.quote("truth") < student.quote("truth.baseline")


def test_a_reliable_exam_changes_one_result_in_five_and_fewer_in_the_tail():
    student = Student("pass-mark")
    assert student.state.truth == approx(0.8, abs=0.005)
    assert student.quote("pass.inconsistent") == approx(20, abs=2)
    assert Student("pass-mark", cut="3").quote("pass.inconsistent") < 10


def test_drawing_again_keeps_the_step_the_level_and_the_prediction():
    student = Student("correlated-errors", level="0.8")
    student.press("No, never")
    student.press("Correlate them")
    before = student.result
    student.press("Draw again")
    assert student.result.alpha.value != before.alpha.value
    assert (student.result.scale, student.result.level) == (before.scale, 0.8)
    assert "You predicted “No, never”" in student.text


@pytest.mark.parametrize("key", LESSONS)
def test_a_link_holds_each_step_and_the_first_is_short(key, state, loader):
    state.tab = "learn"
    lessons.start(loader, key)
    if key != "total-or-subscales":  # whose link names the total
        assert links.write(state.link) == f"lesson={key}&tab=learn"
    for place in range(len(LESSONS[key].steps)):
        lessons.take_step(loader, key, place)
        link = links.read(dict(parse_qsl(links.write(state.link))))
        assert link.dataset.responses.fingerprint == state.data.fingerprint
        now, then = link.work.history, state.history
        assert (now.scale, now.baseline, link.work.level) == (then.scale, then.baseline, state.work.level)
        assert (now.pass_mark, link.work.cards) == (then.pass_mark, state.work.cards)


@pytest.mark.parametrize(
    "scoring",
    [{"reverse": ["Q2"]}, {"weights": [3, 1, 1, 0.5]}, {"parcels": [["Q1", "Q2"]]}, {"z_scores": True}],
    ids=str,
)
def test_repeated_samples_aim_at_what_a_huge_sample_scored_alike_gives(scoring):
    population = core.Congeneric([1, 1.5, 2, 0.8], [1, 2, 3, 3])
    huge = core.analyze(population.sample(200_000, 1), only=["alpha", "omega"], **scoring)
    targets = core.repeated_samples(population, 50, samples=1, only=["alpha", "omega"], **scoring).summary["target"]
    assert targets.tolist() == approx([huge.alpha.value, huge.omega.value], abs=0.006)


def test_the_irt_target_follows_reversals_and_weights():
    population = core.Graded([1.2, 0.8, 1.5, 1.0], [-0.5, 0, 0.5, 1])
    scoring = {"reverse": ["Q2"], "weights": [2, 1, 1, 1], "only": "irt"}
    target = core.repeated_samples(population, 200, samples=1, **scoring).summary["target"].iloc[0]
    assert target < population.reliability() - 0.05
    assert target == approx(core.analyze(population.sample(100_000, 1), **scoring).irt.value, abs=0.01)


def test_true_scores_and_second_sittings_have_the_populations_moments():
    population = core.Congeneric([0.7, 0.5, -0.6], error_correlations=[(0, 1, 0.4)])
    scale = core.Scale(items=population.items, reverse=("Q3",), weights=(("Q1", 2.0),))
    true = (2 * 0.7 + 0.5 + 0.6) ** 2
    error = 4 * 0.51 + 0.75 + 0.64 + 2 * 2 * 0.4 * (0.51 * 0.75) ** 0.5
    assert population.variances(scale) == approx((true, error))
    people = sittings(population, 200_000, 1, scale)
    covariances = np.cov([people.true, people.first - people.true, people.second - people.true])
    assert covariances == approx(np.diag([true, error, error]), abs=0.06)
    assert np.corrcoef(people.true, people.outcome)[0, 1] == approx(0.6, abs=0.005)
