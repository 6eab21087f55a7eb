"""Loading, pasting and downloading the codebook."""

from functools import partial
from typing import Any

import param

import core
from core.reading.codebook.sheet import CodebookQuestion
from dashboard import markup
from dashboard.report.sheets import as_csv, as_workbook
from dashboard.state.state import Message
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import column, row
from dashboard.ui.upload import Upload
from dashboard.views.base import View
from dashboard.views.saving import file_name
from dashboard.words.explanations import Explanation
from dashboard.work.codebooks import codebook_in

MOST_CHARACTERS = 1_000_000
ABOUT = Explanation(
    "A codebook is a small table that says what each column is. Download this one to correct it in a spreadsheet, or "
    "to score the next study in the same way. The shortest kind has a line for each item: scale, name and direction."
)


class CodebookButtons(View):
    follows = ("dataset",)

    def build(self) -> Any:
        loader = self.context.loader
        self.follow(loader, "pending")
        load = Upload(lambda _, content: self.apply(content), self.state.attempt, "Load a codebook…", primary=False)
        downloads = [
            self.button(f"Download it as {form}", partial(self._download, form), shown=lambda: not loader.pending)
            for form in ("CSV", "Excel")
        ]
        return row(load, *downloads)

    def apply(self, content: bytes, merge: bool = False) -> None:
        try:
            book = core.read_codebook(content, merge=merge)
        except CodebookQuestion as question:
            self.state.message = Message(question.text, False, question.answer, partial(self.apply, content, True))
            return
        self.context.loader.apply_codebook(book)

    def _download(self, form: str) -> None:
        state = self.state
        table = codebook_in(state.work, state.everyone).to_frame()
        if form == "CSV":
            self.context.browser.download(file_name(state.dataset, "-codebook.csv"), as_csv(table))
        else:
            content = as_workbook([("Codebook", table)])
            self.context.browser.download(file_name(state.dataset, "-codebook.xlsx"), content)


class CodebookFile(CodebookButtons):
    text = param.String(label="Or paste a codebook")

    def build(self) -> Any:
        example = "scale, item, direction\nWarmth, q1, reversed\nWarmth, q2, forward"
        box = self.field("text", height=130, max_length=MOST_CHARACTERS, placeholder=example)
        paste = self.button("Apply this codebook", lambda: self.apply(self.text.encode()))
        return column(Fragment(markup.explanation(ABOUT)), super().build(), box, paste)
