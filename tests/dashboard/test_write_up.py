"""The paragraph, its tables in each format, and the length of the reports."""

import io
import json
import re
import zipfile
from dataclasses import replace

import docx
import openpyxl
import pytest

import core
from dashboard import markup
from dashboard.cli import main
from dashboard.report import html, manuscript, sheets, text
from dashboard.report.content import Report
from dashboard.report.manuscript import Manuscript
from dashboard.report.of_work import report_of
from dashboard.report.script import script
from dashboard.words.prose import Italic
from dashboard.work import links
from dashboard.work.confirming import looking
from dashboard.work.extras import WriteUp
from dashboard.work.work import Holdout

KEYED = {"example": "bfi", "reverse": "A1,C4,C5,E1,E2,O2,O5"}


def report_at(**query):
    link = links.read(query)
    return report_of(link.dataset, link.work, cards_only=True)


@pytest.fixture
def awkward(awkward_names):
    names = [*awkward_names[:4], r"a_b|c&d\e [x](y) *z*"]
    frame = core.Congeneric([0.7] * 5).sample(100, 1).to_frame().set_axis(names, axis=1)
    return Manuscript.of(Report(analysis=core.analyze(frame, items=names, only="alpha"), title="50% <i>.csv"))


def test_the_paragraph_names_the_scale_lists_everything_and_gives_the_version():
    dropped = ["quad", "deriv", "elasticity", "integral", "interest", "annuity"]
    said = Manuscript.of(report_at(drop=",".join(dropped), cards="alpha,omega")).plain
    assert "the reliability of Maths exam" in said
    assert "dropping quad, deriv, elasticity, integral, interest, and annuity changed α by" in said
    assert f"Reliascope {core.__version__}." in said
    assert "L4" not in said
    assert "the reliability of the N scale" in Manuscript.of(report_at(example="bfi", items="N1,N2,N3,N4,N5")).plain


def test_a_problem_on_the_screen_is_in_the_paragraph():
    report = report_at(example="bfi", items="C1,C2,C3,C4,C5", cards="alpha")
    problems = [notice for notice in report.analysis.notices if notice.severity == "problem"]
    assert problems
    assert all((notice.statement or notice.text) in Manuscript.of(report).plain for notice in problems)


def test_decimals_and_italics():
    result = core.analyze(core.example("lsat7"), only="alpha")
    written = Manuscript.of(Report(analysis=result, write_up=WriteUp(decimals=2)))
    assert "was .45, 95% CI [.40, .51]" in written.plain
    italic = [
        piece for prose in (written.paragraph, *written.references) for piece in prose if isinstance(piece, Italic)
    ]
    assert italic == ["N", "Psychometrika, 16"]


def test_one_paragraph_one_table_and_one_script_cover_all_the_scales():
    report = report_at(**KEYED, cards="alpha")
    written, names = Manuscript.of(report), {}
    assert "(Cronbach, 1951) ranged from .600 to .814. Table 1" in written.plain
    assert ".703" not in written.plain
    (table,) = written.tables
    sums = core.example("bfi").to_frame().filter(regex=r"N\d").sum(axis=1, skipna=False)
    assert table.rows[3][:5] == ["N", "5", f"{sums.count():,}", f"{sums.mean():.2f}", f"{sums.std():.2f}"]
    assert (sums.count(), table.rows[3][5]) == (2694, "2,800")
    exec(script(report), names)
    assert [f"{each.alpha.value:.3f}"[1:] for each in names["results"].values()] == [row[6][:4] for row in table.rows]


def test_word_has_real_tables_and_italics_and_names_stay_text(awkward):
    document = docx.Document(io.BytesIO(manuscript.as_docx(awkward)))
    assert [run.text for run in document.paragraphs[0].runs if run.italic] == ["N"]
    assert [row.cells[0].text for row in document.tables[0].rows[1:]] == [row[0] for row in awkward.tables[0].rows]


