"""A questionnaire of several scales, from its file to its write-up."""

import io

import docx
from playwright.sync_api import expect

import core
from core.reading.examples import example_path
from tests.browser.screen import Screen

ALPHAS = {"A": "0.703", "C": "0.727", "E": "0.762", "N": "0.814", "O": "0.600"}


def row(page, name):
    return page.get_by_role("row").filter(has=page.get_by_role("button", name=f"Open {name}", exact=True))


def shows_the_five_alphas(page):
    for name, alpha in ALPHAS.items():
        expect(row(page, name).get_by_role("cell").nth(4)).to_contain_text(alpha, timeout=45_000)
        expect(row(page, name)).to_be_in_viewport(ratio=1)


def test_from_the_upload_to_the_table_and_its_paragraph_in_three_clicks(new_page, server):
    screen = Screen(page := new_page(permissions=["clipboard-read"]), server.url)
    screen.upload("bfi.csv", example_path("bfi").read_bytes())
    screen.press("Reverse these 7 items")
    shows_the_five_alphas(page)
    screen.press("Write it up")
    screen.says("We reverse-scored A1, C4, C5, E1, E2, O2, and O5")
    screen.says("ranged from .600 to .814")
    screen.says(".600 [.575, .625]")

    screen.press("Copy: Table 1")
    pasted = page.evaluate("navigator.clipboard.read().then(([all]) => all.getType('text/html')).then((b) => b.text())")
    assert ("<table" in pasted, "<i>SD</i>" in pasted, ".814" in pasted) == (True, True, True)
    document = docx.Document(io.BytesIO(screen.download("Download for Word").path().read_bytes()))
    assert [each.cells[0].text for each in document.tables[0].rows] == ["Scale", *ALPHAS]


def test_scales_are_made_by_ticking_searching_dragging_and_pasting(page, server):
    screen = Screen(page, server.url + "?example=bfi&reverse=A1,C4,C5,E1,E2,O2,O5")
    shows_the_five_alphas(page)

    def box(name):
        return page.get_by_role("region", name=name, exact=True)

    box("E").get_by_role("listitem").filter(has_text="E1").drag_to(box("A"))
    expect(box("A").get_by_role("switch", name="Reverse E1")).to_be_checked()
    expect(row(page, "A").get_by_role("cell").first).to_have_text("6")
    screen.press("Undo putting E1 in A")
    shows_the_five_alphas(page)

    page.get_by_label("Search items").fill("5")
    expect(box("A").get_by_role("listitem")).to_have_count(1)
    screen.press("Tick all found")
    screen.press("New scale of the ticked")
    expect(row(page, "Scale 6").get_by_role("cell").first).to_have_text("5")
    screen.press("Delete Scale 6")
    expect(row(page, "Scale 6")).to_have_count(0)

    screen.press("Load, paste or download a codebook")
    page.get_by_label("Or paste a codebook").fill("Calm\tN1\treversed\nCalm\tN2\treversed\nCalm\tN3\treversed")
    screen.press("Apply this codebook")
    expect(row(page, "Calm")).to_be_visible()
    entry = core.read_codebook(screen.download("Download it as CSV").path())["N2"]
    assert "Calm" in entry.scales
    assert entry.reverse
    row(page, "Calm").get_by_role("cell").nth(1).click()
    expect(page.get_by_role("switch", name="Reverse N2").filter(visible=True)).to_be_checked()
    screen.says("Big Five inventory: Calm")
