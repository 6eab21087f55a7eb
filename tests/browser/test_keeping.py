"""Work comes back by itself, and only to its owner."""

import re
import signal
import sys
from contextlib import ExitStack
from functools import partial

import pytest
from playwright.sync_api import expect

import core
from dashboard.work import saving
from tests.browser.screen import Screen
from tests.dashboard.serving.visitor import Visitor
from tests.servers import free_port, running_server, wait_until

FRAME = core.example("lsat7").to_frame().add_prefix("secret")
CSV = FRAME.to_csv(index=False).encode()
PASSWORD = {"RELIASCOPE_PASSWORD": "open sesame"}
DOWN = ("net::ERR_", "WebSocket", "Failed to connect to Bokeh server", "status of 410")
ELSEWHERE, SET_ASIDE = "Data", ("Revise", "Confirm")  # the only tabs that these tests know by name
DESKTOP = """
import webbrowser
from dashboard import app
from dashboard.serving import server, settings
webbrowser.open = print
server.serve(app.page, settings.Settings(port=0, open_browser=True))
"""
KEPT = """async () => {
  const [{ name } = {}] = await indexedDB.databases();
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  if (!name) return 0;
  const database = await done(indexedDB.open(name));
  const count = await done(database.transaction("data").objectStore("data").count());
  database.close();
  return count;
}"""
IS_UNSAVED_WORK_KEPT = """async () => {
  const [{ name } = {}] = await indexedDB.databases();
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await done(indexedDB.open(name));
  const records = await done(database.transaction("work").objectStore("work").getAll());
  database.close();
  return records.some((record) => record.unsaved);
}"""


def revised(page, url=None):
    screen = Screen(page, url)
    screen.upload("private.csv", CSV)
    screen.item("secretQ1").uncheck()
    screen.shows(core.analyze(FRAME, drop="secretQ1").to_dict())
    settle(screen)
    return screen


def settle(screen):
    """Saved work is the whole of the work, so it is what to compare."""
    work = saving.load(screen.download("Save work").path().read_bytes(), "saved").work
    screen.says("Kept in this browser")
    return work


def is_back(screen):
    screen.shows(core.analyze(FRAME, drop="secretQ1").to_dict())
    expect(screen.item("secretQ1")).not_to_be_checked()


def sees_nothing(page):
    Screen(page).says("n = 729")
    expect(page.get_by_text(re.compile("secret|private"))).to_have_count(0)
    assert not re.search("secret|private", page.content() + page.url)


def chosen_tab(page):
    return page.get_by_role("tablist").first.get_by_role("tab", selected=True)


def log_in(page, url=None):
    if url:
        page.goto(url)
    page.get_by_label("Password").fill(PASSWORD["RELIASCOPE_PASSWORD"])
    page.keyboard.press("Enter")
    Screen(page).is_ready()


def test_a_reload_back_and_forward_keep_the_data_the_history_and_the_hold_out(server, page, new_page, problems):
    problems.allow("status of 404")  # the page in between has no icon
    sent = []
    page.on("websocket", lambda socket: socket.on("framereceived", sent.append))
    screen = revised(page, server.url)
    screen.open(ELSEWHERE)
    screen.open(*SET_ASIDE)
    screen.press("Set people aside")
    screen.says("300 people are set aside")
    screen.item("secretQ2").uncheck()
    expected = core.analyze(core.set_aside(core.read(FRAME), 0.3, seed=1)[0], drop=["secretQ1", "secretQ2"]).to_dict()
    screen.shows(expected)
    work = settle(screen)
    assert len(work.history.steps) == 3

    page.reload()
    screen.shows(expected)
    screen.says("300 people are set aside")
    page.go_back()
    expect(page.get_by_text("300 people are set aside")).to_be_hidden()
    expect(chosen_tab(page)).to_have_text(SET_ASIDE[0])
    page.go_back()
    expect(chosen_tab(page)).to_have_text(ELSEWHERE)
    page.go_forward()
    expect(chosen_tab(page)).to_have_text(SET_ASIDE[0])
    page.goto(f"{server.url}health")
    page.go_back()
    screen.shows(expected)
    assert settle(screen) == work

    sent.clear()
    screen.item("secretQ2").check()
    wait_until(lambda: page.wait_for_timeout(20) or '"edition"' in str(sent))
    assert '"content"' not in str(sent), "a toggle sent the data again"

    other = new_page()
    other.goto(page.url)
    Screen(other).says("this browser has no copy of it")
    sees_nothing(other)
    expect(other.locator("#offer")).to_be_hidden()


