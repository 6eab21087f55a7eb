"""Every tab, with awkward names: accessible, within the window, and with users' text as text."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import core
from dashboard.views.page import MainTabs
from tests.browser.screen import Screen

PAGES = [
    (title, *inner)
    for title, view in MainTabs.pages.values()
    for inner in [(name,) for name, _ in getattr(view, "pages", {}).values()] or [()]
]


def settle(page):
    """Wait until nothing is dimmed or in progress."""
    page.wait_for_timeout(250)
    for _ in range(200):
        dimmed = page.locator("div, .stale").evaluate_all(
            "all => all.some((each) => getComputedStyle(each).opacity === '0.4')"
        )
        if not dimmed and not page.get_by_role("progressbar").count():
            return
        page.wait_for_timeout(150)
    pytest.fail("The page is still busy.")


@pytest.mark.parametrize(("width", "height", "audit"), [(1366, 768, True), (768, 1024, False)])
def test_every_tab(new_page, server, awkward_names, width, height, audit):
    names = [*awkward_names, "I would imagine that most people would learn to use this system very quickly"]
    frame = core.Graded([1.0] * 6, [-1, -0.5, 0, 0.5, 1, 0]).sample(200, 1).to_frame().set_axis(names, axis=1)
    page = new_page(viewport={"width": width, "height": height})
    screen = Screen(page, server.url)
    screen.upload("<u>names.csv", frame.to_csv(index=False).encode())
    screen.item(names[0]).uncheck()
    screen.says("Dropping <b>x</b>")
    found = []
    for tabs in PAGES:
        screen.open(*tabs)
        settle(page)
        for fold in page.locator("button.fold").all():
            fold.click()
            settle(page)
        found += [(tabs, "too wide")] * (page.evaluate("document.documentElement.scrollWidth") > width)
        expect(page.locator("b:has-text('x'), u, mjx-container")).to_have_count(0)
        if audit:
            violations = Axe().run(page).response["violations"]
            found += [(tabs, each["id"], node["html"][:150]) for each in violations for node in each["nodes"]]
    assert not found


def test_the_first_screen_holds_the_items_the_cards_and_the_plot(screen):
    screen.item("quad").uncheck()
    screen.says("Dropping quad")
    for part in (screen.item("lagrange"), screen.card("irt"), screen.page.locator(".bk-Figure").first):
        expect(part).to_be_in_viewport(ratio=1)