def test_names_stay_text_in_html_markdown_and_latex(awkward):
    page = markup.render("manuscript", manuscript=awkward, copyable=True)
    assert ("<i>N</i>" in page, "<b>x" in page, "50% <i>" in page) == (True, False, False)
    markdown = manuscript.as_markdown(awkward)
    assert r"| a\_b\|c\&d\\e [x\](y) \*z\* |" in markdown
    assert r"\<b\>x" in markdown
    latex = manuscript.as_latex(awkward)
    assert r"a\_b\textbar{}c\&d\textbackslash{}e {[}x{]}(y)" in latex
    assert r"50\% \textless{}i" in latex
    assert latex.isascii()


@pytest.mark.slow
def test_the_default_text_report_is_short_and_json_keeps_every_key(tmp_path, capsys):
    frame = core.Graded([1.0] * 24, [0.0] * 24).sample(300, 1).to_frame()
    frame.to_csv(path := tmp_path / "exam.csv", index=False)

    def printed(*flags):
        assert main(["report", str(path), *flags]) == 0
        return capsys.readouterr().out

    short = printed()
    assert len(short.splitlines()) < 200
    assert "Guttman scale\n====" not in short
    assert "Guttman scale\n====" in printed("--sections", "guttman")
    details = json.loads(printed("--format", "json"))["details"]
    assert {"classical", "factor", "splits", "l4_bias", "irt", "guttman"} <= set(details)


@pytest.mark.parametrize("form", ["text", "html", "json"])
def test_every_report_records_the_version_seed_keys_and_weights(form, capsys):
    flags = [
        "--weights",
        "1,2,3,4,5",
        "--reverse",
        "Q2",
        "--seed",
        "77",
        "--only",
        "alpha",
        "--sections",
        "reliability",
    ]
    assert main(["report", "data/lsat7.csv", *flags, "--format", form]) == 0
    report = capsys.readouterr().out
    if form == "json":
        found = json.loads(report)["provenance"]
        assert (found["version"], found["options"]["seed"]) == (core.__version__, 77)
        assert (found["scale"]["weights"]["Q3"], found["scale"]["reverse"]) == (3, ["Q2"])
    else:
        assert all(
            text in report for text in (f"Reliascope {core.__version__}", "seed = 77", "Q3 = 3", "Reverse-scored")
        )


PARTS = "X:Q1:Q2:Q3:Q4,Y:Q5:Q6:Q7:Q8,Z:Q9:Q10:Q11:Q12"


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        {"example": "simulated_exam", "answers": "Q7:D", "drop": "Q15", "cut": "12"},
        {"sample": "graded", "sample_k": "12", "subscales": PARTS, "drop": "Q1", "cut": "0.5:share"},
        {"example": "bfi", "items": "A2,A3,A4,N1,N2,N3", "factors": "2", "cluster": "age", "group": "gender"},
        {"example": "raykov2004_cov", "cards": "lambda2,glb,omega_ordinal"},
        {"example": "ability", "cards": "alpha"},
    ],
    ids=["exam", "total", "factors and clusters", "matrix", "questionnaire"],
)
def test_every_section_goes_into_every_form(query):
    link = links.read(query)
    report = report_of(link.dataset, link.work, full=True)
    written = Manuscript.of(report)
    book = openpyxl.load_workbook(io.BytesIO(sheets.as_excel(report)))
    assert len(book.worksheets) == len(zipfile.ZipFile(io.BytesIO(sheets.as_csv_archive(report))).namelist()) > 4
    assert json.loads(text.as_json(report))["n"] == report.analysis.n
    for form in (html.as_html(report), text.as_text(report)):
        assert "Methods and settings" in form
    assert not re.search(r"\b(nan|None)\b", written.plain + text.as_text(report))
    assert max(manuscript.as_latex(written)) <= "ÿ"  # pdfLaTeX knows accented letters, but no Greek
    names = {}
    exec(script(report), names)
    assert names["result"].to_frame().equals(report.parts[-1].analysis.to_frame().loc[list(names["result"].headline)])


