"""Lessons in a browser: Back, homework, the QR code, and a phone."""

import segno
from playwright.sync_api import expect

from dashboard.cli.homework import answers
from dashboard.learn.homework import Homework
from dashboard.learn.lessons import LESSONS
from tests.browser.screen import Screen


def open_lesson(screen, key):
    screen.page.get_by_role("button", name=LESSONS[key].title).click()
    screen.settle()


def test_back_returns_to_the_lessons_and_forward_to_the_step(new_page, server):
    page = new_page()
    screen = Screen(page, server.url + "?tab=learn")
    open_lesson(screen, "longer-tests")
    screen.press("Use 6 items")
    screen.settle()
    page.go_back()
    expect(page.locator(".tiles")).to_be_visible()
    screen.settle()
    page.go_forward()
    expect(screen.item("Q6")).to_be_checked()
    expect(screen.item("Q7")).not_to_be_checked()


def test_the_homework_link_has_a_qr_code_and_gives_the_teachers_answers(new_page, server):
    page = new_page(viewport={"width": 1366, "height": 768})
    screen = Screen(page, server.url + "?lesson=spread")
    screen.press("Homework")
    screen.settle()
    screen.press("QR code")
    expect(page.locator(".qr .address")).to_have_text(server.url + "?lesson=spread&homework=1&tab=learn")
    code = page.locator(".qr svg")
    expect(code).to_be_in_viewport(ratio=1)
    assert code.locator(".qrline").get_attribute("d") in segno.make_qr(page.url, error="m").svg_inline(light="#fff")
    screen.press("Close")

    page.get_by_label("Name or student number").fill("s 1234")
    screen.press("Get my sample")
    screen.press("Set it up for task 2")
    screen.settle()
    page.reload()
    right = answers(LESSONS["spread"], [Homework().of("S1234")])
    expect(screen.card("alpha").locator(".value")).to_have_text(right.iloc[0, 3], timeout=45_000)
    expect(page.get_by_text("What happened?")).to_have_count(0)


def test_on_a_phone_a_late_lesson_opens_at_its_question_and_its_samples_fit(new_page, server):
    page = new_page(viewport={"width": 390, "height": 844})
    screen = Screen(page, server.url + "?tab=learn")
    open_lesson(screen, "what-95-means")
    expect(page.get_by_role("region", name="Lesson")).to_be_in_viewport(ratio=1)
    screen.press("Draw 100 samples")
    screen.settle()
    screen.says("of 100 intervals hold the truth")
    table = page.get_by_role("group", name="intervals in 100 samples")
    assert table.evaluate("(box) => box.scrollWidth <= box.clientWidth")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
