"""Keying a scale either way, and confirming scales on other people."""

from playwright.sync_api import expect

import core
from dashboard.words.numbers import number
from tests.browser.screen import Screen

ANSWERS = core.example("bfi").to_frame().astype("Int64")


def as_file(rows, scales):
    return ANSWERS.iloc[rows].filter(regex=f"^[{scales}]").to_csv(index=False).encode()


def test_the_other_items_can_be_reversed_instead(page, server):
    screen = Screen(page, server.url)
    screen.upload("order.csv", as_file(slice(400), "C"))
    screen.press("Reverse the other 3")
    alpha = core.analyze(as_file(slice(400), "C"), reverse=["C1", "C2", "C3"], only="alpha").alpha
    expect(screen.card("alpha")).to_contain_text(number(alpha.value))
    expect(page.get_by_text("Probably reverse-scored")).to_have_count(0)


def test_scales_are_confirmed_on_held_out_people_and_a_second_sample(page, server):
    screen = Screen(page, server.url)
    screen.upload("first.csv", as_file(slice(600), "AN"))
    screen.press("Reverse it")
    screen.open("Revise", "Confirm")
    screen.press("Set people aside")
    screen.press("Test this revision on them")
    screen.says("The 2 scales as correlated factors, on the held-out people")
    second = {"name": "second.csv", "mimeType": "", "buffer": as_file(slice(600, 900), "AN")}
    page.locator("input[type=file]").last.set_input_files(second)
    screen.says("The 2 scales as correlated factors, on second.csv")
    screen.open("Write up", "Report and data files")
    script = screen.download("R script").path().read_text()
    assert all(title in script for title in ("on the held-out people", "on a second sample"))
