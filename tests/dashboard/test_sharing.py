"""Links to what is on the server, and sharing work with the lab."""

from functools import partial
from urllib.parse import parse_qsl

import pytest

import core
from dashboard.serving.data_folder import DataFolder
from dashboard.serving.folders import Folders
from dashboard.serving.shared_folder import CODEBOOK, WORK, SharedFolder
from dashboard.state import server_files
from dashboard.state.keeping import Keeping
from dashboard.state.loader import Loader
from dashboard.state.sharing import Sharing
from dashboard.state.state import State
from dashboard.views.saving import packed
from dashboard.views.sharing import packed_codebook
from dashboard.work import links

NAME = "pilot & <b>1 #2.csv"
PACK = partial(packed, with_data=True)


@pytest.fixture
def visit(tmp_path):
    """Opens a page of a server that has one data file and a folder to share in."""
    for folder in ("data", "shared"):
        (tmp_path / folder).mkdir()
    core.example("lsat7").to_frame().to_csv(tmp_path / "data" / NAME, index=False)

    def open_page(**query):
        folders = Folders(DataFolder(tmp_path / "data"), SharedFolder(tmp_path / "shared"))
        loader = Loader(State(links.read({})), folders)
        server_files.follow_link(loader, query)
        return loader

    return open_page


def drop(loader, item):
    loader.state.revise(loader.state.history.switched(item, False, item))


def test_a_file_of_the_folder_has_a_link_and_an_upload_of_its_name_has_none(visit):
    loader = visit(file=NAME, tab="items")
    source = loader.state.dataset.source
    assert (source.name, loader.state.tab, loader.state.message) == (NAME, "items", None)
    assert dict(parse_qsl(source.link)) == {"file": NAME}
    loader.open_bytes(NAME, lambda: source.content)
    assert loader.state.dataset.source.link == ""


@pytest.mark.parametrize("query", [{"file": "../data/" + NAME}, {"file": "gone.csv"}, {"shared": "../x.reliascope"}])
def test_a_link_to_nothing_says_so(visit, query):
    state = visit(**query).state
    assert (state.dataset.source.name, state.message.is_error) == ("mathexam", True)
    assert next(iter(query.values())) in state.message.text


def test_the_link_of_a_file_holds_its_work_unless_that_cannot_be_done(visit):
    loader = visit(file=NAME)
    state = loader.state
    drop(loader, "Q1")
    state.choose(level=0.9)
    query = dict(parse_qsl(f"{links.write(state.link)}&{server_files.work_for_link(state)}"))
    other = visit(**query).state
    assert (other.history.scale, other.work.level, other.message) == (state.history.scale, 0.9, None)
    assert "do not fit" in visit(**query | {"drop": "Q9"}).state.message.text
    assert "do not fit" in visit(**query | {"level": "high"}).state.message.text

    state.choose(exclude=("Q2=0",))
    assert server_files.work_for_link(state) is None
    loader = visit(file=NAME)
    loader.reread(items=("Q1", "Q2", "Q3"))
    assert server_files.work_for_link(loader.state) is None


def test_the_address_of_a_changed_file_says_that_it_lacks_the_changes(visit):
    loader = visit()
    keeping = Keeping(loader.state, loader)
    server_files.open_file(loader, NAME)
    assert not keeping.edition["own"]
    drop(loader, "Q1")
    loader.state.saved = loader.state.work
    assert keeping.edition["own"]
    assert visit(file=NAME, kept=keeping.edition["id"]).state.message.text == server_files.WITHOUT_CHANGES

    other = visit()
    Keeping(other.state, other).restore(keeping.edition, keeping.data(keeping.edition["data"]), lambda: None)
    assert other.state.dataset.source.link == loader.state.dataset.source.link


def test_two_who_go_on_from_one_version_both_keep_theirs(visit):
    ada = visit(file=NAME)
    drop(ada, "Q1")
    sharing = Sharing(ada.state, ada)
    with pytest.raises(core.InputError, match="your name"):
        sharing.share(WORK, PACK, " ", "")
    for note in ("too easy", "too easy", ""):  # further presses
        sharing.share(WORK, PACK, "Ada", note)
    (first,) = sharing.folder.versions()
    assert not ada.state.is_unsaved

    bo = visit(shared=first.file_name)
    assert bo.state.work == ada.state.work
    assert "by Ada" in bo.state.message.text and "too easy" in bo.state.message.text
    drop(ada, "Q2")
    drop(bo, "Q3")
    sharing.share(WORK, PACK, "Ada", "")
    Sharing(bo.state, bo).share(WORK, PACK, "Bo", "")
    found = [
        (version.author, version.parent, visit(shared=version.file_name).state.history.scale.items)
        for version in sharing.folder.versions()
    ]
    assert found == [
        ("Bo", first.file_name, ("Q2", "Q4", "Q5")),
        ("Ada", first.file_name, ("Q3", "Q4", "Q5")),
        ("Ada", "", ("Q2", "Q3", "Q4", "Q5")),
    ]


def test_a_shared_codebook_is_applied_to_data_that_fit_or_waits_for_them(visit):
    ada = visit(file=NAME)
    drop(ada, "Q1")
    sharing = Sharing(ada.state, ada)
    sharing.share(CODEBOOK, packed_codebook, "Ada", "four items")
    assert ada.state.is_unsaved  # a codebook is not the work

    bo = visit(file=NAME)
    server_files.open_version(bo, sharing.latest.file_name)
    by_link = visit(shared=sharing.latest.file_name)
    assert "four items" in by_link.state.message.text
    server_files.open_file(by_link, NAME)
    by_link.state.message.accept()
    assert bo.state.history.scale.items == by_link.state.history.scale.items == ("Q2", "Q3", "Q4", "Q5")


def test_work_that_could_not_be_shared_stays_unsaved(visit, tmp_path):
    loader = visit(file=NAME)
    drop(loader, "Q1")
    sharing = Sharing(loader.state, loader)
    (tmp_path / "shared").rmdir()
    sharing.share(WORK, PACK, "Ada", "")
    assert "Nothing was shared" in sharing.task.error
    assert loader.state.is_unsaved and sharing.latest is None
