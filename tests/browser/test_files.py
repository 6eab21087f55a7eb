"""From a file to a result, through the Data tab alone."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import core

SCORES = core.Graded([1.0] * 4, [[-0.7, 0.7]] * 4).sample(90, 1).to_frame().astype(int)
EXPECTED = core.analyze(SCORES).to_dict()


def send(screen, frame):
    screen.upload("scores.csv", frame.to_csv(index=False).encode())


def test_the_user_orders_unknown_labels(screen):
    scores = SCORES.sort_values("Q1", ascending=False)  # the labels first appear from highest to lowest
    send(screen, scores.replace({0: "meh", 1: "fine", 2: "grand"}))
    screen.says("In what order do these answers go?")
    expect(screen.page.get_by_text("The top of the file")).to_be_hidden()
    labels = screen.page.locator(".ordering span")
    expect(labels).to_have_text(["grand", "fine", "meh"])
    screen.press("Turn it upside down")
    expect(labels).to_have_text(["meh", "fine", "grand"])
    screen.press("Move down: meh")
    expect(labels).to_have_text(["fine", "meh", "grand"])
    for place, label in ((0, "grand"), (2, "grand"), (0, "meh")):
        labels.filter(has_text=label).drag_to(labels.nth(place))
        expect(labels.nth(place)).to_have_text(label)
    screen.press("Use this order")
    screen.shows(core.analyze(scores).to_dict())
    screen.open("Data")
    screen.says("meh < fine < grand")


def test_people_in_columns_and_some_rows_only(screen):
    send(screen, SCORES.head(40).rename(index="Student {}".format).T.reset_index(names="Item"))
    screen.says("The people seem to be in the columns")
    screen.open("Data")
    screen.press("See the file, or read it another way")
    screen.choose("The file has", "A column for each person")
    screen.press("Read the file this way")
    screen.open("Revise")
    screen.shows(core.analyze(SCORES.head(40)).to_dict())
    send(screen, SCORES.assign(occasion=["before"] * 50 + ["after"] * 40))
    screen.shows(EXPECTED)
    screen.open("Data")  # the choices are still unfolded, as the file has the same name
    screen.choose("Rows", "occasion = before")
    screen.open("Revise")
    screen.shows(core.analyze(SCORES.head(50)).to_dict())


def test_a_code_is_applied_only_when_the_user_agrees(screen):
    gaps = SCORES.mask(np.eye(90, 4, dtype=bool))
    send(screen, gaps.fillna(-99))
    screen.shows(core.analyze(gaps.fillna(-99), items=list(gaps)).to_dict())
    screen.open("Data")
    screen.press("Treat -99 as missing (4 times)")
    expect(screen.page.get_by_label("Missing codes of Q4")).to_have_value("-99")
    screen.open("Revise")
    screen.shows(core.analyze(gaps).to_dict())
    screen.open("Data")
    screen.choose("Role of Q4", "Variable")
    screen.open("Revise")
    screen.says("3 of 4 columns")


def test_letters_are_scored_from_a_key(screen):
    send(screen, SCORES.replace({0: "A", 1: "B", 2: "C"}))
    screen.page.get_by_label("Type the key").fill("cccA")
    screen.page.keyboard.press("Enter")
    expect(screen.page.get_by_role("combobox", name="Q4")).to_have_value("A")
    screen.page.get_by_role("combobox", name="Q4").select_option("C")
    screen.press("Score with this key")
    screen.shows(core.analyze(core.read(SCORES + 1, key="3333")).to_dict())


def test_repeated_attempts_and_long_format(screen):
    first = SCORES.assign(email=[f"p{row}@example.com" for row in SCORES.index])
    send(screen, pd.concat([first, first.head(30).assign(Q1=0)]))
    screen.says("30 people appear more than once")
    screen.open("Data")
    screen.press("Keep the first")
    screen.open("Revise")
    screen.shows(EXPECTED)
    send(screen, SCORES.head(60).rename_axis("id").reset_index().melt("id", var_name="item", value_name="score"))
    screen.says("needs a choice from you")
    screen.press("Read the file this way")
    screen.shows(core.analyze(SCORES.head(60)).to_dict())


def test_a_pasted_matrix_asks_for_its_n(screen):
    screen.open("Data", "Columns")
    screen.press("Paste data from a spreadsheet")
    screen.page.get_by_label("Cells").fill(
        "1.8870\n1.5744\t4.3173\n2.1767\t3.1596\t7.5345\n0.1015\t0.2136\t0.2690\t2.9428"
    )
    screen.press("Read these cells")
    screen.page.get_by_label("People (N)").fill("400")
    screen.press("Read the file this way")
    screen.shows(core.analyze(core.example("raykov2004_cov")).to_dict())
    expect(screen.card("irt")).to_contain_text("the data are a matrix")


def test_a_50_mb_upload_shows_progress(screen, tmp_path):
    rows = SCORES.assign(comment=[f"{row} " + "words " * 300 for row in SCORES.index]).to_csv(index=False, header=False)
    content = ("Q1,Q2,Q3,Q4,comment\n" + rows * 310).encode()
    assert (tmp_path / "large.csv").write_bytes(content) > 50e6
    screen.page.locator("input[type=file]").set_input_files(tmp_path / "large.csv")
    expect(screen.page.get_by_role("progressbar", name="Uploading")).to_be_visible()
    screen.says("27,900 people")
    expect(screen.card("alpha")).to_contain_text(f"{EXPECTED['coefficients']['alpha']['estimate']:.3f}")
