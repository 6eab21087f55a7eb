"""Whatever a user does, in whatever order, every way out says what a plain calculation says.

For a longer run, set RELIASCOPE_SESSIONS to a number of sessions, and RELIASCOPE_SEED.
"""

import contextlib
import io
import json
import os
import re
from dataclasses import replace
from html import unescape
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test
from pytest import approx

import core
from core.reading.examples import example_path
from dashboard.report import sheets
from dashboard.report.manuscript import Manuscript
from dashboard.report.of_work import report_of
from dashboard.report.scored import scored
from dashboard.report.script import script
from dashboard.serving.folders import Folders
from dashboard.state.loader import Loader
from dashboard.state.state import State
from dashboard.ui.browser import Browser
from dashboard.views.base import Context
from dashboard.views.items import ItemList
from dashboard.views.scales import Scales
from dashboard.words.numbers import apa
from dashboard.work import codebooks, confirming, links, questionnaire, review, saving
from dashboard.work.extras import PassMark
from tests.dashboard import by_hand

SESSIONS = int(os.environ.get("RELIASCOPE_SESSIONS", 0))
PICK = st.integers(0, 999)


def diary():
    """Three scales with two ranges and a code for gaps, and a quiz, from 45 people with two rows each."""
    rng = np.random.default_rng(3)
    trait = rng.normal(size=(45, 1)).repeat(2, axis=0)
    frame = {"participant": [f"{row // 2:04}" for row in range(90)], "age": [str(60 + row // 2) for row in range(90)]}
    for name, top in (("calm", 5), ("joy", 7), ("grit", 5)):
        own = trait + 0.7 * rng.normal(size=(90, 1))
        answers = np.clip(np.round((top + 1) / 2 + top / 5 * (own + rng.normal(size=(90, 4)))), 1, top).astype(int)
        frame |= {f"{name}{number + 1}": answers[:, number].astype(str) for number in range(4)}
    frame = pd.DataFrame(frame)
    frame.loc[[3, 40], "calm2"] = "99"
    frame.loc[[7, 8], "joy3"] = ""
    return frame.to_csv(index=False).encode()


def pick(values, number):
    values = sorted(values)
    return values[number % len(values)]


class Session(RuleBasedStateMachine):
    """`expected` is what the user would say that the scales are. Each action states its own effect on that."""

    source = ""

    def __init__(self):
        super().__init__()
        self.state = State(links.read({"example": "lsat6" if self.source == "diary" else self.source, "tab": "write"}))
        self.loader = Loader(self.state, Folders())
        self.content = diary() if self.source == "diary" else example_path(self.source).read_bytes()
        if self.source == "diary":
            self.loader.open_bytes("diary.csv", lambda: self.content)
            self.state.open("write")
        self.state.choose(cards=("alpha",))
        self.file = by_hand.read_table(self.content)
        self.file = self.file[self.file.iloc[:, 0] != "KEY"].reset_index(drop=True)
        self.context = Context(self.state, self.loader, Browser())
        self.expected = by_hand.scales_of(self.codebook())
        self.in_total = []
        self.earlier = []
        self.checked = None

    def codebook(self):
        table = codebooks.codebook_in(self.state.work, self.state.everyone).to_frame()
        return by_hand.read_table(sheets.as_csv(table))

    def items(self):
        return set().union(*self.expected.values())

    def editing(self, work, about="an edit"):
        self.remember()
        self.state.edit(work, about)

    def remember(self):
        scales = {name: set(items) for name, items in self.expected.items()}
        self.earlier.append((self.state.work, scales, list(self.in_total), self.codebook()))

    def show(self, name):
        self.state.change(self.state.work.about(name, alone=False))

    def home_of(self, item):
        return next(each.name for each in self.state.work.scales_proper if item in each.pool)

    @rule(number=PICK, in_total=st.booleans())
    def toggle(self, number, in_total):
        item = pick([item for each in self.state.work.scales_proper for item in each.pool], number)
        name = self.home_of(item)
        if self.expected[name] ^ {item} and len(self.expected[name] ^ {item}) >= 2:
            self.show("Total" if in_total and name in self.in_total else name)
            self.state.revise(self.state.history.switched(item, item not in self.expected[name], item))
            self.expected[name] ^= {item}

    @rule(number=PICK, presses=st.integers(2, 3))
    def drop_some_and_undo_quickly(self, number, presses):
        """The later presses come before the page has been drawn again."""
        name = pick(self.expected, number)
        dropped = sorted(self.expected[name])[:presses]
        self.show(name)
        for item in dropped:
            self.state.revise(self.state.history.switched(item, False, item))
        (view := ItemList(self.context)).set_shown(True)
        button = re.search(r'data-action="(\w+)" data-argument="([^"]*)"[^>]*>Undo<', view._list.markup)
        view.set_shown(False)
        for _ in dropped:
            view._list._actions[button[1]](json.loads(unescape(button[2])))

    @precondition(lambda self: not self.state.data.options)
    @rule(number=PICK)
    def reverse(self, number):
        item = pick(self.items(), number)
        before = self.codebook().set_index("column")["direction"]
        self.show(self.home_of(item))
        self.state.revise(self.state.history.keyed((item,), before[item] == "forward", item))
        after = self.codebook().set_index("column")["direction"]
        assert list(after.index[after != before]) == [item]

    @precondition(lambda self: self.state.data.options)
    @rule(number=PICK, right=st.sampled_from([("A",), ("B", "C"), ("D",)]))
    def mend_a_key(self, number, right):
        item = pick(self.items(), number)
        self.editing(codebooks.stating(self.state.work, self.state.dataset.responses, [item], key=right))
        assert self.codebook().set_index("column").loc[item, "key"] == "|".join(right)

    @rule(number=PICK, new=st.sampled_from(["Warm, kind", "a:b.c", "50% [x]", "Ωμέγα"]))
    def rename(self, number, new):
        name = pick(self.expected, number)
        if new not in self.expected:
            self.editing(questionnaire.renamed(self.state.work, name, new))
            self.expected[new] = self.expected.pop(name)
            self.in_total = [new if each == name else each for each in self.in_total]

    @precondition(lambda self: len(self.expected) > 1)
    @rule(number=PICK)
    def delete(self, number):
        name = pick(self.expected, number)
        self.remember()
        self.state.remove_scale(name)
        del self.expected[name]
        left = [each for each in self.in_total if each != name]
        self.in_total = left if len(left) > 1 else []

    @precondition(lambda self: len(self.expected) > 1)
    @rule(number=PICK, other=PICK)
    def move(self, number, other):
        item = pick(self.items(), number)
        source = self.home_of(item)
        target = pick(set(self.expected) - {source}, other)
        if len(self.expected[source]) > 2:
            self.editing(codebooks.with_scale_names(self.state.work, self.state.dataset.responses, [item], [target]))
            self.expected[source].remove(item)
            self.expected[target].add(item)

    @rule(number=PICK)
    def count_as_a_variable(self, number):
        item = pick(self.items(), number)
        name = self.home_of(item)
        if len(self.expected[name]) > 2:
            self.editing(codebooks.with_role(self.state.work, self.state.dataset.responses, [item], "variable"))
            self.expected[name].remove(item)

    @precondition(lambda self: len(self.expected) > 1 and not self.in_total)
    @rule()
    def add_the_total_with_a_double_click(self):
        self.remember()
        view = Scales(self.context)
        view._total(None)
        view._total(None)
        self.in_total = list(self.expected)

    @precondition(lambda self: not self.state.data.options)
    @rule(number=PICK, fact=st.sampled_from([{"missing": ("99",)}, {"missing": ("1", "99")}, {"low": 0, "high": 10}]))
    def describe(self, number, fact):
        items = self.expected[pick(self.expected, number)]
        self.editing(codebooks.stating(self.state.work, self.state.dataset.responses, sorted(items), **fact))

    @rule()
    def load_the_downloaded_codebook(self):
        before = self.codebook()
        self.remember()
        self.loader.apply_codebook(core.read_codebook(before.to_csv(index=False).encode()))
        pd.testing.assert_frame_equal(self.codebook(), before)

    @precondition(lambda self: self.state.last_edit)
    @rule()
    def undo(self):
        edit = self.state._edits[-1]
        is_the_last_action = self.state.work == edit.after
        _, scales, in_total, codebook = next(each for each in reversed(self.earlier) if each[0] is edit.before)
        self.state.undo_edit()
        if "scales" in edit.fields:
            self.expected, self.in_total = scales, in_total
        if is_the_last_action:
            pd.testing.assert_frame_equal(self.codebook(), codebook)

    @precondition(lambda self: self.source == "diary")
    @rule(codes=st.sampled_from([(), (99,), (99, 98)]))
    def read_again(self, codes):
        self.loader.reread(missing_codes=codes)

    @precondition(lambda self: self.source == "diary")
    @rule(column=st.sampled_from(["participant", ""]))
    def cluster(self, column):
        self.state.choose(cluster=column)

    @precondition(lambda self: self.source != "simulated_exam")
    @rule(least=st.sampled_from([None, 20, 64]))
    def exclude(self, least):
        least = least if self.source == "diary" else least and 20
        self.state.choose(exclude=(f"age<{least}",) if least else ())

    @precondition(lambda self: self.source != "simulated_exam")
    @rule(on=st.booleans())
    def check_against_age(self, on):
        self.state.choose(against=("age",) if on else ())

    @precondition(lambda self: self.source != "diary")
    @rule(on=st.booleans())
    def set_people_aside(self, on):
        self.state.change(confirming.setting_aside(self.state.work) if on else replace(self.state.work, holdout=None))

    @precondition(lambda self: self.source == "simulated_exam")
    @rule(share=st.sampled_from([0.5, 2 / 3]))
    def set_a_pass_mark(self, share):
        self.state.choose(cut=PassMark(share, is_share=True))

    @rule()
    def save_and_load(self):
        work, content = self.state.work, saving.save(self.state.work, self.state.dataset)
        self.loader.open_bytes("work.reliascope", lambda: content)
        self.state.open("write")
        assert self.state.work == work

    @invariant()
    def every_way_out_agrees(self):
        state, work = self.state, self.state.work
        assert not (state.message and state.message.is_error), state.message
        if self.checked == (work, state.dataset):
            return
        self.checked = (work, state.dataset)
        codebook = self.codebook()
        assert by_hand.scales_of(codebook) == self.expected
        scores = by_hand.item_scores(self.file, codebook)
        kept = pd.Series(True, self.file.index)
        for each in work.people.rules:
            kept &= self.file["age"].astype(float) >= float(each.partition("<")[2])
        scales = dict(self.expected)
        if self.in_total:
            scales["Total"] = set().union(*(self.expected[name] for name in self.in_total))
        explored = kept.copy()
        if work.holdout:
            drawn = np.random.RandomState(work.holdout.seed).permutation(len(kept))
            explored.iloc[drawn[: round(len(kept) * work.holdout.share)]] = False
        alphas = {name: by_hand.alpha(scores.loc[explored, sorted(items)]) for name, items in scales.items()}

        table = review.scale_overview(state.data, work)
        assert {history.name: result.alpha.value for history, result in table} == approx(alphas)
        self.check_scored_data({name: by_hand.sums(scores[sorted(items)]) for name, items in scales.items()}, kept)
        whole = work.about(work.listed[0].name, alone=False)
        report = report_of(state.dataset, whole, cards_only=True)
        self.check_json(report, alphas)
        if work.against:
            self.check_against(report, scores.loc[explored, sorted(scales[whole.history.name])])
        write_up = self.check_write_up(report, alphas)
        self.check_script(report, alphas)
        if self.source != "diary":
            other = links.read(dict(parse_qsl(links.write(links.Link(state.dataset, whole)))))
            assert Manuscript.of(report_of(other.dataset, other.work, cards_only=True)) == write_up

    def check_scored_data(self, sums, kept):
        table = by_hand.read_table(sheets.as_csv(scored(self.state.dataset.responses, self.state.work)))
        table = table[table.iloc[:, 0] != "KEY"].reset_index(drop=True)
        pd.testing.assert_frame_equal(table[self.file.columns], self.file)
        assert {name.removeprefix("Sum of ") for name in table if name.startswith("Sum of ")} == set(sums)
        for name, values in sums.items():
            np.testing.assert_allclose(pd.to_numeric(table[f"Sum of {name}"]), values)
            history = self.state.work.named(name)
            if history.pass_mark:
                passes = values >= history.pass_mark.mark * len(history.scale.items) - 1e-9
                assert (table[f"Result of {name}"] == "pass").tolist() == passes.tolist()
        assert (table.get("Excluded because", pd.Series("", table.index)) == "").tolist() == kept.tolist()

    def check_json(self, report, alphas):
        written = report.analysis.to_dict()
        for section in report.sections:
            if section.key == "scales":  # the models' details would take a hundred times as long
                section.add_to(written)
        rows = written.get("scales", [{"scale_name": next(iter(alphas))} | written["coefficients"]["alpha"]])
        found = {row["scale_name"]: row["estimate"] for row in rows if row.get("coefficient", "alpha") == "alpha"}
        assert found == approx(alphas)

    def check_against(self, report, scores):
        """From pairwise covariances, as α is."""
        covariance = scores.assign(age=self.file["age"].astype(float)).cov().to_numpy()
        expected = covariance[-1, :-1].sum() / np.sqrt(covariance[:-1, :-1].sum() * covariance[-1, -1])
        written = {"details": {}, "warnings": []}
        next(section for section in report.sections if section.key == "against").add_to(written)
        assert written["against"]["age"]["r"]["estimate"] == approx(expected)

    def check_write_up(self, report, alphas):
        write_up = Manuscript.of(report)
        paragraph = "".join(write_up.paragraph)
        if len(alphas) > 1:
            table = write_up.tables[0]
            place = table.headings.index(("α",))
            assert {row[0]: row[place].split()[0] for row in table.rows} == {k: apa(v, 3) for k, v in alphas.items()}
        else:
            cells = [cell for table in write_up.tables for row in table.rows for cell in row]
            assert apa(*alphas.values(), 3) in " ".join([paragraph, *cells])
        if self.source == "diary":
            is_clustered = bool(self.state.work.options.cluster)
            assert ("treated as independent" in paragraph) != is_clustered
            assert not is_clustered or f"observations of {self.state.data.n // 2} respondents" in paragraph
        return write_up

    def check_script(self, report, alphas):
        code = script(report).replace("core.read('diary.csv'", "core.read(content")
        code = re.sub(r"^print\(.*\n", "", code, flags=re.MULTILINE)
        with contextlib.redirect_stdout(io.StringIO()):
            exec(code, names := {"content": self.content})
        results = names.get("results", {next(iter(alphas)): names["result"]})
        assert {name: result.alpha.value for name, result in results.items()} == approx(alphas)


@pytest.mark.slow
@pytest.mark.parametrize(("source", "sessions", "steps"), [("diary", 4, 10), ("bfi", 1, 6), ("simulated_exam", 2, 6)])
def test_every_way_out_agrees_after_any_actions(source, sessions, steps):
    machine = seed(int(os.environ.get("RELIASCOPE_SEED", 1)))(type("Session", (Session,), {"source": source}))
    run_state_machine_as_test(
        machine,
        settings=settings(
            max_examples=SESSIONS or sessions,
            stateful_step_count=steps,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        ),
    )


@pytest.mark.slow
@pytest.mark.parametrize("source", ["diary", "bfi"])
def test_every_way_out_agrees_after_the_actions_that_once_went_wrong(source):
    """A few random sessions may miss any one action."""
    session = type("Session", (Session,), {"source": source})()
    steps = [
        lambda: session.toggle(0, False),
        lambda: session.toggle(11, False),
        lambda: session.drop_some_and_undo_quickly(1, 3),
        session.add_the_total_with_a_double_click,
        lambda: session.toggle(5, False),
        lambda: session.delete(2),
    ]
    if source == "bfi":
        steps += [lambda: session.set_people_aside(True)]
    if source == "diary":
        steps += [lambda: session.check_against_age(True)]
        steps += [lambda: session.cluster("participant"), lambda: session.read_again((99,)), session.save_and_load]
    for step in steps:
        step()
        session.every_way_out_agrees()
