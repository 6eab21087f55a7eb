"""From a file of two occasions to cards for the retest and an outside measure, and on to a short form."""

from playwright.sync_api import expect

import core
from dashboard.words.numbers import number
from tests.core.test_validity import ITEMS, stacked, waves


def test_a_retest_and_an_outside_measure_follow_each_switch(screen, page):
    frame = stacked(waves(120))
    data = core.occasions(core.read(frame, items=ITEMS), id="id", occasion="time")
    revised = core.analyze(data, drop="Q8", only=())
    screen.upload("study.csv", frame.to_csv(index=False).encode())
    screen.press("Treat it as a retest")
    screen.says("120 people matched")
    screen.choose("Check against", "health")
    screen.press("ICC")
    screen.says(number(core.retest(revised).change["icc_agreement"].value, signed=True))
    screen.item("Q8").uncheck()
    cards = page.locator(".card.check")
    expect(cards.first).to_contain_text(number(core.against(revised, "health").change["health"].value, signed=True))
    expect(cards.last).to_contain_text(number(core.retest(revised).icc_agreement.value))
    screen.press("Stop checking against health")
    screen.choose("The occasions are", "(no retest)")
    expect(cards).to_have_count(0)
    screen.says("7 of 11 columns, 240 people")
