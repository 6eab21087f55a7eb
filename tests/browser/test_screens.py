"""Every tab, with awkward names: accessible, within the window, and with users' text as text."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import core
from dashboard.learn.setup import Setup
from tests.browser.screen import Screen


def offered(page, name):
    return page.get_by_role("tablist", name=name, exact=True).get_by_role("tab").all_inner_texts()


def every_page(screen):
    """Open each page that is on offer, and yield its place."""
    for tab in offered(screen.page, "Sections"):
        screen.open(tab)
        screen.settle()
        for title in offered(screen.page, tab) or [None]:
            screen.open(*filter(None, [title]))
            screen.settle()
            yield tab, title


@pytest.mark.parametrize(("width", "height", "audit"), [(1366, 768, True), (768, 1024, False)])
def test_every_tab(new_page, server, awkward_names, width, height, audit):
    names = [*awkward_names, "I would imagine that most people would learn to use this system very quickly"]
    frame = core.Graded([1.0] * 6, [-1, -0.5, 0, 0.5, 1, 0]).sample(200, 1).to_frame().set_axis(names, axis=1)
    page = new_page(viewport={"width": width, "height": height})
    screen = Screen(page, server.url)
    screen.upload("<u>names.csv", frame.to_csv(index=False).encode())
    screen.item(names[0]).uncheck()
    screen.says("Dropping <b>x</b>")
    found, seen = [], 0
    for tabs in every_page(screen):
        seen += 1
        for fold in page.locator("button.fold").filter(visible=True).all():
            fold.click()
            screen.settle()
        found += [(tabs, "too wide")] * (page.evaluate("document.documentElement.scrollWidth") > width)
        expect(page.locator("b:has-text('x'), u, mjx-container")).to_have_count(0)
        if audit:
            violations = Axe().run(page).response["violations"]
            found += [(tabs, each["id"], node["html"][:150]) for each in violations for node in each["nodes"]]
    assert not found, "\n".join(map(str, found))
    assert seen > 20


def test_the_first_screen_holds_the_items_the_cards_and_the_plot(screen):
    screen.item("quad").uncheck()
    screen.says("Dropping quad")
    for part in (screen.item("lagrange"), screen.card("irt"), screen.page.locator(".bk-Figure").first):
        expect(part).to_be_in_viewport(ratio=1)


def test_the_simulator_shows_its_own_cards_and_its_whole_plot_on_a_projector(new_page, server):
    screen = Screen(new_page(viewport={"width": 1280, "height": 720}), server.url + "?simulator=graded")
    setup = Setup(kind="graded")
    screen.shows(core.analyze(setup.population.sample(setup.n, setup.seed)).to_dict())
    expect(screen.page.locator(".bk-Figure").first).to_be_in_viewport(ratio=1)


def test_on_a_phone_a_lesson_starts_on_the_first_screen_and_its_plots_have_room(new_page, server):
    page = new_page(viewport={"width": 390, "height": 844})
    screen = Screen(page, server.url + "?lesson=dropping-an-item&drop=Q4")
    for part in (page.get_by_role("region", name="Lesson"), screen.card("l4")):
        expect(part).to_be_in_viewport(ratio=1)
    expect(page.locator(".bk-Figure").filter(visible=True)).to_have_count(2)
    assert min(each.bounding_box()["width"] for each in page.locator(".bk-Figure").filter(visible=True).all()) > 300
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.get_by_role("tablist", name="Sections").bounding_box()["y"] < 844 / 9  # the header is two lines
    page.goto(server.url + "?lesson=total-or-subscales")  # whose cards have no sentence beside them to give them width
    screen.is_ready()
    assert screen.card("alpha").bounding_box()["width"] > 150
