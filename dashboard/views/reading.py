"""How the file was taken apart, with a way to overrule each guess. It folds away above the columns."""

import re
from functools import partial
from typing import Any

import param

import core
from core.data.cells import as_text
from core.people.identity import personal_columns
from core.reading import Guess, Reading
from core.reading.cells import tidy
from core.reading.choices import SEPARATORS
from core.reading.codebook.sheet import facts_from
from dashboard import markup
from dashboard.ui.layout import column
from dashboard.views.names import ShowNames
from dashboard.views.reading_offers import HEADINGS, Offers, ReadingView
from dashboard.words.masking import MASK

MOST_COLUMNS_LISTED = 1000
MOST_SUBSETS = 200
_NAMES: dict[str | int, str] = {mark: name for name, mark in SEPARATORS.items()}
_SHAPE_ASKED = {"long_format": "long", "pattern_counts": "counts", "matrix": "matrix"}
_SHAPES = {
    "A row for each person": "wide",
    "A column for each person": "transpose",
    "A row for each answer": "long",
    "Patterns with counts": "counts",
    "A matrix": "matrix",
}


class Guesses(ReadingView):
    """A menu for each guess that this kind of file needs."""

    sheet = param.Parameter(label="Sheet")
    encoding = param.Parameter(label="Encoding")
    separator = param.Parameter(label="Separator")
    decimal = param.Parameter(label="Decimal mark")
    skip_rows = param.Parameter(label="Rows above the header")
    header_rows = param.Parameter(label="Header rows")
    platform = param.Parameter(label="Export of")

    def build(self) -> Any:
        names = ("sheet", "encoding", "separator", "decimal", "skip_rows", "header_rows", "platform")
        return self.form(*map(self._menu, names))

    def _menu(self, name: str) -> Any:
        return self.field(
            name,
            choices=partial(self._alternatives, name),
            shown=partial(self._guess, name),
            read=lambda: guess.value if (guess := self._guess(name)) else None,
            write=self.choosing(name),
            width=300 if name == "encoding" else 160,
        )

    def _guess(self, name: str) -> Guess | None:
        guesses = self.reading.guesses if self.reading else ()
        return next((guess for guess in guesses if guess.field == name), None)

    def _alternatives(self, name: str) -> dict[str, Any]:
        guess = self._guess(name)
        if guess is None:
            return {}
        previews = dict(zip(guess.alternatives, guess.previews, strict=False))
        return {
            f"{value}: {previews[value]}" if value in previews else _NAMES.get(value, str(value)): value
            for value in dict.fromkeys([guess.value, *guess.alternatives])
        }


class WholeFile(ReadingView):
    """Codes and ranges belong to items, so those for the whole file are offered only while it has no items yet."""

    codes = param.String(label="Codes that mean no answer")
    ends = param.Parameter(label="Range of every item")
    rows = param.Parameter(label="Rows")
    blanks = param.Boolean(label="Score blanks as wrong (0)")

    def build(self) -> Any:
        loader = self.context.loader
        codes = self.field(
            "codes",
            read=lambda: "; ".join(_text(code) for code in loader.choices.missing_codes),
            write=self.choosing("missing_codes", lambda text: facts_from({"missing": text})["missing"]),
            shown=lambda: loader.pending or loader.choices.missing_codes,
            placeholder="such as -99; 9",
            width=240,
        )
        ends = self.field(
            "ends",
            choices=self._ranges,
            read=lambda: loader.choices.scale_range,
            write=self.choosing("scale_range"),
            shown=lambda: loader.choices.scale_range,
        )
        rows = self.field(
            "rows",
            choices=self._subsets,
            read=lambda: tuple((loader.choices.where or {}).items()),
            write=self.choosing("where", dict),
            width=220,
        )
        blanks = self.field("blanks", read=lambda: loader.choices.blanks_wrong, write=self.choosing("blanks_wrong"))
        return self.form(codes, ends, rows, blanks)

    def _ranges(self) -> dict[str, Any]:
        ends = self.context.loader.choices.scale_range
        return {"Each has its own": None} | ({" to ".join(map(_text, ends)): ends} if ends else {})

    def _subsets(self) -> dict[str, Any]:
        choices = self.context.loader.choices
        data = self.reading.responses if self.reading else None
        groups = data.groups.items() if data and not choices.long else ()
        subsets = [((name, value),) for name, cells in groups for value in sorted(set(cells[:5000]) - {""})]
        offered = ((), tuple((choices.where or {}).items()), *subsets[:MOST_SUBSETS])
        return {", ".join(f"{name[:40]} = {value}" for name, value in each) or "All": each for each in offered}


def _text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g}"


