"""From an exam with a wrong key to how sure a pass is."""

import pandas as pd
from playwright.sync_api import expect

import core
from core.reading.examples import example_path
from dashboard.words.exams import share
from tests.browser.screen import Screen

FILE = example_path("simulated_exam")
MENDED = core.analyze(FILE, answers={"Q7": "D"})


def test_a_wrong_key_is_mended_in_one_click_and_a_pass_mark_is_dragged(screen):
    page = screen.page
    screen.upload("midterm.csv", FILE.read_bytes())
    screen.says("The key of “Q7” may be wrong: people who did well on the other questions chose “D”")
    screen.press("Make “D” the key")
    screen.shows(MENDED.to_dict())
    expect(page.locator(".notice.problem")).to_have_count(0)
    expect(page.get_by_label("Change the key of Q7")).to_have_value("=D")

    screen.open("Scores", "Pass mark")
    screen.says("With a mark of 12 out of 24")
    screen.settle()
    page.get_by_role("slider", name="Drag the pass mark").hover()  # which waits until the chart stands still
    bars = [page.locator(".pass-chart .columns > div").nth(score).bounding_box() for score in (12, 15)]
    page.mouse.move(bars[0]["x"], bars[0]["y"] + 10)
    page.mouse.down()
    page.mouse.move(bars[1]["x"], bars[1]["y"] + 10, steps=4)
    page.mouse.up()
    screen.says("With a mark of 15 out of 24")
    consistency = core.pass_decisions(MENDED, 15).figures["consistency"]
    for value in (consistency.value, *consistency.confidence_interval()):
        expect(page.get_by_role("group", name="Consistency: same result twice")).to_contain_text(share(value))


def test_the_chart_finds_an_item_whose_key_is_changed_and_the_table_sorts(screen):
    page = screen.page
    screen.upload("midterm.csv", FILE.read_bytes())
    screen.says("may be wrong")
    screen.open("Items")
    screen.press("Item-rest r")
    expect(page.locator(".item-table tbody th").first).to_have_text("Q7")
    screen.press("Find Q15")
    expect(page.locator(".item-table [aria-current]")).to_contain_text("Q15")
    screen.press("See its options")
    expect(page.get_by_label("Question", exact=True)).to_have_value("Q15")
    screen.press("Give everyone credit")
    expect(page.get_by_label("Change the key of Q15")).to_have_value("all")
    screen.press("Undo")
    expect(page.get_by_label("Change the key of Q15")).to_have_value("=B")
    page.get_by_label("Change the key of Q7").select_option("=D")
    screen.shows(MENDED.to_dict())


def test_an_export_becomes_a_pass_list_in_six_clicks(screen):
    marks = core.example("mathexam").scores[:90, :10].astype(int)
    export = pd.DataFrame(marks, columns=[f"Q. {number} /1.00" for number in range(1, 11)])
    export.insert(0, "Grade/10.00", marks.sum(axis=1))
    export.insert(0, "State", "Finished")
    export.insert(0, "Email address", [f"student{number}@example.org" for number in range(90)])
    screen.upload("quiz.csv", export.to_csv(index=False).encode())  # two clicks
    screen.says("quiz.csv")
    screen.settle()
    screen.open("Scores", "Pass mark")
    screen.page.get_by_label("Pass mark", exact=True).fill("6")
    screen.page.keyboard.press("Enter")
    saved = pd.read_excel(screen.download("Download the pass list").path(), engine="openpyxl")
    assert saved["Email address"].equals(export["Email address"])
    assert (saved["Result at a mark of 6"] == "pass").equals(export["Grade/10.00"] >= 6)

    listed = screen.page.get_by_role("group", name="Pass list")
    expect(listed).to_contain_text("too near to call")
    expect(listed).not_to_contain_text("example.org")
    screen.page.get_by_label("Show names and e-mail addresses").check()
    expect(listed).to_contain_text("student7@example.org")


def test_a_key_is_mended_on_a_phone(new_page, server):
    address = f"{server.url}?example=simulated_exam&tab=items&page=options&cut=12"
    screen = Screen(new_page(viewport={"width": 360, "height": 740}), address)
    screen.press("Make it the key: D")
    screen.says("10 results changed")
    for part in (".question-choice", ".option-table", ".question-table"):
        box = screen.page.locator(part).bounding_box()
        assert box["x"] + box["width"] <= 360, part
    screen.press("See the pass list")
    screen.says("As first marked")
