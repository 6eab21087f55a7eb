"""From a file, by way of its codebook, to the scores of a second file."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import core


def study(seed, n):
    calm = core.Graded([1.0] * 6, [[-1.5, -0.5, 0.5, 1.5]] * 6).sample(n, seed).scores
    joy = core.Graded([1.0] * 6, [[-1.8, -1, -0.3, 0.3, 1, 1.8]] * 6).sample(n, seed + 1).scores
    scores = np.hstack([calm - calm.min() + 1, joy - joy.min() + 1]).astype(int)
    frame = pd.DataFrame(scores, columns=[f"Q{number}" for number in range(1, 13)])
    return frame.assign(Q2=6 - frame["Q2"], id=[f"{row:04}" for row in range(n)])


def enter(screen, label, text):
    box = screen.page.get_by_label(label, exact=True)
    box.fill(text)
    box.press("Enter")
    screen.settle()


def test_a_corrected_codebook_scores_a_second_file(screen):
    screen.upload("first.csv", study(1, 150).to_csv(index=False).encode())
    screen.settle()
    screen.open("Data", "Columns")
    for name, numbers in (("Calm", range(1, 7)), ("Joy", range(7, 13))):
        for number in numbers:
            screen.item(f"Tick Q{number}").check()
        enter(screen, f"Scale of Q{numbers[0]}", name)
        screen.press("Untick 6")
        screen.settle()
    screen.page.get_by_role("switch", name="Reverse Q2").click()
    enter(screen, "Wording of Q3", "I sleep <b>well</b>")
    enter(screen, "Highest score of Q3", "0")
    screen.says("would run from 1 to 0")
    expect(screen.page.get_by_label("Highest score of Q8")).to_have_value("7")

    screen.open("Scales")
    screen.press("Open Calm")
    screen.says("I sleep <b>well</b>")
    screen.item("Q6").uncheck()
    screen.open("Data", "Columns")
    codebook = screen.download("Download it as Excel").path().read_bytes()

    second = study(5, 90)
    screen.upload("second.csv", second.iloc[:, ::-1].rename(columns=str.lower).to_csv(index=False).encode())
    screen.says("has the columns of first.csv")
    screen.open("Data", "Columns")
    screen.page.locator("input[type=file]").last.set_input_files({"name": "b.xlsx", "mimeType": "", "buffer": codebook})
    screen.says("Applied the codebook: 2 scales")
    screen.open("Write up", "Report and data files")
    scores = pd.read_csv(screen.download("Scored data").path(), dtype={"id": str})
    both = second.merge(scores[["id", "Sum of Calm", "Sum of Joy"]], on="id", validate="1:1")
    assert len(both) == 90
    assert (both["Sum of Calm"] == both[["Q1", "Q3", "Q4", "Q5"]].sum(axis=1) + 6 - both["Q2"]).all()
    assert (both["Sum of Joy"] == both.loc[:, "Q7":"Q12"].sum(axis=1)).all()
