"""A short tour in Firefox. All other browser tests use Chromium."""

import pytest

import core
from dashboard.words.numbers import number
from dashboard.work import saving
from tests.browser.firefox import BLOCK_COOKIES, running_firefox
from tests.servers import running_server, wait_until

FRAME = core.example("lsat7").to_frame()


@pytest.fixture(scope="module")
def program(require_program):
    return require_program("firefox-esr", "firefox")


@pytest.fixture(scope="module")
def url(program):
    with running_server() as server:
        yield server.url
        assert "Traceback" not in server.log


def shows_alpha(firefox, analysis):
    firefox.find(".coefficient-alpha", number(analysis.alpha.value))


def open_and_revise(firefox, url, folder):
    firefox.go(url)
    shows_alpha(firefox, core.analyze(core.example("mathexam")))
    FRAME.to_csv(folder / "mine.csv", index=False)
    firefox.upload(folder / "mine.csv")
    shows_alpha(firefox, core.analyze(FRAME))
    firefox.click(".item-list label", "Q3")
    shows_alpha(firefox, core.analyze(FRAME, drop="Q3"))


def test_open_revise_save_reload_and_write_up(program, url, tmp_path):
    with running_firefox(program) as firefox:
        open_and_revise(firefox, url, tmp_path)
        firefox.find("canvas")
        firefox.click("button", "Save work")
        saved = firefox.downloads / "mine.reliascope"
        content = wait_until(lambda: saved.exists() and saved.read_bytes(), seconds=60)
        assert saving.load(content, saved.name).work.history.scale.items == ("Q1", "Q2", "Q4", "Q5")

        firefox.says("Kept in this browser")
        firefox.call("WebDriver:Refresh")
        revised = core.analyze(FRAME, drop="Q3")
        shows_alpha(firefox, revised)
        firefox.click("[role=tab]", "Write up")
        firefox.find(".manuscript", number(revised.alpha.value).removeprefix("0"))


def test_with_cookies_blocked_the_app_works_and_says_that_nothing_is_kept(program, url, tmp_path):
    with running_firefox(program, BLOCK_COOKIES) as firefox:
        open_and_revise(firefox, url, tmp_path)
        firefox.says("Not kept")
        firefox.says("is set to keep nothing")
