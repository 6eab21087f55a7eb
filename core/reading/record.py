"""The account of one reading, for a user interface to show."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from core.common.errors import InputError
from core.common.notice import Notice
from core.data.responses import Responses
from core.reading.choices import Choices
from core.reading.notices import as_notice


@dataclass(frozen=True)
class Guess:
    """One setting of the reading. `Choices(**{field: alternative})` overrides it.

    `previews`, if there are any, show some of the file's text under each alternative.
    """

    field: str
    label: str
    value: str | int
    alternatives: tuple[str | int, ...]
    previews: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class WordSet:
    """Columns that share word answers.

    `labels` run from lowest to highest if `ordered`, and in order of appearance if not. `gaps` count as no answer.
    "A|B" stands for two labels with one score. `proposed` is always empty: the answers suggest no order well enough.
    """

    columns: tuple[str, ...]
    labels: tuple[str, ...]
    ordered: bool
    gaps: tuple[str, ...] = ()
    proposed: tuple[str, ...] = field(default=(), compare=False)


@dataclass(frozen=True, kw_only=True)
class Repeats:
    """People with more than one row: the columns that identify them, their number, and their surplus rows."""

    columns: tuple[str, ...]
    people: int
    rows: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Reading:
    """What `inspect` made of a file.

    Attributes
    ----------
    name : the file's name
    choices : what the user decided
    responses : the scores, or None while there is a problem
    problem : why there are no responses, and the cure
    preview : the first rows as they stand in the file, titles and headers included, all equally long
    headers : the name of every column, scored or not
    guesses : how the file was taken apart
    sheets : a workbook's sheets
    left_out : the reason for each column that is not an item
    word_sets : the word answers and their order
    multiple_choice : the options seen in each column of letters; it awaits a key unless `key` has it
    key : the right answer of each column that was scored from a key
    suspected_codes : values that look like codes for a gap, with their counts; they are still read as scores
    options : the answers in each column that a key could mark
    repeats : people who appear more than once, whether or not the surplus rows were dropped
    question : the `problem` as a notice, whose code says what is asked, such as "needs_order" or "needs_key"
    """

    name: str
    choices: Choices
    responses: Responses | None = None
    problem: str | None = None
    preview: tuple[tuple[str, ...], ...] = ()
    headers: tuple[str, ...] = ()
    guesses: tuple[Guess, ...] = ()
    sheets: tuple[str, ...] = ()
    left_out: Mapping[str, str] = field(default_factory=dict)
    word_sets: tuple[WordSet, ...] = ()
    multiple_choice: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    key: Mapping[str, str] = field(default_factory=dict)
    suspected_codes: Mapping[float, int] = field(default_factory=dict)
    repeats: Repeats | None = None
    question: Notice | None = None
    options: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def asking(self, error: InputError) -> "Reading":
        """This reading, stopped by a problem."""
        return replace(self, problem=str(error), question=as_notice(error))

    def __repr__(self) -> str:
        return f"Reading({self.name!r}: {self.problem or self.responses!r})"
