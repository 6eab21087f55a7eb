"""A screened study, from its rules to its write-up."""

import docx
from playwright.sync_api import expect

import core
from tests.dashboard.test_people import study


def test_rules_are_ticked_added_and_undone_and_the_write_up_tells_them(screen):
    frame, page = study(), screen.page
    screen.upload("study.csv", frame.to_csv(index=False).encode())
    screen.press("See their answers")
    screen.says("300 rows read: 300 analysed.")
    screen.item("consent is not “yes”").click()
    screen.item("Nearly the same answer throughout").click()
    screen.says("300 rows read, 25 excluded: 275 analysed.")
    screen.shows(core.analyze(core.exclude(frame, "consent!=yes", careless="straight")).to_dict())

    screen.says("Row 15")
    expect(page.get_by_text("person1@example.org")).to_have_count(0)
    screen.item("Show names and e-mail addresses").click()
    screen.says("person1@example.org")
    screen.item("Show names and e-mail addresses").click()

    screen.choose("Leave out people whose", "seconds")
    screen.choose("Comparison", "is over")
    page.get_by_label("Value", exact=True).filter(visible=True).fill("slow")
    screen.press("Add the rule")
    screen.says("holds numbers")
    page.get_by_label("Value", exact=True).filter(visible=True).fill("899")
    screen.press("Add the rule")
    screen.press("Add the rule")
    screen.says("35 excluded")
    screen.settle()
    screen.press("Undo ticking a rule")
    screen.says("25 excluded")

    screen.press("Set people aside")
    screen.says("rows are set aside")
    screen.settle()
    screen.open("Write up")
    said = "Of 300 respondents, 10 were excluded because “consent” was not “yes” and 15 for giving one answer"
    screen.says(said)
    assert said in docx.Document(screen.download("Download for Word").path()).paragraphs[0].text
