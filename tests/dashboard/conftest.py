import pytest

import core
from dashboard.serving.folders import Folders
from dashboard.state.loader import Loader
from dashboard.state.state import State
from dashboard.work import links


@pytest.fixture
def state():
    """With no page, every task runs at once."""
    return State(links.read({}))


@pytest.fixture
def loader(state):
    return Loader(state, Folders())


@pytest.fixture
def upload(loader):
    def send(name, content):
        loader.open_bytes(name, lambda: content if isinstance(content, bytes) else content.encode())

    return send


@pytest.fixture
def switch(state):
    def toggle(*items, on=False):
        for item in items:
            state.revise(state.history.switched(item, on, item))

    return toggle


@pytest.fixture
def awkward_file(awkward_names):
    frame = core.Graded([1.0] * 5, [-1, -0.5, 0, 0.5, 1]).sample(200, 1).to_frame().set_axis(awkward_names, axis=1)
    return frame.assign(group=["=cmd()", "<u>g</u>"] * 100).to_csv(index=False).encode()
