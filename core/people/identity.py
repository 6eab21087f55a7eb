"""The columns that say who somebody is."""

import re

import numpy as np

from core.data.responses import Responses
from core.reading.proposing.roles import is_name

_PERSONAL_HEADER = re.compile(
    r"(^|[\W_]|first|last|full|sur|user|nick|vor|nach)(name|e-?mail|login|phone|ip[\W_]?addr(ess)?)s?($|[\W_])",
    re.IGNORECASE,
)
_NAME_OF_A_THING = re.compile(r"(event|quiz|test|exam|form|file|group|course|class|item)[\W_]?name", re.IGNORECASE)
_EMAIL = re.compile(r"\S@\S+\.\w")
VALUES_TO_JUDGE_BY = 200
MOST_GROUPS = 12  # so many different words may still be a question's answers


def is_personal(data: Responses, column: str) -> bool:
    """Whether a column holds names or addresses, which anyone can read, rather than codes such as P017."""
    texts = np.asarray(data.texts(column))
    values = [str(text) for text in texts[texts != ""][:VALUES_TO_JUDGE_BY]]
    if any(_EMAIL.search(value) for value in values):
        return True
    if column in data.items or _NAME_OF_A_THING.search(column):
        return False
    if is_name(column, "name") or _PERSONAL_HEADER.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column)):
        return True
    with_digits = sum(any(mark.isdigit() for mark in value) for value in values)
    is_wordy = with_digits < len(values) / 2
    if is_wordy and len(set(values)) > max(MOST_GROUPS, 0.8 * len(values)):  # under whatever header, in any language
        return True
    in_parts = sum(" " in value or "," in value for value in values)  # as "Student 12" is, and no code
    return column in data.identifiers and (is_wordy or in_parts > len(values) / 2)


def personal_columns(data: Responses) -> tuple[str, ...]:
    """Those of the identifying columns that hold names or addresses."""
    return tuple(column for column in data.identifiers if is_personal(data, column))