@pytest.mark.parametrize("env", [{}, PASSWORD], ids=["open", "password"])
def test_work_comes_back_after_the_server_was_killed(page, new_page, problems, tmp_path, env):
    problems.allow(*DOWN)
    arguments, env = ("--port", free_port()), env | {"TMPDIR": str(tmp_path)}
    enter = log_in if "RELIASCOPE_PASSWORD" in env else lambda page, url=None: url and page.goto(url)
    with running_server(*arguments, env=env) as server:
        enter(page, server.url)
        screen = revised(page)
        work = settle(screen)
        server.process.send_signal(signal.SIGKILL)
    screen.says("this browser has kept your work")
    banner = page.locator("#connection").bounding_box()
    button = page.get_by_text("Save work", exact=True).bounding_box()
    assert banner["y"] > button["y"] + button["height"]
    with running_server(*arguments, env=env) as server:
        enter(page)
        expect(page.get_by_text("this browser has kept your work")).to_be_hidden(timeout=45_000)  # with the old page
        is_back(screen)
        assert settle(screen) == work
        enter(other := new_page(), server.url)
        sees_nothing(other)
        assert "Traceback" not in server.log
    assert not list(tmp_path.iterdir())


def test_a_restart_under_unsaved_work_brings_it_back_without_a_question(page, problems):
    problems.allow(*DOWN)
    dialogs, port = [], free_port()
    page.on("dialog", lambda dialog: (dialogs.append(dialog.type), dialog.dismiss()))
    with running_server("--port", port) as server:
        screen = Screen(page, server.url)
        screen.upload("private.csv", CSV)
        screen.item("secretQ1").uncheck()
        wait_until(lambda: page.evaluate(IS_UNSAVED_WORK_KEPT))
    with running_server("--port", port):
        expect(page.get_by_text("this browser has kept your work")).to_be_hidden(timeout=45_000)
        is_back(screen)
        assert dialogs == []
        page.evaluate("location.reload()")  # leaving a live session still asks
        wait_until(lambda: page.wait_for_timeout(20) or dialogs == ["beforeunload"])


def test_my_address_in_a_new_tab_gives_the_work_or_says_how_to_get_it(server, page):
    screen = revised(page, server.url)
    screen.open(ELSEWHERE)
    expect(page).to_have_url(re.compile("tab=data.*kept="))
    address, second, third = page.url, page.context.new_page(), page.context.new_page()
    second.goto(address)
    expect(second.get_by_role("combobox", name="Data", exact=True)).to_contain_text("private.csv", timeout=45_000)
    expect(chosen_tab(second)).to_have_text(ELSEWHERE)
    Screen(second).open("Revise")
    is_back(Screen(second))
    assert second.url.partition("kept=")[2] != address.partition("kept=")[2], "the two would overwrite each other"

    page.close()
    third.goto(address)  # as the next person might, from the browser's history
    Screen(third).says("type its file's name above")
    assert not re.search("secret|private", third.content() + third.url)
    expect(third.locator("#offer")).to_be_visible()


def test_forgetting_says_how_much_goes_and_asks_first(server, page):
    screen = revised(page, server.url)
    screen.upload("other.csv", CSV)
    wait_until(lambda: page.evaluate(KEPT) == 2)
    screen.press("Forget")
    screen.says("Delete 2 pieces of work from this browser?")
    screen.press("Cancel")

    later = page.context.new_page()
    page.close()
    screen = Screen(later, server.url)
    screen.press("Forget it")
    screen.says("whatever other people have left")
    assert not re.search("private|other.csv", later.content())
    later.keyboard.press("Escape")
    assert later.evaluate(KEPT) == 2
    screen.press("Forget it")
    screen.press("Delete 2 pieces of work")
    expect(later.locator("#offer")).to_be_hidden()
    assert later.evaluate(KEPT) == 0


