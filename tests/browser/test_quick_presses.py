"""The main controls, pressed faster than a slow connection answers. Each press must do what the user meant."""

import pytest
from playwright.sync_api import expect

from tests.browser.screen import Screen

DELAY_MS, BETWEEN_PRESSES_MS = 500, 200
DELAYED = """{
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), window.delay ?? 0); };
}"""
# In the page itself, where the pace does not depend on how busy the test's machine is.
PRESS = """async (button, [times, pause]) => {
    for (let press = 0; press < times; press++) {
        button.click();
        await new Promise((resolve) => setTimeout(resolve, pause));
    }
}"""


@pytest.fixture
def delayed(page, server):
    def open_at(query=""):
        page.add_init_script(DELAYED)
        screen = Screen(page, server.url + query)
        screen.settle()
        page.evaluate("(ms) => (window.delay = ms)", DELAY_MS)
        return screen

    return open_at


def press(screen, name, times, pause=BETWEEN_PRESSES_MS):
    screen.page.get_by_role("button", name=name, exact=True).evaluate(PRESS, [times, pause])
    screen.settle()


def test_each_undo_and_redo_is_a_step(delayed):
    screen = delayed()
    for box in screen.page.locator(".item-list .name input").all()[:6]:
        box.uncheck()
    screen.settle()
    count = screen.page.locator(".item-list header p")
    assert count.inner_text().startswith("7 of 13")
    press(screen, "Undo", 5)
    assert count.inner_text().startswith("12 of 13")
    press(screen, "Redo", 3)
    assert count.inner_text().startswith("9 of 13")


def test_a_double_click_adds_one_total(delayed):
    screen = delayed("?example=bfi&tab=scales")
    press(screen, "Add their total", 2, pause=50)
    expect(screen.page.locator("table.scales").get_by_role("button", name="Total")).to_have_count(1)


def test_an_entry_comes_before_the_press_that_follows_it(delayed):
    screen = delayed("?tab=models&page=weights")
    screen.page.get_by_label("Parcels", exact=True).fill("4")
    screen.press("Deal at random")
    screen.settle()
    assert screen.page.get_by_label("Parcel of").evaluate_all("(all) => new Set(all.map((box) => box.value)).size") == 4


def test_a_refused_or_empty_box_says_why_and_is_put_right(screen):
    screen.press("Test against a threshold")
    screen.press("Missing answers, intervals and seed")
    for label, entry, reason, kept in [("Is it above", "", "needs a number", "0.7"), ("Seed", "-3", "from 0 up", "0")]:
        box = screen.page.get_by_label(label, exact=True)
        for _ in range(2):  # the same mistake again is refused again
            box.fill(entry)
            box.press("Enter")
            screen.settle()
            assert box.input_value() == kept
            screen.says(reason)


def test_a_refused_entry_in_a_table_is_put_right_while_it_has_the_focus(page, server):
    screen = Screen(page, server.url + "?tab=models&page=weights")
    box = page.get_by_label("Parcel of quad")
    box.fill("99")
    box.press("Enter")
    screen.settle()
    screen.says("from 1 to 13")
    assert box.input_value() == ""


def test_a_double_click_spares_the_button_that_moves_under_the_pointer(page, server):
    screen = Screen(page, server.url + "?tab=methods&page=factor")
    screen.settle()
    page.get_by_role("button", name="+ deriv with elasticity").hover()
    for count in (1, 2):
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        screen.settle()
    assert page.get_by_role("button", name="Remove the correlated error").count() == 1
