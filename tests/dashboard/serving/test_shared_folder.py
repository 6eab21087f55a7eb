import errno
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from core import InputError
from dashboard.serving import shared_folder
from dashboard.serving.shared_folder import CODEBOOK, WORK, SharedFolder
from tests.servers import REPOSITORY

# For each folder, a process shares one version in it. The n-th is killed at the n-th step that its save takes on disk.
KILLED_SAVE = """
import os, signal, sys
from pathlib import Path
from dashboard.serving.shared_folder import WORK, SharedFolder

def fatal(function):
    def counted(*arguments, **options):
        global left
        left -= 1
        if left == 0:
            if function.__name__ == "fsync":
                os.ftruncate(arguments[0], 3)  # as if in the middle of writing
            os.kill(os.getpid(), signal.SIGKILL)
        return function(*arguments, **options)
    return counted

os.fsync, os.link, os.unlink = map(fatal, (os.fsync, os.link, os.unlink))
for left, path in enumerate(sys.argv[1:], 1):
    if os.fork() == 0:
        SharedFolder(Path(path)).add(b"whole" * 1000, WORK, title="new", author="Bo", note="second")
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "shared").mkdir()
    return tmp_path / "shared"


def share(folder, content=b"work", ending=WORK, **about):
    return folder.add(content, ending, **{"title": "pilot.csv", "author": "Ada", "note": "first"} | about)


def test_a_version_is_a_plain_file_that_another_worker_finds(path):
    first = share(SharedFolder(path))
    second = share(SharedFolder(path), b"column\n", CODEBOOK, parent=first.file_name)
    assert SharedFolder(path).versions() == [second, first]
    assert (second.is_codebook, first.is_codebook) == (True, False)
    assert SharedFolder(path).read(first.file_name) == (path / first.file_name).read_bytes() == b"work"


def test_those_who_share_at_the_same_moment_all_keep_theirs(path):
    contents = [str(number).encode() for number in range(30)]
    with ThreadPoolExecutor(8) as pool:
        versions = list(pool.map(lambda content: share(SharedFolder(path), content), contents))
    assert [SharedFolder(path).read(version.file_name) for version in versions] == contents


@pytest.mark.parametrize("has_links", [True, False])
def test_a_name_that_is_taken_is_never_overwritten(path, monkeypatch, has_links):
    def no_links(*_):
        raise OSError(errno.ENOTSUP, "Operation not supported")

    if not has_links:
        monkeypatch.setattr(os, "link", no_links)
    monkeypatch.setattr(shared_folder, "_new_name", lambda *_: "same")
    folder = SharedFolder(path)
    first = share(folder)
    with pytest.raises(InputError, match="Nothing was shared"):
        share(folder, b"other", author="Bo")
    assert (folder.versions(), folder.read(first.file_name)) == ([first], b"work")


@pytest.mark.parametrize(
    "text",
    ["../../up.csv", "/root.csv", "C:\\a\\b.sav", "<b>x</b>&amp;.csv", ".hidden", "a\0b\nc", "量表", "é" * 400, ""],
)
def test_names_with_markup_or_path_signs_stay_text(path, text):
    folder = SharedFolder(path)
    version = share(folder, title=text, author=text[:80], note=text)
    assert folder.versions() == [version]
    assert (version.title, version.author, version.note) == (text, text[:80], text)
    written = {each.relative_to(path).as_posix() for each in path.parent.rglob("*") if each.is_file()}
    assert written == {version.file_name, f"{version.file_name}.json"}


def test_only_versions_can_be_read(path):
    (path.parent / "private.reliascope").write_text("private")
    (path / "link.reliascope").symlink_to(path.parent / "private.reliascope")
    about = share(SharedFolder(path)).file_name + ".json"
    for name in ("../private.reliascope", str(path.parent / "private.reliascope"), "link.reliascope", about, "", "\0"):
        with pytest.raises(InputError, match="has no"):
            SharedFolder(path).read(name)


def test_a_file_that_was_copied_in_is_listed_too(path):
    (path / "by hand.reliascope").write_bytes(b"work")
    (path / "damaged.reliascope").write_bytes(b"work")
    (path / "damaged.reliascope.json").write_text("[1")
    assert {version.title for version in SharedFolder(path).versions()} == {"by hand.reliascope", "damaged.reliascope"}


def test_a_server_killed_at_any_step_of_a_save_leaves_only_whole_versions(path):
    paths = [path / str(step) for step in range(1, 8)]
    for each in paths:
        each.mkdir()
        share(SharedFolder(each))
    endings = subprocess.check_output([sys.executable, "-c", KILLED_SAVE, *paths], cwd=REPOSITORY)
    assert list(map(int, endings.split())) == [-signal.SIGKILL] * 6 + [0]  # so six are all the steps
    for step, folder in enumerate(map(SharedFolder, paths), 1):
        found = {version.note: folder.read(version.file_name) for version in folder.versions()}
        assert found == {"first": b"work"} | ({"second": b"whole" * 1000} if step >= 6 else {})

    path = paths[3]  # killed in the middle of the version's own file
    folder = SharedFolder(path)
    unfinished = list(path.glob(".*"))
    share(folder)
    assert unfinished and all(each.exists() for each in unfinished), "they could be another worker's"
    for each in unfinished:
        os.utime(each, (0, time.time() - 2 * 24 * 3600))
    share(folder)
    assert not list(path.glob(".*"))
    assert len(folder.versions()) == 3


@pytest.mark.parametrize(("code", "cause"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
@pytest.mark.parametrize("good_writes", [0, 1])
def test_a_full_or_read_only_disk_is_named_and_nothing_is_left(path, monkeypatch, code, cause, good_writes):
    folder = SharedFolder(path)
    share(folder)
    before, calls = sorted(path.iterdir()), []

    def failing(descriptor):
        calls.append(descriptor)
        if len(calls) > good_writes:
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", failing)
    with pytest.raises(InputError, match=f"{cause}.*still here"):
        share(folder)
    assert sorted(path.iterdir()) == before


def test_a_folder_that_is_missing_is_refused_at_the_start_and_survived_later(path):
    with pytest.raises(InputError, match="no folder"):
        SharedFolder(path / "missing")
    folder = SharedFolder(path)
    path.rmdir()
    assert folder.versions() == []
    with pytest.raises(InputError, match="cannot write"):
        share(folder)
