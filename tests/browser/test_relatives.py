"""Choosing coefficients, and a diary from upload to its two levels."""

import numpy as np
from playwright.sync_api import expect

import core
from dashboard.words.numbers import interval, number


def diary():
    people = core.Congeneric([0.9] * 5, [0.1] * 5).sample(40, 1).to_frame()
    days = core.Congeneric([0.6, 0.6, 0.5, 0.5, 0.1], [0.5] * 5).sample(400, 2).to_frame()
    answers = (days + people.to_numpy().repeat(10, axis=0) + 3).round().clip(1, 5).astype(int)
    answers.insert(0, "day", np.tile(np.arange(1, 11), 40))
    answers.insert(0, "participant", np.repeat(np.arange(1, 41), 10))
    return answers


def test_a_diary_goes_from_upload_to_the_figures_within_and_between_people(screen):
    frame, page = diary(), screen.page
    screen.upload("diary.csv", frame.to_csv(index=False).encode())
    screen.press("Allow for repeated people")
    screen.shows(core.analyze(frame, cluster="participant").to_dict())
    screen.press("See within and between")
    found = core.levels(core.analyze(frame, cluster="participant", drop="Q5"))
    for level, both in found.baseline.items():
        for estimate in both.values():
            expect(page.locator(f".level-{level}")).to_contain_text(
                f"{number(estimate.value)} {interval(estimate, 0.95)}", timeout=45_000
            )
    screen.item("Q5").click()
    for level, both in found.change.items():
        expect(page.locator(f".level-{level}")).to_contain_text(f"Δ {number(both['alpha'].value, True)}")
    screen.says("Add back Q5")
    screen.choose("Clusters (person, class, …)", "(none)")
    expect(page.locator(".level-within")).to_be_hidden()


def test_the_user_chooses_the_cards_and_standardises_the_items(screen):
    frame = core.example("bfi").to_frame()[["N1", "N2", "N3", "N4", "N5"]][:500]
    screen.upload("ratings.csv", frame.to_csv(index=False).encode())
    screen.shows((result := core.analyze(frame)).to_dict())
    screen.open("Methods", "Coefficients")
    for name in ("Ordinal α", "Ordinal ω", "Guttman's L4"):
        screen.item(name).click()
    expect(screen.card("omega_ordinal")).to_contain_text(number(result.omega_ordinal.value))
    expect(screen.card("l4")).to_have_count(0)
    screen.item("Standardise the items").click()
    expect(screen.card("alpha")).to_contain_text(number(core.analyze(frame, z_scores=True).alpha.value))
    screen.open("Revise")
    expect(screen.card("alpha_ordinal")).to_contain_text("not of the sum")
    screen.open("Write up")
    screen.says("Green & Yang, 2009")
