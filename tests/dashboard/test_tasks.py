import queue
import threading
import time

import pytest

from core import InputError
from core.runtime.progress import checkpoint
from dashboard.state import turns
from dashboard.state.tasks import Task, if_quick


class Page:
    """Runs what tasks send it, when the test says so."""

    def __init__(self):
        self.inbox, self.present = queue.Queue(), True

    def page_queue(self):
        return self.inbox.put

    def is_present(self):
        return self.present

    def run_until_over(self, task):
        while task.status == "running":
            self.inbox.get(timeout=30)()


class Endless:
    def __init__(self):
        self.began, self.ended = threading.Event(), threading.Event()

    def __call__(self):
        self.began.set()
        try:
            while True:
                checkpoint(0.5)
        finally:
            self.ended.set()


@pytest.fixture
def page():
    return Page()


def test_an_older_result_never_replaces_a_newer_one(page):
    task, shown = Task(page, "Test"), []
    task.start(lambda: "old", shown.append)
    on_its_way = page.inbox.get(timeout=30)
    task.start(lambda: "new", shown.append)
    page.run_until_over(task)
    on_its_way()
    assert shown == ["new"]


def test_endless_work_holds_up_no_one_and_can_be_cancelled(page):
    slow, quick, work, shown = Task(page, "Slow"), Task(page, "Quick", urgent=True), Endless(), []
    slow.start(work, shown.append)
    assert work.began.wait(30)
    quick.start(lambda: "cards", shown.append)
    page.run_until_over(quick)
    assert (shown, slow.status) == (["cards"], "running")
    slow.cancel()
    assert work.ended.wait(30)


def test_work_stops_when_its_visitor_leaves(page):
    task, work = Task(page, "Slow"), Endless()
    task.start(work, print)
    assert work.began.wait(30)
    page.present = False
    page.run_until_over(task)
    assert (task.status, work.ended.is_set()) == ("stopped", True)


@pytest.mark.parametrize(
    ("error", "shown"), [(InputError("Use fewer."), "Use fewer."), (KeyError("secret"), "fault of ours")]
)
def test_a_failure_becomes_a_message(page, error, shown):
    def fail():
        raise error

    task = Task(page, "Test")
    task.start(fail, print)
    page.run_until_over(task)
    assert shown in task.error
    assert "secret" not in task.error


def test_spare_work_waits_until_nobody_has_clicked_for_a_moment(page):
    task, began = Task(page, "Ahead", spare=True), []
    clicked = time.monotonic()
    turns.note_click()
    task.start(time.monotonic, began.append)
    page.run_until_over(task)
    assert began[0] >= clicked + turns.QUIET_SECONDS


def test_spare_work_gives_up_on_a_server_that_is_never_quiet(page, monkeypatch):
    monkeypatch.setattr(turns, "until_quiet", lambda: 0.01)
    monkeypatch.setattr(turns, "SPARE_SECONDS", 0.03)
    task, work = Task(page, "Ahead", spare=True), Endless()
    task.start(work, print)
    page.run_until_over(task)
    assert (task.status, work.began.is_set()) == ("stopped", False)


def test_work_that_is_not_quick_is_given_up():
    assert if_quick(lambda: "cards", 30) == "cards"
    assert if_quick(Endless(), 0.01) is None
