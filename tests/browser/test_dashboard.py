import pytest
from playwright.sync_api import expect

import core
from core.coefficients import HEADLINE
from core.reading.examples import example_path
from tests.browser.screen import Screen, command_line
from tests.servers import wait_until

EXAM = core.example("mathexam")


def test_an_upload_with_two_items_off_shows_what_the_report_gives(screen):
    screen.choose("Data", "Example: LSAT section 7")
    screen.says("1,000 people")
    screen.upload("mathexam.csv", example_path("mathexam").read_bytes())
    screen.item("quad").uncheck()
    screen.item("payflow").uncheck()
    report = command_line(example_path("mathexam"), "--drop", "quad,payflow")
    screen.shows(report)
    screen.says("Dropping quad and payflow lowered")
    changes = [report["change"][key]["estimate"] for key in HEADLINE]
    wait_until(lambda: screen.plotted("change-points", "value") == pytest.approx(changes))
    screen.choose("Confidence", "80%")
    screen.shows(core.analyze(EXAM, drop=["quad", "payflow"]).to_dict(0.8))


def test_in_a_burst_of_toggles_the_last_one_wins(screen):
    clicks = ["quad", "deriv", "quad", "hesse", "matrix", "hesse", "quad", "deriv", "annuity"] * 3
    boxes = [screen.item(name).element_handle() for name in clicks]
    screen.page.evaluate(
        "async (boxes) => { for (const box of boxes) { box.click(); await new Promise((go) => setTimeout(go, 12)); } }",
        boxes,
    )
    screen.shows(core.analyze(EXAM, drop=["quad", "matrix", "annuity"]).to_dict())
    screen.says("Dropping quad, annuity, and matrix")
    assert [name for name in EXAM.items if not screen.item(name).is_checked()] == ["quad", "annuity", "matrix"]


def test_too_few_items_and_a_bad_file_give_messages_in_place(page, server):
    screen = Screen(page, server.url + "?example=lsat7&drop=Q1,Q2")
    screen.item("Q3").uncheck()
    expect(screen.card("omega")).to_contain_text("needs at least 3 items")
    screen.upload("photo.csv", b"\x89PNG\r\n\x1a\n\x00\x00" * 50)
    expect(page.get_by_role("alert").filter(has_text="Dismiss")).to_be_visible()
    screen.shows(core.analyze(core.example("lsat7"), drop=["Q1", "Q2", "Q3"]).to_dict())
    screen.press("Reset to the baseline's items")
    screen.shows(core.analyze(core.example("lsat7")).to_dict())


def test_the_keyboard_is_enough(screen):
    screen.item("quad").focus()
    screen.page.keyboard.press("Space")
    screen.says("Dropping quad")
    expect(screen.item("quad")).to_be_focused()
    screen.page.get_by_role("tab", name="Revise").focus()
    screen.page.keyboard.press("ArrowLeft")
    screen.says("Item-rest r")


def test_a_bootstrap_shows_progress_holds_up_no_one_and_can_be_cancelled(page, new_page, server):
    screen = Screen(page, server.url + "?example=ability&interval=bootstrap&resamples=50000")
    expect(page.get_by_role("progressbar", name="Bootstrapping")).to_be_visible()
    other = Screen(new_page(), server.url)
    other.item("quad").uncheck()
    other.shows(core.analyze(EXAM, drop="quad").to_dict())
    page.locator(".busy", has_text="Bootstrapping").get_by_role("button", name="Cancel").click()
    screen.says("Bootstrapping was stopped")


def test_the_address_holds_the_state_and_a_bad_link_gets_a_message(screen, new_page, server):
    screen.open("Learn")
    screen.page.get_by_role("button", name="Is a longer test always").click()
    screen.item("Q4").uncheck()
    screen.says("Dropping Q4 raised")
    wait_until(lambda: screen.plotted("reliability-lines", "x") == pytest.approx([20.25 / 26.25]))
    student = Screen(new_page(), screen.page.url)
    student.says("Is a longer test always more reliable?")
    assert student.card("omega").inner_text() == screen.card("omega").inner_text()
    lost = Screen(new_page(), server.url + "?example=<b>nothing</b>")
    lost.says("There is no example “<b>nothing</b>”")
    lost.shows(core.analyze(EXAM).to_dict())


def test_the_simulator_stacks_a_hundred_intervals_and_sends_its_sample(screen):
    screen.open("Learn", "Simulator")
    screen.choose("Population", "Preset: Raykov (2004)")
    screen.press("Draw again")
    screen.press("Draw 100 samples")
    screen.says("in 100 samples of 400")
    expect(screen.page.get_by_text("Each line is one new sample")).to_be_in_viewport()
    hits, misses = (screen.plotted(source, "sample") for source in ("hits", "misses"))
    assert sorted(hits + misses) == list(range(1, 101))
    assert len(misses) > 50  # alpha is well short of the truth here
    screen.press("Send to the workbench")
    screen.shows(core.analyze(core.Congeneric([1, 1.5, 2, 0.1], [1, 2, 3, 3]).sample(400, 2)).to_dict())


def test_a_split_of_ones_own_and_a_correlated_error(screen):
    screen.open("Methods", "Split halves")
    screen.press("Try a split of your own")
    screen.page.get_by_role("radiogroup", name="deriv").get_by_label("half 1").check()
    screen.says(f"{core.split_half(core.analyze(EXAM), [*EXAM.items[::2], 'deriv'])['raju']:.3f}")
    screen.open("Factor model")
    screen.page.get_by_role("button", name="+ deriv with elasticity").click()
    screen.shows(core.analyze(EXAM, correlate=[("deriv", "elasticity")]).to_dict())


def test_a_click_on_the_heels_of_a_choice_loses_neither(screen):
    """When an event comes close behind a widget's change, Panel runs both without the page's lock."""
    screen.open("Learn", "Simulator")
    screen.says("A simulated sample of")
    menu = screen.page.get_by_label("Population", exact=True).element_handle()
    button = screen.page.get_by_role("button", name="Draw again").element_handle()
    screen.page.evaluate(
        """([menu, button]) => {
            menu.value = [...menu.options].find((option) => option.text === "Preset: Raykov (2004)").value;
            menu.dispatchEvent(new Event("change"));
            button.click();
        }""",
        [menu, button],
    )
    screen.press("Send to the workbench")
    screen.shows(core.analyze(core.Congeneric([1, 1.5, 2, 0.1], [1, 2, 3, 3]).sample(400, 2)).to_dict())
