import re

from playwright.sync_api import expect

import core
from tests.browser.screen import Screen

SCALE = {"items": ["A1", "A2", "A3", "A4", "A5"], "reverse": "A1"}


def test_from_an_item_pool_to_a_report(page, new_page, server, problems, tmp_path):
    screen = Screen(page, server.url + "?example=bfi")
    explored, held_out = core.set_aside(core.example("bfi"), 0.3, seed=1)
    screen.press("Open A")
    screen.open("Confirm")
    screen.press("Set people aside")
    screen.says("840 people are set aside")
    page.get_by_role("switch", name="Reverse A1").check()
    screen.item("A4").uncheck()
    screen.shows(core.analyze(explored, drop="A4", **SCALE).to_dict())

    screen.open("Short forms")
    screen.choose("Best by", "Cronbach's α")
    screen.settle()
    screen.press("Apply the form of 4 items")
    final = core.analyze(explored, drop="A1", **SCALE).to_dict()
    screen.shows(final)
    screen.open("History")
    page.get_by_label("Name of step 4").fill("Final")
    screen.open("Confirm")
    screen.press("Test this revision on them")
    screen.says("On 840 held-out people")
    screen.says("which misses your target of 0.800")
    confirmed = f"{core.analyze(held_out, drop='A1', **SCALE).alpha.value:.3f}"
    expect(page.get_by_role("row", name="Cronbach")).to_contain_text(confirmed)
    saved = screen.download("Save work")

    again = Screen(new_page(), server.url)
    again.upload(saved.suggested_filename, saved.path().read_bytes())
    again.shows(final)
    again.open("History")
    expect(again.page.get_by_label("Name of step 4")).to_have_value("Final")
    again.open("Write up", "Report and data files")
    again.choose("Of", "A alone")
    again.press("Choose the report's sections")
    for section in ("History", "One-factor model", "Split halves", "Bias of L4", "Item response model"):
        again.page.get_by_label(section, exact=True).check()
    expect(again.page.get_by_role("button", name="Back to the usual sections")).to_be_enabled()
    again.download("Report (HTML)").save_as(tmp_path / "report.html")

    paper = new_page(offline=True)
    problems.allow(r"^file:.*/report\.html$")  # and nothing beside it
    paper.goto((tmp_path / "report.html").as_uri())
    expect(paper.locator(".coefficient-alpha")).to_contain_text(f"{final['coefficients']['alpha']['estimate']:.3f}")
    expect(paper.locator("#confirmation")).to_contain_text(confirmed)
    frames = (
        "[...Bokeh.index.all_views()].filter((view) => view.frame?.bbox).map(({ frame }) => "
        "[frame.bbox.width, frame.bbox.height])"
    )
    paper.wait_for_function(f"{frames}.filter(([width]) => width).length >= {paper.locator('figure').count()}")
    assert paper.locator("figure").count() >= 8
    assert not [size for size in paper.evaluate(frames) if size[0] < 150 or size[1] < 100]


def test_closing_warns_only_while_work_is_unsaved(screen):
    def warns():
        return not screen.page.evaluate("dispatchEvent(new Event('beforeunload', {cancelable: true}))")

    assert not warns()
    screen.item("quad").uncheck()
    screen.says("Dropping quad")
    assert warns()
    screen.download("Save work")
    screen.page.wait_for_function("dispatchEvent(new Event('beforeunload', {cancelable: true}))")


def test_a_plot_can_be_saved_as_an_image(screen):
    screen.open("Write up", "Report and data files")
    screen.press("Save a plot as an image")
    screen.choose("Plots of", "Split halves")
    screen.says("The coefficients of 1,716")
    with screen.page.expect_download() as started:
        screen.page.locator(".bk-tool-icon-save").filter(visible=True).click()
    assert started.value.path().read_bytes().startswith(b"\x89PNG")


def test_a_threshold_a_split_and_known_parameters_reach_the_report(screen, new_page, tmp_path):
    page = screen.page
    screen.press("Test against a threshold")
    page.get_by_label("Is it above").fill("0.6")
    page.get_by_label("Include in the report").check()
    screen.says("is above 0.600")
    screen.open("Methods", "Split halves")
    screen.press("Try a split of your own")
    page.get_by_role("radiogroup", name="deriv").get_by_label("half 1").check()
    screen.says("8 + 5")
    expect(page).to_have_url(re.compile("half=.*page=splits"))
    Screen(new_page(), page.url).says("8 + 5")
    screen.open("Guttman scale")
    screen.press("Reliability from parameters that you already have")
    screen.says("Proctor's flat reliability")
    page.get_by_label("Include in the report").check()
    screen.open("Write up", "Report and data files")
    screen.download("Report (HTML)").save_as(tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert not [text for text in ("is above 0.600", "8 + 5", "an error rate of 0.078") if text not in report]
