import os

import pytest

from core.common import limits
from core.common.errors import InputError
from dashboard.serving import data_folder
from dashboard.serving.data_folder import DataFolder


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "lab"
    (folder / "inner.csv").mkdir(parents=True)
    for name in ["pilot.csv", "Wave 2.SAV", "notes.docx", ".hidden.csv", "~$open.xlsx", "inner.csv/deep.csv"]:
        (folder / name).write_text(name)
    (tmp_path / "private.csv").write_text("private")
    (folder / "link.csv").symlink_to(tmp_path / "private.csv")
    os.mkfifo(folder / "pipe.csv")
    return folder


def test_a_folder_offers_its_own_data_files(folder):
    offered = DataFolder(folder)
    assert offered.names() == ["pilot.csv", "Wave 2.SAV"]
    assert offered.read("Wave 2.SAV") == b"Wave 2.SAV"
    assert offered.opening is None


@pytest.mark.parametrize(
    "name",
    ["../private.csv", "{above}/private.csv", "link.csv", ".hidden.csv", "notes.docx", "inner.csv/deep.csv", "", "\0"],
)
def test_nothing_else_can_be_read(folder, name):
    with pytest.raises(InputError, match="no file named"):
        DataFolder(folder).read(name.format(above=folder.parent))


def test_one_file_is_opened_first_and_hides_its_neighbours(folder):
    offered = DataFolder(folder / "link.csv")  # a link that the owner names is the owner's choice
    assert (offered.opening, offered.names(), offered.read("link.csv")) == ("link.csv", ["link.csv"], b"private")
    with pytest.raises(InputError):
        offered.read("pilot.csv")


def test_a_file_that_becomes_a_link_is_refused(folder):
    offered = DataFolder(folder / "pilot.csv")
    (folder / "link.csv").replace(folder / "pilot.csv")
    with pytest.raises(InputError, match="cannot be read"):
        offered.read("pilot.csv")


def test_the_listing_follows_the_folder_and_is_bounded(folder, monkeypatch):
    monkeypatch.setattr(data_folder, "MAX_FILES", 2)
    offered = DataFolder(folder)
    (folder / "added.csv").touch()
    assert offered.names() == ["added.csv", "pilot.csv"]
    folder.rename(folder.with_name("moved"))
    assert offered.names() == []


def test_a_file_past_the_limit_is_refused(folder):
    os.truncate(folder / "pilot.csv", limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        DataFolder(folder).read("pilot.csv")


def test_no_path_offers_nothing_and_a_wrong_path_is_refused(tmp_path):
    assert DataFolder(None).names() == []
    with pytest.raises(InputError, match="no file or folder"):
        DataFolder(tmp_path / "missing")
