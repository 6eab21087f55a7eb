from pathlib import Path

import pytest

import core
from core.runtime.threads import one_blas_thread

TESTS = Path(__file__).parent
MARKS_BY_FOLDER = {TESTS / "browser": ("browser", "slow"), TESTS / "dashboard" / "serving": ("slow",)}


def pytest_itemcollected(item):
    for mark in MARKS_BY_FOLDER.get(item.path.parent, ()):
        item.add_marker(mark)


@pytest.fixture(autouse=True, scope="session")
def _one_blas_thread():
    """Tests run side by side, so more threads only get in each other's way."""
    with one_blas_thread():
        yield


@pytest.fixture
def neuroticism():
    """Five Likert items, with gaps."""
    return core.example("bfi").to_frame()[["N1", "N2", "N3", "N4", "N5"]]


@pytest.fixture
def awkward_names():
    return ["<b>x</b>", "$$x$$", "=1+1", 'it\'s "q1"', "</script><i>"]
