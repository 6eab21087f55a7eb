"""Twelve studies and their codebook, from the server's folder and from the user's computer."""

import pytest
from playwright.sync_api import expect

import core
from dashboard.words.numbers import number
from tests.browser.screen import Screen
from tests.servers import running_server

BFI = core.example("bfi").to_frame()
SCALES = {"A": "Agreeableness", "C": "Conscientiousness", "E": "Extraversion", "N": "Neuroticism", "O": "Openness"}
REVERSED = {"A1", "C4", "C5", "E1", "E2", "O2", "O5"}
ITEMS = [f"{letter}{place}" for letter in SCALES for place in range(1, 6)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    for place in range(12):
        BFI[place::12].drop(columns=["O4"] * (place == 2)).to_csv(folder / f"study {place + 1:02}.csv", index=False)
    (folder / "notes.txt").write_text("Call the second site.")
    lines = [f"{item},{SCALES[item[0]]},{'-' if item in REVERSED else '+'}" for item in ITEMS]
    (folder / "codebook.csv").write_text("\n".join(["column,scale,direction", *lines]))
    return folder


@pytest.fixture(scope="module")
def url(browser, folder):
    with running_server(folder) as server:
        yield server.url
        assert "Traceback" not in server.log


def shows_the_table(screen):
    expected = core.analyze(BFI[4::12], items=ITEMS[15:20], only="alpha")
    cell = screen.page.get_by_role("button", name="Open Neuroticism in study 05.csv")
    expect(cell).to_contain_text(number(expected.alpha.value), timeout=90_000)
    expect(screen.page.locator("table.studies tbody tr")).to_have_count(12, timeout=90_000)
    screen.says("notes.txt is left out")
    screen.says("leaves out study 03.csv: it lacks “O4”")
    return cell, expected


def test_the_folders_studies_reach_their_table_in_three_clicks_and_a_cell_opens_its_workbench(page, url):
    screen = Screen(page, url)
    screen.open("Scales", "Several studies")
    screen.settle()
    screen.press("Add the folder's files")
    cell, expected = shows_the_table(screen)
    assert len(screen.plotted("studies-points", "value")) == 12 + 2
    screen.settle()
    cell.click()
    screen.shows(expected.to_dict())
    screen.press("Back to the studies")
    shows_the_table(screen)


def test_uploaded_studies_reach_their_table_in_four_clicks(page, url, folder):
    screen = Screen(page, url)
    screen.open("Scales", "Several studies")
    for button, pattern in (("Add data files…", "[ns]*"), ("Load a codebook…", "codebook.csv")):
        with page.expect_file_chooser() as chooser:
            screen.press(button)
        chooser.value.set_files(sorted(folder.glob(pattern)))
    shows_the_table(screen)
    assert "Summary" in screen.download("Report (HTML)").path().read_text()
