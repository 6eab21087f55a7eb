"""The screen can always be told that the answers need a key."""

import core
from tests.browser.test_files import EXPECTED, SCORES, send


def test_any_answers_can_be_given_a_key(screen):
    marked = core.analyze(core.read(SCORES + 1, key="3333")).to_dict()
    assert marked["coefficients"]["alpha"] == core.analyze(SCORES == 2).to_dict()["coefficients"]["alpha"]
    send(screen, SCORES.replace({0: "Old Town", 1: "New Town", 2: "the docks"}))
    screen.press("These need a key")
    screen.press("They need no key after all")
    screen.press("These need a key")
    screen.page.get_by_label("Type the key").fill("the docks, the docks, the docks, the docks")
    screen.page.keyboard.press("Enter")
    screen.press("Score with this key")
    screen.shows(marked)
    send(screen, SCORES + 1)
    screen.shows(EXPECTED)
    screen.open("Data")
    screen.page.get_by_text("Are the answers a test's options?").click()
    screen.press("The answers need a key")
    screen.page.get_by_label("Type the key").fill("3333")
    screen.page.keyboard.press("Enter")
    screen.press("Score with this key")
    screen.says("4 of 4 questions scored")
    screen.open("Revise")
    screen.shows(marked)