class Shape(ReadingView):
    """A draft, until its button is pressed."""

    shape: Any = param.Selector(objects=_SHAPES, label="The file has")
    person = param.Parameter(label="Person")
    item = param.Parameter(label="Item")
    score = param.Parameter(label="Score")
    counts = param.Parameter(label="Counts")
    people = param.Integer(None, bounds=(3, None), label="People (N)")

    def build(self) -> Any:
        self._drafted: Reading | None = None
        long = [
            self.field(name, choices=self._headers, shown=lambda: self.shape == "long", width=130)
            for name in ("person", "item", "score")
        ]
        return self.form(
            self.field("shape", width=210),
            *long,
            self.field("counts", choices=self._headers, shown=lambda: self.shape == "counts"),
            self.field("people", shown=lambda: self.shape == "matrix"),
            self.button("Read the file this way", self._apply),
        )

    @property
    def _asked(self) -> str | None:
        question = self.reading.question if self.reading else None
        return _SHAPE_ASKED.get(question.code) if question else None

    def _chosen(self, reading: Reading) -> list[str]:
        suspects = reading.question.items if reading.question and self._asked else ()
        return [*(reading.choices.long or suspects), *filter(None, [reading.choices.counts])]

    def _headers(self) -> dict[str, str]:
        """Once a file is reshaped its headers are the items, so the columns that were chosen are offered as well."""
        reading = self.reading
        if reading is None:
            return {}
        scored = [name for name in reading.headers if name not in reading.left_out] if self._asked else []
        return {name: name for name in [*self._chosen(reading), *scored, *reading.headers[:MOST_COLUMNS_LISTED]]}

    def _apply(self) -> None:
        values = {
            "long": [self.person, self.item, self.score],
            "counts": self.counts,
            "matrix": self.people,
            "transpose": True,
        }
        if self.shape == "matrix" and self.people is None:
            raise core.InputError("Give the number of people behind the matrix first.")
        chosen = {self.shape: values[self.shape]} if self.shape in values else {}
        self.context.loader.reread(**dict.fromkeys([*values, "items"]) | chosen)

    def refresh(self, *_: Any) -> None:
        reading = self.reading
        if reading is not None and reading is not self._drafted:
            self._drafted = reading
            self._draft(reading)
        super().refresh()

    def _draft(self, reading: Reading) -> None:
        choices = reading.choices
        headers = list(self._headers())
        likely = [shape for shape in _SHAPES.values() if getattr(choices, shape, None) or shape == self._asked]
        self.shape = likely[0] if likely else "wide"
        self.person, self.item, self.score = [*headers, None, None, None][:3]
        self.counts = next(iter(self._chosen(reading) or headers[::-1]), None)
        self.people = choices.matrix


class FileReading(ReadingView):
    def build(self) -> Any:
        self.follow(self.state, "names_shown")
        self._drawn: Reading | None = None
        self._unfolded = False
        self.follow(self.context.loader.task, "status")
        self._fold = self.fragment(flip=self._flip)
        self._shape = self.adopt(Shape)
        self._top = self.fragment(use=self._use_column)
        self._choices = column(self.adopt(Guesses), self.adopt(WholeFile), self._top, self.adopt(ShowNames))
        return column(self.adopt(Offers), self._fold, self._shape, self._choices, gap=4)

    def _flip(self, _: None) -> None:
        self._unfolded = not self._unfolded
        self.draw()

    def _use_column(self, name: str, wanted: bool) -> None:
        items = [item for item in self.context.loader.choices.items or () if item != name]
        self.context.loader.reread(items=[*items, name] if wanted else items)

    def draw(self) -> None:
        reading = self.reading
        loader = self.context.loader
        code = reading.question.code if reading and reading.question else None
        if reading is not self._drawn:
            # A question with an answer of its own stands alone. Any other needs the layout, which then stays open.
            is_same_file = reading and self._drawn and reading.name == self._drawn.name
            needs_layout = code == "too_few_items" or (code is not None and code not in HEADINGS)
            self._unfolded = needs_layout or bool(is_same_file and self._unfolded and not code)
            self._drawn = reading
        self._fold.visible = reading is not None
        self._fold.fill(markup.part("fold", "See the file, or read it another way", self._unfolded))
        self._choices.visible = reading is not None and self._unfolded
        self._shape.visible = self._choices.visible or code in _SHAPE_ASKED
        if reading and self._unfolded:
            columns = reading.headers[:MOST_COLUMNS_LISTED] if loader.pending else ()
            shown = {"preview": self._preview(reading), "columns": columns, "items": loader.choices.items or ()}
            self._top.fill(markup.render("columns", reading=reading, **shown))

    def _preview(self, reading: Reading) -> list[list[str]]:
        hidden = set() if self.state.names_shown else _personal_cells(reading)
        return [[MASK if cell in hidden else cell for cell in row] for row in reading.preview]


def _personal_cells(reading: Reading) -> set[str]:
    """Until a file is read its columns have no roles, and only e-mail addresses can be told."""
    cells = {cell for row in reading.preview for cell in row if re.search(r"\S@\S+\.\w", cell)}
    data = reading.responses
    for name in personal_columns(data) if data else ():
        assert data
        own = data.file.sources.get(name) if data.file else None
        texts = data.texts(name) if own is None else as_text(own[: len(reading.preview)])
        cells.update(map(tidy, texts[: len(reading.preview)]))
    return cells - {""}
