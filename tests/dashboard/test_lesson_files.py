"""A teacher's own lessons, and homework."""

import re
from pathlib import Path
from urllib.parse import parse_qsl

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.coefficients import COEFFICIENTS
from core.reading.examples import example_path
from dashboard.cli import main
from dashboard.learn import prose
from dashboard.learn.folder import find_lesson, lesson_in, own_lessons
from dashboard.learn.homework import Homework
from dashboard.learn.lessons import FOLDER
from dashboard.learn.quotes import QUOTES
from dashboard.serving.folders import Folders
from dashboard.state import lessons
from dashboard.state.loader import Loader
from dashboard.ui.qr import dialog
from dashboard.work import links

MANUAL = (Path(__file__).parents[2] / "docs/teaching.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", MANUAL, re.S)[1]
KEYS = "|".join(COEFFICIENTS)
SIMULATED = (FOLDER / "05-spread.toml").read_text(encoding="utf-8")


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "lessons"
    folder.mkdir()
    (folder / "01-agreeable.toml").write_text(EXAMPLE, encoding="utf-8")
    return folder


@pytest.fixture
def loader(state, folder):
    state.tab = "learn"
    return Loader(state, Folders(lessons=folder))


def followed(loader):
    query = dict(parse_qsl(links.write(loader.state.link)))
    return links.read(query, lambda key: find_lesson(loader.folders.lessons, key))


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.toml")))
def test_our_lessons_pass_as_a_teachers_would(name):
    assert lesson_in(FOLDER, name).title


def test_the_manual_lists_every_quote():
    kinds = {re.sub(rf"^({KEYS})(?=$|\.(?!cross))", "alpha", name) for name in QUOTES}
    assert kinds == set(re.findall(r"`\{([\w.]+)\}`", MANUAL))