def test_after_the_browser_was_closed_the_next_person_must_name_the_file(server, browser, launch, problems, tmp_path):
    def reopened(stack):
        context = browser.browser_type.launch_persistent_context(tmp_path, **launch)
        problems.watch(stack.enter_context(context))
        page = context.new_page()
        page.goto(server.url)
        return page

    with ExitStack() as stack:
        revised(reopened(stack))
    with ExitStack() as stack:
        screen = Screen(page := reopened(stack))
        proof = page.get_by_label("type the name of its data file")
        proof.fill("mine.csv")
        screen.press("Continue")
        screen.says("No kept work has that name")
        sees_nothing(page)
        screen.upload("next.csv", CSV)
        screen.says("This file has the columns of an earlier file")
        proof.fill(" Private ")
        screen.press("Continue")
        is_back(screen)

        screen.press("Forget")
        screen.press("Delete 2 pieces of work")
        screen.says("Not kept")
        screen.item("secretQ2").uncheck()
        screen.says("secretQ1 and secretQ2")
        assert page.evaluate(KEPT) == 0
        page.reload()
        screen.says("This browser had no copy of your data")
        sees_nothing(page)
    assert not problems.unexpected()


def test_on_ones_own_computer_work_outlasts_a_long_sleep_and_is_offered_by_name(page, problems):
    problems.allow(*DOWN)
    page.add_init_script("WebSocket = class extends WebSocket { constructor(...a) { window.socket = super(...a); } }")
    with running_server(command=[sys.executable, "-c", DESKTOP]) as server:
        screen = revised(page, server.url)
        session = page.evaluate("Bokeh.require('client/connection').parse_token(app.dataset.token).session_id")
        page.context.set_offline(True)
        page.evaluate("socket.close()")
        ask = partial(Visitor(server).open, "session", headers={"Bokeh-Session-Id": session})
        wait_until(lambda: ask(method="DELETE").status == 410)
        with page.expect_navigation():
            page.context.set_offline(False)
        is_back(screen)

        later = page.context.new_page()
        page.close()
        screen = Screen(later, server.url)
        later.get_by_role("button", name="Continue with private.csv").click()
        is_back(screen)


def test_two_tabs_keep_their_own_work_and_a_link_wins_over_it(server, page):
    screen = revised(page, server.url)
    second = Screen(page.context.new_page(), server.url + "?example=lsat6")
    second.item("Q3").uncheck()
    second.says("Dropping Q3")
    second.item("Q3").check()
    second.shows(core.analyze(core.example("lsat6")).to_dict())
    work = settle(second)
    expect(second.page.locator("#offer")).to_be_hidden()  # the first tab still has that work
    for each in (second, screen):
        each.page.reload()
    expect(second.page.get_by_role("button", name="Undo")).to_be_enabled()
    assert settle(second) == work  # its history, which no link holds
    is_back(screen)

    page.goto(server.url + "?example=mathexam")
    sees_nothing(page)
    screen.press("Forget it")
    screen.press("Delete 1 piece of work")
    wait_until(lambda: page.evaluate(KEPT) == 1)


def test_a_browser_that_keeps_nothing_says_so(server, page):
    page.add_init_script("IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError'); }")
    screen = Screen(page, server.url)
    screen.upload("private.csv", CSV)
    screen.says("no room for a copy of your work")
    screen.says("Not kept")


def test_logging_out_ends_that_visitors_tabs_and_clears_what_was_kept(page, new_page, problems):
    # The last is BokehJS's own, when a socket is closed before its document has arrived.
    problems.allow(*DOWN, "status of 403", "configuration is missing")
    with running_server("--workers=2", "--prefix=/lab", env=PASSWORD) as server:
        log_in(page, server.url)
        screen, second = revised(page), Screen(page.context.new_page(), server.url)
        log_in(other := new_page(), server.url)
        second.page.get_by_role("link", name="Log out").click()
        second.says("keeps none of your work")
        screen.says("You are logged out")
        expect(page.get_by_text(re.compile("secret|private"))).to_have_count(0)
        assert page.evaluate(KEPT) == 0
        page.get_by_role("link", name="Log in again").click()
        log_in(page)
        sees_nothing(page)
        expect(page.locator("#offer")).to_be_hidden()
        Screen(other).item("hesse").uncheck()
        Screen(other).says("Dropping hesse")
        assert "Traceback" not in server.log