NEUROTICISM = {"example": "bfi", "items": "N1,N2,N3,N4,N5"}


def test_alpha_and_omega_by_default_and_each_estimate_once():
    report = report_at(**NEUROTICISM)
    written = Manuscript.of(report)
    assert all(f"was {report.figure(report.analysis.coefficients[key])}" in written.plain for key in ("alpha", "omega"))
    assert not re.search("L4|IRT|cross-fitting", written.plain)
    assert [table.title for table in written.tables] == ["Item Statistics"]

    written = Manuscript.of(replace(report, write_up=WriteUp(every_card=True)))
    assert [row[1] for row in written.tables[0].rows] == [
        report.number(report.analysis.coefficients[key].value) for key in ("alpha", "omega", "l4", "irt")
    ]
    assert "95% CI" not in written.plain
    assert "Table 2 gives the item statistics" in written.plain


@pytest.mark.parametrize("more", [{}, {"wave": [row % 10 + 1 for row in range(600)]}], ids=["days", "named waves"])
def test_a_diary_is_of_its_people_and_a_cured_notice_is_not_written_up(more):
    diary = core.Congeneric([0.7] * 4).sample(600, 1).to_frame().round()
    diary = diary.assign(participant=[f"P{row // 10}" for row in range(600)], **more).iloc[6:]

    def said(**options):
        return Manuscript.of(Report(analysis=core.analyze(diary, only="alpha", **options))).plain

    assert "treated as independent" in said()
    clustered = said(cluster="participant")
    assert "(N = 594 observations of 60 respondents)" in clustered
    assert "independent" not in clustered


def test_people_set_aside_are_mentioned_before_any_test():
    link = links.read(NEUROTICISM | {"cards": "alpha"})
    work = replace(link.work, holdout=Holdout(0.3, 1))
    said = Manuscript.of(report_of(link.dataset, work, cards_only=True)).plain
    assert "Of 2,800 respondents, 840 were set aside at random for confirmation, and 1,960 were analyzed." in said
    assert "not been confirmed" in said
    said = Manuscript.of(report_of(link.dataset, looking(work), cards_only=True)).plain
    assert ("In 840 held-out respondents" in said, "respondents once" in said) == (True, True)
    assert "not been confirmed" not in said


def test_the_item_table_has_each_wording_and_its_own_number_of_answers(neuroticism):
    data = replace(core.read(neuroticism), descriptions={"N1": "Get angry easily."})
    (table,) = Manuscript.of(Report(analysis=core.analyze(data, only="alpha"))).tables
    assert table.rows[0][:3] == ["N1", "Get angry easily.", f"{neuroticism['N1'].count():,}"]


def test_a_name_of_several_words_is_set_off_from_its_sentence(neuroticism):
    frame = neuroticism.rename(columns={"N1": "I get angry"})
    result = core.analyze(frame, items=list(frame), reverse=["I get angry", "N2"], only="alpha")
    assert "We reverse-scored “I get angry” and N2." in Manuscript.of(Report(analysis=result)).plain


def test_a_long_text_has_a_paragraph_for_each_scale():
    link = links.read(KEYED | {"cards": "alpha"})
    scales = (
        each.switched(each.pool[1], False, "Drop") if each in link.work.listed else each for each in link.work.scales
    )
    written = Manuscript.of(report_of(link.dataset, replace(link.work, scales=tuple(scales)), cards_only=True))
    assert [each[0] for each in written.paragraphs[1:6]] == ["A:", "C:", "E:", "N:", "O:"]
    assert " ".join(map("".join, written.paragraphs)) == "".join(written.paragraph)
    assert "\n\n*C:* Compared" in manuscript.as_markdown(written)
    assert "\n\n\\textit{C:} Compared" in manuscript.as_latex(written)
    assert docx.Document(io.BytesIO(manuscript.as_docx(written))).paragraphs[2].text.startswith("C: Compared")
