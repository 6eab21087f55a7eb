"""The real app as a lab serves it. The `page` fixtures fail any test in which a request leaves the machine."""

import re

import pytest
from playwright.sync_api import expect

import core
from tests.browser.screen import Screen
from tests.servers import running_server

LSAT = core.example("lsat7")


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    LSAT.to_frame().to_csv(folder / "shared.csv", index=False)
    flags = ("--workers", 2, "--prefix", "/lab", "--shared-work", tmp_path_factory.mktemp("shared"))
    with running_server(folder, *flags, env={"RELIASCOPE_PASSWORD": "open sesame"}) as server:
        yield server
        assert "Traceback" not in server.log


def log_in(page, url):
    page.goto(url)
    expect(page.locator(".card")).to_have_count(0)
    page.get_by_label("Password").fill("open sesame")
    page.keyboard.press("Enter")
    return Screen(page)


def test_members_share_the_folder_and_nothing_else(new_page, lab):
    first, second = (log_in(new_page(), lab.url + "?example=lsat6") for _ in range(2))
    first.says("LSAT section 6")
    first.upload("private.csv", LSAT.to_frame().add_prefix("secret").to_csv(index=False).encode())
    first.item("secretQ1").uncheck()
    first.says("Dropping secretQ1")
    second.choose("Data", "Folder: shared.csv")
    second.shows(core.analyze(LSAT).to_dict())
    expect(second.page).to_have_url(re.compile(r"\?file=shared.csv&[^k]*$"))
    second.item("Q5").uncheck()
    second.shows(core.analyze(LSAT, drop="Q5").to_dict())
    first.shows(core.analyze(LSAT, drop="Q1").to_dict())
    expect(second.page.get_by_text("secret").or_(second.page.get_by_text("private"))).to_have_count(0)
    second.page.get_by_role("link", name="Log out").click()
    second.says("You are logged out")


def share(screen, author, note):
    screen.press("Share with the lab")
    screen.says("the whole data file, names included")
    screen.page.get_by_label("Your name").fill(author)
    screen.page.get_by_label("Note").fill(note)
    screen.page.get_by_role("button", name="Share the work").dblclick()
    screen.says("Shared. Send this link")
    return screen.page.locator("pre.link").inner_text()


def test_two_on_different_workers_go_on_from_one_version_and_both_keep_theirs(new_page, lab):
    ada = log_in(new_page(), lab.url + "?file=shared.csv")
    ada.item("Q1").uncheck()
    ada.says("Dropping Q1")
    link = share(ada, "<i>Ada</i>", "../Q1 is <b>too easy</b>")
    assert link.startswith(f"{lab.url}?shared=shared-")
    ada.press("Close")

    bo = log_in(new_page(), link)
    bo.says("shared by <i>Ada</i>")
    bo.shows(core.analyze(LSAT, drop="Q1").to_dict())
    assert {each.page.locator("#app").get_attribute("data-worker") for each in (ada, bo)} == {"0", "1"}
    for screen, item, author in ((ada, "Q2", "Ada"), (bo, "Q3", "Bo")):
        screen.item(item).uncheck()
        screen.says(f"Q1 and {item}")
        share(screen, author, f"without {item}")
    rows = bo.page.locator(".sharing tbody tr")
    expect(rows).to_contain_text(["without Q3Goes on from <i>Ada", "without Q2Goes on from", "<b>too easy</b>"])
    expect(rows).to_have_count(3)
    rows.nth(1).get_by_role("button", name="Open").click()
    bo.shows(core.analyze(LSAT, drop=["Q1", "Q2"]).to_dict())


def test_a_dropped_connection_shows_itself_and_the_work_survives(page, lab, problems):
    page.add_init_script(
        "window.sockets = []; WebSocket = class extends WebSocket "
        "{ constructor(...a) { super(...a); sockets.push(this); } };"
    )
    problems.allow("ERR_INTERNET_DISCONNECTED", "WebSocket is already in CLOSING")
    screen = log_in(page, lab.url + "?example=lsat7")
    screen.item("Q5").uncheck()
    screen.says("Dropping Q5")
    page.context.set_offline(True)
    page.evaluate("sockets.at(-1).close()")
    screen.says("Reconnecting")
    page.context.set_offline(False)
    expect(page.get_by_text("Reconnecting")).to_have_count(0)
    screen.item("Q1").uncheck()
    screen.shows(core.analyze(LSAT, drop=["Q1", "Q5"]).to_dict())
