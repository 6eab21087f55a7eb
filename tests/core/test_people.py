"""Rules on people and flags for careless answers, against plain pandas and answers of known origin."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

import core
from core.people.identity import is_personal
from core.people.offers import offers
from core.people.rules import COMPARISONS
from tests.validation.people import SITUATIONS, rates, simulated

N = 200
ANSWERS, REVERSE = simulated(1, 12, reversed_each=4)(N, np.random.default_rng(0))
ITEMS = list(ANSWERS)
ROWS = np.arange(N)
DAYS = pd.Timestamp("2025-03-01 09:30") + pd.to_timedelta(ROWS // 10, "D")
FRAME = ANSWERS.mask((ROWS[:, None] < 5) & (np.arange(12) < ROWS[:, None])).assign(
    **{
        "id": [f"{row:03}" for row in ROWS],
        "Name": [f"{first} {last}" for first in "ABCDEFGHIJ" for last in "KLMNOPQRSTUVWXYZklmn"],
        "consent": np.where(ROWS % 20 == 0, "no", np.where(ROWS % 20 == 1, "", "Yes")),
        "seconds": np.where(ROWS % 50 == 7, np.nan, 20 + ROWS * 3),
        "Age >= 18?": np.where(ROWS % 25 == 3, "minor", "adult"),
        "StartDate": DAYS.strftime("%Y-%m-%d %H:%M:%S"),
        "Date submitted": DAYS.strftime("%d/%m/%Y"),
        "Time taken": [f"{row // 60} mins {row % 60} secs" for row in ROWS],
        "class": ROWS // 10,
    }
)
DATA = core.read(FRAME.to_csv(index=False).encode(), items=ITEMS)


def alpha(frame):
    covariance = frame[ITEMS].assign(**{item: 4 - frame[item] for item in REVERSE}).cov().to_numpy()
    return 12 / 11 * (1 - np.trace(covariance) / covariance.sum())


def ids(data):
    return [int(text) for text in data.texts("id")]


@pytest.mark.parametrize(
    ("rule", "fits"),
    [
        ("consent != yes", ROWS % 20 < 2),
        ("CONSENT=No", ROWS % 20 == 0),
        ("consent=(empty)", ROWS % 20 == 1),
        ("consent=maybe", ROWS < 0),
        ("Age >= 18?=minor", ROWS % 25 == 3),
        ("id=007", ROWS == 7),
        ("id=7", ROWS < 0),
        ("(row)=8", ROWS == 7),
        ("(answered)<75%", ROWS == 4),
        ("StartDate<=2025-03-02", ROWS < 20),
        ("StartDate<2025-03-02 09:31", ROWS < 20),
        ("Date submitted>2025-03-18", ROWS >= 180),
        ("Time taken<90", ROWS < 90),
        ("Time taken<1:30", ROWS < 90),
    ],
)
def test_a_rule_excludes_the_people_of_whom_it_is_true(rule, fits):
    assert ids(core.exclude(DATA, rule)) == ROWS[~fits].tolist()


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("secnds<120", "no column “secnds”.*Did you mean “seconds”"),
        ("seconds<soon", "holds numbers"),
        ("seconds=soon", "holds numbers"),
        ("consent>3", "holds words"),
        ("StartDate<soon", "holds dates"),
        ("StartDate<2025-13-45", "no date"),
        ("seconds<2025-03-01", "holds no dates"),
        ("consent!=yse", "none of 200.*“Yes”"),
        ("(answered)<80", "such as 80%"),
        ("seconds<", "no value"),
        ("seconds", "not a rule"),
        ("__import__('os').getcwd()==1", "no column"),
    ],
)
def test_a_rule_that_cannot_be_applied_says_why(rule, cause):
    with pytest.raises(core.InputError, match=cause):
        core.exclude(DATA, rule)


def test_dates_that_can_be_read_two_ways_are_refused_and_names_stay_out_of_messages():
    with pytest.raises(core.InputError, match="day or the month first"):
        core.exclude(DATA.take(ROWS[:120]), "Date submitted<2025-03-05")
    with pytest.raises(core.InputError) as raised:
        core.exclude(DATA, "Name!=nobody")
    assert "A K" not in str(raised.value)
    assert [column for column in DATA.headers if is_personal(DATA, column)] == ["Name"]


RULES = st.tuples(
    st.sampled_from(["seconds", "A3"]), st.sampled_from(list(COMPARISONS)), st.sampled_from([1, 3, 80, 500])
)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(RULES, min_size=1, max_size=3, unique=True))
def test_any_rules_give_what_pandas_gives(rules):
    left, counts = FRAME, []
    for column, comparison, value in rules:
        fits = COMPARISONS[comparison](left[column], value)
        counts.append(int(fits.sum()))
        left = left[~fits]
    texts = ["".join(map(str, rule)) for rule in rules]
    if len(left) < 2:
        with pytest.raises(core.InputError, match="would leave"):
            core.exclude(DATA, texts)
        return
    result = core.analyze(core.exclude(DATA, texts), reverse=REVERSE, only="alpha")
    flow = core.flow_of_people(result)
    assert (flow.read, flow.excluded["n"].tolist(), flow.n) == (N, counts, len(left))
    assert flow.with_everyone["alpha"].value == pytest.approx(alpha(FRAME))
    if len(left) > 30 and left["A3"].nunique() > 1:
        assert result.alpha.value == pytest.approx(alpha(left))


@pytest.mark.parametrize("cluster", [None, "class"])
def test_an_exclusion_moves_nobody_into_or_out_of_the_hold_out(cluster):
    sides = core.set_aside(DATA, 0.3, 1, cluster=cluster)
    after = core.set_aside(core.exclude(DATA, "consent!=yes"), 0.3, 1, cluster=cluster)
    for side, smaller in zip(sides, after, strict=True):
        assert ids(smaller) == [row for row in ids(side) if row % 20 > 1] == ids(core.exclude(side, "consent!=yes"))
    flow = core.flow_of_people(core.analyze(after[0], reverse=REVERSE, only="alpha"))
    assert flow.set_aside == after[1].n
    assert flow.with_everyone["alpha"].value == pytest.approx(alpha(FRAME.iloc[ids(sides[0])]))


def test_an_exclusion_changes_no_score_although_it_empties_a_category():
    def scores(data):
        return core.scale_scores(core.analyze(data, reverse=REVERSE, only="alpha"), least=6)["score"]

    kept = scores(core.exclude(DATA, [f"{item}=4" for item in REVERSE]))
    assert 20 < len(kept) < N
    assert kept.equals(scores(DATA).loc[kept.index])


def test_offers():
    more = FRAME.assign(Finished=ROWS > 3, attention_check=np.where(ROWS % 10, 2, 4), attention_span=ROWS % 5)
    found = [str(offer.rule) for offer in offers(core.read(more.to_csv(index=False).encode(), items=ITEMS))]
    assert found == ["consent!=Yes", "Finished!=True", "attention_check!=2", "seconds<24", "Time taken<24"]
    assert [str(offer.rule) for offer in offers(core.example("bfi"))] == ["(answered)<50%"]


def codes(data, **scale):
    return [notice.code for notice in core.analyze(data, only="alpha", **scale).notices]


@pytest.mark.parametrize("reverse", [REVERSE, []], ids=["keyed", "not yet keyed"])
def test_straight_lines_are_flagged_and_named_but_kept(reverse):
    frame = ANSWERS.copy()
    frame.iloc[:12] = np.array([0, 4] * 6)[:, None]
    frame.iloc[0, 0] = 1  # 11 of 12 is enough
    frame.iloc[1, :2] = 1  # 10 of 12 is not
    same = frame.apply(lambda row: row.value_counts().max() >= 11, axis=1)
    assert same[:3].tolist() == [True, False, True]
    assert core.careless_flags(frame, reverse)["straight"].equals(same)
    assert core.analyze(frame, reverse=reverse, only="alpha").n == N
    assert "careless_rows" in codes(frame, reverse=reverse)
    careful = core.exclude(frame, careless="straight", reverse=reverse)
    assert careful.n == N - same.sum()
    assert "careless_rows" not in codes(careful, reverse=REVERSE)


def test_honest_zeros_are_never_a_straight_line():
    frame, _ = SITUATIONS["12 symptoms, mostly 0"][0](400, np.random.default_rng(1))
    assert (frame.sum(axis=1) == 0).sum() > 40
    assert not core.careless_flags(frame)["straight"].any()
    assert "careless_rows" not in codes(frame)


def test_random_answers_are_flagged_as_the_true_model_would_flag_them():
    rng = np.random.default_rng(2)
    slopes, steps, nodes = np.linspace(1.5, 2.5, 15), np.array([-1.5, -0.5, 0.5, 1.5]), np.linspace(-5, 5, 101)

    def passing(trait):
        return expit(slopes[:, None] * (trait[:, None, None] - steps))

    answers = (rng.random((6000, 15, 1)) < passing(rng.standard_normal(6000))).sum(axis=2)  # more than one fit takes
    answers[:60] = rng.integers(0, 5, (60, 15))
    chances = -np.diff(passing(nodes), prepend=1, append=0)[:, np.arange(15), answers]
    density = np.exp(-(nodes**2) / 2)
    odds = -15 * np.log(5) - np.log(density @ chances.prod(axis=2) / density.sum()) - np.log(100)
    answers[:, :5] = 4 - answers[:, :5]  # the keys do not matter
    flagged = core.careless_flags(pd.DataFrame(answers).add_prefix("q"))["random"]
    clear = np.abs(odds) > 1.5
    assert (odds[clear] > 0).sum() > 25
    assert np.array_equal(flagged[clear], odds[clear] > 0)


def test_few_honest_people_are_flagged():
    found = rates("10 ratings, 4 reversed", 4)
    assert found["honest_flagged"] <= 0.01
    assert abs(found["alpha_rise"]) < 0.005
    assert found["straight_found"] == 1


def test_people_who_count_as_one_get_no_estimate():
    result = core.analyze(ANSWERS.assign(w=[1e7] + [1] * (N - 1)), items=ITEMS, people_weights="w")
    assert all(each.value is None and "about one" in each.reason for each in result.coefficients.values())
    assert [notice.severity for notice in result.notices if notice.code == "extreme_weights"] == ["problem"]


def test_a_codebook_that_comes_after_an_exclusion_holds_for_everyone():
    book = core.Codebook([core.Entry("A5", missing=(4,))])
    kept = core.read(core.exclude(DATA, "consent!=yes"), codebook=book)
    flow = core.flow_of_people(core.analyze(kept, reverse=REVERSE, only="alpha"))
    assert flow.with_everyone["alpha"].value == pytest.approx(alpha(FRAME.replace({"A5": {4: np.nan}})))
