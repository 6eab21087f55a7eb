"""The write-up's LaTeX compiles and fits its pages, and LibreOffice opens its Word file."""

import os
import re
import shutil
import subprocess

import pytest

import core
from dashboard.report import manuscript
from dashboard.report.content import Report
from dashboard.report.manuscript import Manuscript
from dashboard.words.apa_table import ApaTable

NAMES = [
    "score ≥ 3",
    "Άγχος και φόβος",
    "Тревога ёжика",
    "Đặng Łódź čř",
    "a_b|c&d\\e [x] 50% #1 ~^$ {y}",
    "W" * 90,
    "焦虑",
]
WORDING = "I often feel that what I have done in the course of a day was not worth the effort that it took"
MARGIN = 72  # points


def run(program, *arguments, folder):
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{program} is not installed")
    done = subprocess.run([program, *arguments], cwd=folder, capture_output=True, timeout=300, check=False)
    output = done.stdout.decode(errors="replace")
    assert done.returncode == 0, output[-2000:]
    return output


@pytest.fixture(scope="module")
def written():
    """Eighty items with awkward names, and a table as wide as that of a total with ten long-named subscales."""
    names = [*NAMES, *(f"{WORDING} ({number})" for number in range(80 - len(NAMES)))]
    frame = core.Congeneric([0.7] * 80).sample(200, 1).to_frame().set_axis(names, axis=1)
    analysis = core.analyze(frame, items=names, reverse=names[:6], only="alpha")
    plain = Manuscript.of(Report(analysis=analysis, title="Шкала ≥ β.csv"))
    scales = [f"Conscientiousness at work and at home, facet {letter}" for letter in "ABCDEFGHIJ"]
    rows = [[name, *(f".7{column}1 [−.681, .723]" for column in range(10))] for name in scales]
    wide = ApaTable("Correlations", [("Subscale",), *((name,) for name in scales)], rows, "All are invented.")
    return Manuscript(plain.paragraph, [*plain.tables, wide], plain.references)


def check_pages(folder):
    """Every row and column is there, within the margins, and under its headings."""
    boxes = run("pdftotext", "-bbox", "write-up.pdf", "-", folder=folder)
    width, height = map(float, re.search(r'<page width="([\d.]+)" height="([\d.]+)"', boxes).groups())
    words = re.findall(r'xMax="([\d.]+)" yMax="([\d.]+)">([^<]+)<', boxes)
    assert max(float(right) for right, _, _ in words) < width - MARGIN + 3
    assert all(float(bottom) < height - MARGIN + 6 or text.isdecimal() for _, bottom, text in words)
    text = run("pdftotext", "-layout", "write-up.pdf", "-", folder=folder)
    assert all(f"({number})" in text for number in range(80 - len(NAMES)))
    assert all(text.count(f".7{column}1") >= 10 for column in range(10))
    with_items = [page for page in text.split("\f") if "I often feel" in page]
    assert len(with_items) > 1
    assert all("SD" in page for page in with_items)
    return text


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex"])
@pytest.mark.slow
def test_latex_compiles_and_fits(written, engine, tmp_path):
    (tmp_path / "write-up.tex").write_text(manuscript.as_latex(written), encoding="utf-8")
    log = run(engine, "-interaction=nonstopmode", "-halt-on-error", "write-up.tex", folder=tmp_path)
    assert "Overfull" not in log
    text = check_pages(tmp_path)
    assert "≥" in text
    if engine == "xelatex":
        assert "Тревога" in text
        assert "φόβος" in text


@pytest.mark.parametrize("packages", ["booktabs", "array,booktabs,longtable"])
def test_a_manuscript_can_input_the_latex(packages, tmp_path):
    """As it could when the file was only a part of a document."""
    plain = Manuscript.of(Report(analysis=core.analyze(core.example("lsat7"), only="alpha"), title="LSAT"))
    (tmp_path / "part.tex").write_text(manuscript.as_latex(plain), encoding="utf-8")
    main = (
        rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}\input{{part}} The end.\end{{document}}"
    )
    (tmp_path / "main.tex").write_text(main, encoding="utf-8")
    run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main.tex", folder=tmp_path)
    text = run("pdftotext", "-layout", "main.pdf", "-", folder=tmp_path)
    assert re.search(r"Q5 +0\.84.*The end", text, re.DOTALL)
    assert "continued" not in text


def test_latex_names_the_characters_that_pdflatex_cannot_set(written):
    assert "% pdfLaTeX prints ? for these: 焦 虑\n" in manuscript.as_latex(written)


@pytest.mark.slow
def test_libreoffice_opens_the_word_file_and_repeats_the_headings(written, tmp_path):
    (tmp_path / "write-up.docx").write_bytes(manuscript.as_docx(written))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "write-up.docx", folder=tmp_path)
    assert "Тревога" in check_pages(tmp_path)