@pytest.mark.parametrize("data", ['example = "bfi"\nn = 300', 'example = "bfi"', 'file = "ours.csv"'])
def test_a_lesson_on_real_people_opens_takes_its_step_and_has_a_link(data, folder, loader, state):
    (folder / "ours.csv").write_bytes(example_path("bfi").read_bytes())
    (folder / "01-agreeable.toml").write_text(EXAMPLE.replace('example = "bfi"\nn = 300', data), encoding="utf-8")
    lessons.start(loader, "agreeable")
    assert links.write(state.link) == "lesson=agreeable&tab=learn"
    assert state.data.n == (300 if "300" in data else 2800)
    before = state.results.analysis.alpha.value
    lessons.take_step(loader, "agreeable", 0)
    assert state.results.analysis.alpha.value > before + 0.2
    link = followed(loader)
    assert (link.dataset.responses.fingerprint, link.work.history.scale) == (
        state.data.fingerprint,
        state.history.scale,
    )


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("source", "right", "wrong", "says"),
    [
        (EXAMPLE, "right = 2", "right = 3", "from 1 to 2"),
        (EXAMPLE, "right = 2", "right = true", "whole number"),
        (EXAMPLE, "right = 2", "right = two", "not valid TOML"),
        (EXAMPLE, "title =", "titel =", "Did you mean “title”"),
        (EXAMPLE, "**{alpha}**", "{alpa}", "Did you mean “alpha”"),
        (EXAMPLE, "**{alpha}**", "{alpha.__class__}", "no figure"),
        (EXAMPLE, "**{alpha}**", "{truth}", "needs a simulation"),
        (EXAMPLE, 'answer = "{alpha}"', 'answer = "{retest}"', "continuous"),
        (EXAMPLE, 'example = "bfi"', 'example = "bfj"', "Did you mean “bfi”"),
        (EXAMPLE, 'example = "bfi"', 'file = "none.csv"', "no file “none.csv”"),
        (EXAMPLE, "n = 300", "n = 3000", "2,800"),
        (EXAMPLE, '"A5"]', '"A9"]', "A9"),
        (EXAMPLE, "items = [", "itmes = [", "Did you mean “items”"),
        (EXAMPLE, 'set = { reverse = "A1" }', 'set = { level = "high" }', "not of the kind"),
        (EXAMPLE, 'set = { reverse = "A1" }', "data = { n = 50 }", "Only a simulation"),
        (EXAMPLE, "[[steps]]", "[steps]", "[[steps]]"),
        (SIMULATED, "k = 8", "k = 80", "from 3 to 30"),
        (SIMULATED, "k = 8", "k = 8.5", "such as 6"),
        (SIMULATED, "[0.6, 0.6]", "0.6", "such as [0.4, 0.8]"),
        (SIMULATED, "spread = 1 }", "tilt = 1 }", "means nothing here"),
        (SIMULATED, '"twice"', '"thrice"', "Did you mean “twice”"),
        (SIMULATED, "[prediction]", 'a = """\n[prediction]', "not valid TOML"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_line_and_keeps_no_other_lesson_out(source, right, wrong, says, newline, folder):
    line = source[: source.index(right)].count("\n") + 1
    (folder / "bad.toml").write_text(source.replace(right, wrong, 1), encoding="utf-8-sig", newline=newline)
    own = own_lessons(folder)
    assert list(own.lessons) == ["agreeable"]
    assert own.faults["bad"].startswith(f"bad.toml, line {line}: ")
    assert says in own.faults["bad"]
    with pytest.raises(core.InputError, match=f"line {line}"):
        find_lesson(folder, "bad")


@pytest.mark.slow
def test_any_value_anywhere_gives_a_lesson_or_a_line(tmp_path):
    lines = SIMULATED.split("\n")
    places = [place for place, line in enumerate(lines) if re.match(r"\w+ = ", line)]
    values = ["nan", "-inf", "1e308", "-1", "0", "true", '""', '"["', "[]", "[[]]", "[1, 'a']", "{}", "{ k = 3 }"]
    values += ["2020-01-01", "{ drop = 1 }", "{ cards = [] }", "{ weights = '{' }", "9" * 5000, "[" * 2000]

    @settings(max_examples=150, derandomize=True, deadline=None, database=None)
    @given(st.sampled_from(places), st.sampled_from(values))
    def check(place, value):
        changed = [*lines[:place], f"{lines[place].split(' = ')[0]} = {value}", *lines[place + 1 :]]
        (tmp_path / "a.toml").write_text("\n".join(changed), encoding="utf-8")
        try:
            lesson_in(tmp_path, "a.toml")
        except core.InputError as fault:
            assert re.match(r"a\.toml, line \d+: ", str(fault))

    check()


@pytest.mark.parametrize("name", ["../outside.csv", "{outside}", "link.csv", "inner/../../outside.csv"])
def test_a_data_file_cannot_lie_outside_the_folder(name, folder):
    outside = folder.parent / "outside.csv"
    outside.write_bytes(example_path("bfi").read_bytes())
    (folder / "link.csv").symlink_to(outside)
    (folder / "inner").mkdir()
    text = EXAMPLE.replace('example = "bfi"', f"file = '{name.format(outside=outside)}'")
    (folder / "far.toml").write_text(text, encoding="utf-8")
    assert "in the lessons' folder" in own_lessons(folder).faults["far"]


def test_an_edit_shows_at_once_and_our_keys_stay_ours(folder):
    assert not own_lessons(folder).faults
    (folder / "01-agreeable.toml").write_text(EXAMPLE.replace("spoil", "ruin"), encoding="utf-8")
    (folder / "best-split.toml").write_text(EXAMPLE, encoding="utf-8")
    assert "ruin" in find_lesson(folder, "agreeable").title
    assert "another name" in own_lessons(folder).faults["best-split"]
    assert find_lesson(folder, "best-split").setup.n == 50


@pytest.mark.parametrize("render", [prose.line, prose.paragraphs])
def test_markdown_yields_no_script_raw_html_or_image(render):
    text = (
        "<script>a()</script> <img src=x onerror=a()> [a](javascript:a()) [b](JaVa&#115;cript:a()) <javascript:a()> "
        "[c](data:image/png;base64,AA) ![d](x.png) *e* [f](https://example.org)"
    )
    assert set(re.findall(r"<(\w+)", render(text))) - {"p"} == {"em", "a"}
    assert re.findall(r'href="(.*?)"', render(text)) == ["https://example.org"]


def test_spellings_of_a_name_share_a_sample_and_other_students_do_not():
    def sample(name, label="1"):
        return Homework(label).of(name).sample

    assert sample("Zoë O'Neil-Ruiz") == sample(" ONEIL RUIZ,  zoe") != sample("Zoë O'Neil-Ruiz", "spring")
    assert sample("0012345") == sample("12 345") != sample("345 12")
    assert sample("राम") != sample("रमा")
    assert len({sample(f"s{number}") for number in range(1000)}) == 1000
    assert sample("007") == 871555084  # homework that is out must keep its answers
    with pytest.raises(core.InputError, match="Type your name"):
        sample(" - ")


@pytest.mark.parametrize("key", ["agreeable", "spread", "reversed-item"])
def test_the_teachers_answers_are_those_on_each_students_screen(key, folder, loader, state, tmp_path, capsys):
    names = ["=First Student", "0042", "student first"]
    (tmp_path / "class.txt").write_text("\n\n".join(names), encoding="utf-8")
    flags = ["--lessons", str(folder), "--output", str(tmp_path / "answers.csv")]
    assert main(["homework", key, str(tmp_path / "class.txt"), *flags]) == 0
    assert "“=First Student” and “student first” get the same sample" in capsys.readouterr().err
    table = pd.read_csv(tmp_path / "answers.csv", dtype=str)
    assert table["student"].tolist() == ["'=First Student", *names[1:]]
    assert table.iloc[0, 2] != table.iloc[1, 2]

    lessons.start(loader, key)
    for row, name in enumerate(["first STUDENT", "42"]):
        lessons.ask_for_a_name(state)
        assert links.write(state.link) == f"lesson={key}&homework=1&tab=learn"
        assert not state.shows_a_scale
        lessons.give_sample(loader, name)
        assert links.write(state.link) == f"lesson={key}&homework=1&draw={table['sample'][row]}&tab=learn"
        for task in range(len(state.lesson.tasks)):
            lessons.set_up_task(loader, key, task)
            scale = state.history.scale
            scores = state.data.to_frame()[list(scale.items)]
            covariances = (scores * [-1 if item in scale.reverse else 1 for item in scores]).cov().to_numpy()
            alpha = (1 - covariances.trace() / covariances.sum()) * len(covariances) / (len(covariances) - 1)
            assert table.iloc[row, 2 + task] == f"{state.results.analysis.alpha.value:.3f}" == f"{alpha:.3f}"
            assert followed(loader).dataset.responses.fingerprint == state.data.fingerprint


@pytest.mark.parametrize(
    ("key", "content", "says"),
    [
        ("none", b"a", "no lesson"),
        ("spread", b"\n", "is empty"),
        ("spread", b"a\n--", "line 2"),
        ("spread", b"\xe9", "UTF-8"),
    ],
)
def test_the_homework_command_names_what_is_wrong(key, content, says, tmp_path, capsys):
    (tmp_path / "class.txt").write_bytes(content)
    assert main(["homework", key, str(tmp_path / "class.txt")]) == 2
    assert says in capsys.readouterr().err


def test_a_qr_code_says_when_it_cannot_serve_a_class():
    served = dialog("https://example.org/?lesson=<b>")
    assert "<svg" in served
    assert "<b>" not in served
    assert "Only this computer" not in served
    assert "Only this computer" in dialog("http://localhost:5006/")
    assert "too long" in dialog("https://example.org/?" + "a" * 3000)
