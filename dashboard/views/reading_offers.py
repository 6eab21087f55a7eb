"""The top of the reading page: the question that stops a file, or the offers on one that was read."""

from collections.abc import Callable
from typing import Any

import core
from core.reading import Choices, Reading
from core.reading.cells import fold
from core.reading.names import shorten
from core.reading.scoring.word_sets import ranks
from dashboard import markup
from dashboard.views.base import View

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

    follows = ("dataset",)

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

    def build(self) -> Any:
        self._drawn: Reading | None = None
        self._orders: list[list[list[str]]] = []
        self._key: dict[str, str] = {}
        loader = self.context.loader
        drafting: dict[str, Callable[..., None]] = {
            "key": self._key.__setitem__,
            "type": self._type_key,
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
        loader, own = self.context.loader, ranks(labels).keys()
        others = [order for order in loader.choices.orders if not ranks(order).keys() <= own]
        loader.reread(orders=[labels, *others])

    def _grades(self) -> list[str]:
        """Multiple-choice letters from the last to A, if they are single letters."""
        options = self.reading.multiple_choice.values() if self.reading else ()
        letters = sorted({fold(option).upper() for each in options for option in each}, reverse=True)
        return letters if len(letters) > 1 and all(len(letter) == 1 and letter.isalpha() for letter in letters) else []

    def _type_key(self, _: None, text: str) -> None:
        columns, answers = (
            list(self.reading.multiple_choice if self.reading else ()),
            Choices.from_dict({"key": text}).key or (),
        )
        if answers and len(answers) != len(columns):
            raise core.InputError(
                f"That key has {len(answers)} answers for {len(columns)} questions. Give one for each."
            )
        self._key.update(zip(columns, answers, strict=False))

    def _use_key(self, _: None) -> None:
        if not (key := {column: answer for column, answer in self._key.items() if answer}):
            raise core.InputError("There is no key yet. Type it, or choose the right answer to each question.")
        self.context.loader.reread(key=key)

    def _cure(self, _: None) -> None:
        if self.reading and self.reading.question and self.reading.question.cure:
            self.context.loader.reread(**self.reading.question.cure.values)

    def draw(self) -> None:
        if (reading := self.reading) is None:
            note = "These data came ready to use, so there are no guesses to check. Open a file, or paste cells."
            self.layout.fill(markup.part("notes", [note, *(notice.text for notice in self.state.data.notices)]))
            return
        if reading is not self._drawn:
            self._drawn = reading
            self._orders = [
                [label.split("|") if words.ordered else [label] for label in words.proposed or words.labels]
                for words in reading.word_sets
            ]
            self._key.clear()
            self._key |= reading.key
        question, data = reading.question, reading.responses
        asked = (place for place, words in enumerate(reading.word_sets) if question and words.columns == question.items)
        notices = [notice for notice in (data.notices if data else ()) if notice.severity == "note"]
        values = {
            "question": question,
            "heading": question and HEADINGS.get(question.code, "How is this file laid out?"),
            "asked": next(asked, None),
            "label": data.label if data else _short_names(reading).get,
            "notes": [notice.text for notice in notices if notice.code not in _SHOWN_OTHERWISE],
        }
        drafts = {"orders": self._orders, "key": self._key, "grades": self._grades()}
        self.layout.fill(markup.render("reading", reading=reading, **values, **drafts))


def _short_names(reading: Reading) -> dict[str, str]:
    """In long format the items are not among the headers."""
    names = list(dict.fromkeys([*reading.headers, *reading.left_out]))
    return {name: label for name, (label, _) in zip(names, shorten(names), strict=True)}
