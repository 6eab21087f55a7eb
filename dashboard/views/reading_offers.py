"""The top of the reading page: the question that stops a file, or the offers on one that was read."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar

import core
from core.reading import Choices, Reading
from core.reading.cells import fold
from core.reading.names import shorten
from core.reading.scoring.word_sets import ranks
from dashboard import markup
from dashboard.views.base import View
from dashboard.views.cures import apply_cure

HEADINGS = {
    "needs_order": "In what order do these answers go?",
    "needs_key": "Which answers are right?",
    "long_format": "Is there a row for each answer?",
    "pattern_counts": "Does each row stand for several people?",
    "matrix": "How many people are behind this matrix?",
    "repeated_answers": "Which of two answers counts?",
    "people_in_columns": "Are the people in the columns?",
    "too_few_items": "Which columns are the items?",
}
# The page shows these in a form of their own.
_SHOWN_OTHERWISE = ("columns_left_out", "words_scored", "key_used", "one_row_kept")


class ReadingView(View):
    """Follows the file that awaits a choice, if there is one, and otherwise the data on the screen."""

    follows: ClassVar[tuple[str, ...]] = ("dataset",)

    def __init__(self, context: Any) -> None:
        super().__init__(context)
        self.follow(context.loader, "pending")

    @property
    def reading(self) -> Reading | None:
        return self.context.loader.shown.reading

    def choosing(self, name: str, convert: Callable[[Any], Any] = lambda value: value) -> Callable[[Any], None]:
        return lambda value: self.context.loader.reread(**{name: convert(value)})


class Offers(ReadingView):
    """Orders and the key are drafts, until their button is pressed."""

    follows = ("dataset", "data")

    def build(self) -> Any:
        self._drawn: Reading | None = None
        self._orders: list[list[list[str]]] = []
        self._key: dict[str, str] = {}
        self._asked_to_key: tuple[str, ...] = ()
        loader = self.context.loader
        drafting: dict[str, Callable[..., None]] = {
            "key": self._key.__setitem__,
            "type": self._type_key,
            "needs_key": self._need_key,
            "no_key": lambda _: setattr(self, "_asked_to_key", ()),
            "move": lambda move: self._drop([move[0], move[1] + move[2]], move[:2]),
            "drop": self._drop,
            "flip": lambda words: self._orders[words].reverse(),
            "join": self._join,
            "part": self._part,
        }
        return self.fragment(
            discard=lambda _: setattr(loader, "pending", None),
            gap=lambda codes: loader.reread(missing_codes=(*loader.choices.missing_codes, *codes)),
            repeats=self.choosing("repeats"),
            score=self._use_key,
            order=lambda words: self._use_order(["|".join(rung) for rung in self._orders[words]]),
            grades=lambda _: self._use_order(self._grades()),
            cure=self._cure,
            mend=self._mend,
            missing=self._make_missing,
            **{name: self._redrawing(action) for name, action in drafting.items()},
        )

    def _redrawing(self, action: Callable[..., None]) -> Callable[..., None]:
        def act(*arguments: Any) -> None:
            action(*arguments)
            self.draw()

        return act

    def _drop(self, target: list[int], dragged: list[int]) -> None:
        if target[0] == dragged[0]:
            order = self._orders[target[0]]
            order.insert(target[1], order.pop(dragged[1]))

    def _join(self, at: list[int]) -> None:
        order = self._orders[at[0]]
        order[at[1] - 1] += order.pop(at[1])

    def _part(self, at: list[int]) -> None:
        order = self._orders[at[0]]
        order[at[1] : at[1] + 1] = [[label] for label in order[at[1]]]

    def _use_order(self, labels: list[str]) -> None:
        loader = self.context.loader
        own = ranks(labels).keys()
        others = [order for order in loader.choices.orders if not ranks(order).keys() <= own]
        loader.reread(orders=[labels, *others])

    def _grades(self) -> list[str]:
        """Multiple-choice letters from the last to A, if they are single letters."""
        options = self.reading.multiple_choice.values() if self.reading else ()
        letters = sorted({fold(option).upper() for each in options for option in each}, reverse=True)
        return letters if len(letters) > 1 and all(len(letter) == 1 and letter.isalpha() for letter in letters) else []

    def _need_key(self, words: int | None) -> None:
        """The user says that one set of words are a test's options; or, without a set, that any column may be."""
        if self.reading:
            self._asked_to_key = tuple(self.reading.options) if words is None else self.reading.word_sets[words].columns

    def _questions(self) -> dict[str, tuple[str, ...]]:
        """The options of each column that the key is for, in file order."""
        reading = self.reading
        if reading is None:
            return {}
        wanted = {*reading.multiple_choice, *reading.key, *self._asked_to_key}
        options = {**reading.options, **reading.multiple_choice}
        in_order = dict.fromkeys([*reading.headers, *options])
        return {column: options[column] for column in in_order if column in wanted and column in options}

    def _type_key(self, _: None, text: str) -> None:
        columns = list(self._questions())
        # Options may hold spaces, so commas, where there are any, are what parts them.
        answers = (
            [part.strip() for part in text.split(",")] if "," in text else Choices.from_dict({"key": text}).key or ()
        )
        if answers and len(answers) != len(columns):
            raise core.InputError(
                f"That key has {len(answers)} answers for {len(columns)} questions. Give one for each."
            )
        self._key.update(zip(columns, answers, strict=False))

    def _use_key(self, _: None) -> None:
        key = {column: answer for column, answer in self._key.items() if answer}
        if not key:
            raise core.InputError("There is no key yet. Type it, or choose the right answer to each question.")
        self.context.loader.reread(key=key)

    def _cure(self, _: None) -> None:
        if self.reading and self.reading.question and self.reading.question.cure:
            self.context.loader.reread(**self.reading.question.cure.values)

    def _open_notices(self) -> dict[str, core.Notice]:
        """By code, the reader's doubts that the codebook has not answered, and that a button can."""
        doubts = (notice for notice in self.state.everyone.notices if notice.severity != "note")
        return {notice.code: notice for notice in doubts if notice.cure and notice.cure.action == "reading"}

    def _mend(self, code: str) -> None:
        if notice := self._open_notices().get(code):
            apply_cure(self.context, notice)

    def _suspects(self) -> dict[float, int]:
        """Each suspect code that still counts as a score, with how often."""
        data = self.state.everyone
        notice = self._open_notices().get("missing_code")
        if notice is None or notice.cure is None or data.scores is None:
            return {}
        scores = data.scores[:, data.positions(notice.items)]
        codes = [code for code in notice.cure.values["missing_codes"] if not isinstance(code, str)]
        counts = {code: int((scores == code).sum()) for code in codes}
        return {code: count for code, count in counts.items() if count}

    def _make_missing(self, code: float) -> None:
        if code in self._suspects():
            notice = self._open_notices()["missing_code"]
            apply_cure(self.context, replace(notice, cure=core.Cure("", "reading", {"missing_codes": [code]})))

    def _word_sets_shown(self, reading: Reading) -> list[int]:
        """Not those that the codebook has recoded, nor a lone column that is no item."""
        book = self.state.work.codebook
        items = set(self.state.everyone.items)
        return [
            place
            for place, words in enumerate(reading.word_sets)
            if not all(book[column].coding for column in words.columns)
            and (len(words.columns) > 1 or words.columns[0] in items)
        ]

    def draw(self) -> None:
        reading = self.reading
        if reading is None:
            note = "These data came ready to use, so there are no guesses to check. Open a file, or paste cells."
            self.layout.fill(markup.part("notes", [note, *(notice.text for notice in self.state.data.notices)]))
            return
        if reading is not self._drawn:
            self._drawn = reading
            self._orders = [
                [label.split("|") if words.ordered else [label] for label in words.labels]
                for words in reading.word_sets
            ]
            self._asked_to_key = ()
            self._key.clear()
            self._key |= reading.key
        question = reading.question
        data = reading.responses
        asked = (place for place, words in enumerate(reading.word_sets) if question and words.columns == question.items)
        notices = [notice for notice in (data.notices if data else ()) if notice.severity == "note"]
        code = "needs_key" if self._asked_to_key else question and question.code
        values: dict[str, Any] = {
            "question": question,
            "code": code,
            "heading": HEADINGS.get(code or "", "How is this file laid out?"),
            "questions": self._questions(),
            "asked_to_key": bool(self._asked_to_key),
            "asked": next(asked, None),
            "label": data.label if data else _short_names(reading).get,
            "notes": [notice.text for notice in notices if notice.code not in _SHOWN_OTHERWISE],
        }
        if question is None:
            values["doubts"] = self._open_notices()
            values["suspects"] = self._suspects()
            values["shown"] = self._word_sets_shown(reading)
        drafts = {"orders": self._orders, "key": self._key, "grades": self._grades()}
        self.layout.fill(markup.render("reading", reading=reading, **values, **drafts))


def _short_names(reading: Reading) -> dict[str, str]:
    """In long format the items are not among the headers."""
    names = list(dict.fromkeys([*reading.headers, *reading.left_out]))
    return {name: label for name, (label, _) in zip(names, shorten(names), strict=True)}
