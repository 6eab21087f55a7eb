import pytest

from core.reading import Choices, inspect
from dashboard.state.loader import interpret
from dashboard.work import dataset, saving
from dashboard.work.dataset import Source
from dashboard.work.work import Work
from tests.core.reading.test_platforms import QUIZZES


def test_work_on_the_plain_table_of_a_quiz_export_finds_its_columns_again():
    content = QUIZZES["Microsoft Forms quiz"]
    points = [name for name in inspect(content, Choices(platform="none")).headers if name.startswith("Points - ")][1:]
    choices = Choices(platform="none", items=points)
    plain = dataset.read(Source(kind="file", name="quiz.csv", content=content, choices=choices))
    work = Work.start(plain.responses)
    assert saving.missing_items(work, interpret("quiz.csv", content).responses)
    awaiting = saving.Saved(work, Source(kind="file", name="quiz.csv"), plain.responses.fingerprint, None)
    assert interpret("quiz.csv", content, awaiting).dataset.responses.fingerprint == awaiting.fingerprint


@pytest.mark.parametrize(("clicked", "arrives_on"), [("items", "items"), (None, "revise")])
def test_a_tab_that_is_clicked_while_a_file_is_read_stays_chosen(state, loader, awkward_file, clicked, arrives_on):
    def slow_content():
        if clicked:
            state.open(clicked)
        return awkward_file

    state.open("methods")
    loader.open_bytes("own.csv", slow_content)
    assert (state.dataset.source.name, state.tab) == ("own.csv", arrives_on)
