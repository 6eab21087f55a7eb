"""A step of the history can carry a reason."""

import json

from dashboard.report import html, text
from dashboard.report.of_work import report_of
from dashboard.work import saving

REASON = "Pupils misread <b>it</b> & guessed"


def test_a_reason_is_saved_and_printed_in_the_usual_report(state, switch):
    state.set(cards=("alpha",))
    switch("hesse")
    assert "Step 2" not in text.as_text(report_of(state.dataset, state.work))
    state.revise(state.history.explaining(1, f" {REASON} "))
    saved = saving.load(saving.save(state.work, state.dataset), "exam")
    report = report_of(saved.dataset, saved.work)
    assert f"Step 2 (Drop hesse): {REASON}" in text.as_text(report)
    assert "Pupils misread &lt;b&gt;it&lt;/b&gt; &amp; guessed" in html.as_html(report)
    assert [step["reason"] for step in json.loads(text.as_json(report))["history"]] == ["", REASON]
