"""Everything that we say about the data, in a form that a screen, a report and a program can each use."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

Severity = Literal["problem", "caution", "note"]
Action = Literal["reverse", "drop", "key", "options", "reading", "open", "retest"]


@dataclass(frozen=True)
class Cure:
    """What a button labelled `label` can do about a notice.

    The `action` is "reverse" or "drop", for the notice's items; "key", with each question's right options as
    `values`; "options" or "reading", with keywords of `analyze` or of `read`; "retest", with those of `occasions`; or
    "open", with a `tab` and a `page`.

    Examples
    --------
    >>> Cure("Standardise the items", "options", {"z_scores": True}).values
    {'z_scores': True}
    """

    label: str
    action: Action
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Notice:
    """One thing to know about the data or a figure.

    Attributes
    ----------
    code : a fixed name for programs, such as "mis_keyed"
    severity : "problem" if the figures probably mislead, "caution", or "note" for what was done on the way
    text : the cause and the cure, in sentences that suit the screen
    items : the items concerned, by their full headers
    cure : what a button can do about it
    flag : the same cure on the command line; it joins the text where there are no buttons
    brief : a few words, for a card or a table's cell
    statement : the finding as a manuscript would state it, with no advice; a write-up has every problem, and the
        other notices that have one

    Examples
    --------
    >>> notice = Notice("missing_code", "problem", "99 still counts as a score.", flag="--missing-codes=99")
    >>> notice.sentence
    '99 still counts as a score (--missing-codes=99).'
    """

    code: str
    severity: Severity
    text: str
    items: tuple[str, ...] = ()
    cure: Cure | None = None
    flag: str = ""
    brief: str = ""
    statement: str = ""

    @property
    def sentence(self) -> str:
        """As it stands in `warnings`."""
        return with_flag(self.text, self.flag)

    def to_dict(self) -> dict[str, Any]:
        """As it stands in the JSON report."""
        cure = self.cure and {"label": self.cure.label, "action": self.cure.action, "values": dict(self.cure.values)}
        return {
            "code": self.code,
            "severity": self.severity,
            "items": list(self.items),
            "text": self.sentence,
            "cure": cure,
        }


def with_flag(text: str, flag: str) -> str:
    return f"{text.removesuffix('.')} ({flag})." if flag else text


def by_severity(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Problems first, and each notice once."""
    return tuple(sorted(dict.fromkeys(notices), key=lambda notice: get_args(Severity).index(notice.severity)))


def merged(
    notices: Iterable[Notice], sentences: Iterable[str], code: str, severity: Severity
) -> tuple[tuple[Notice, ...], tuple[str, ...]]:
    """Notices and their sentences, from either: programs and saved work may give sentences alone."""
    known = {notice.sentence: notice for notice in notices}
    known |= {text: Notice(code, severity, text) for text in sentences if text not in known}
    return tuple(known.values()), tuple(known)
