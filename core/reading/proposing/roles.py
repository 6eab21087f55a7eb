"""What a column's name says about its role."""

import re
from functools import lru_cache

from core.reading.scoring.language import name_key, words
from core.reading.table import UNNAMED, Column

ID = "an ID"
TIME = "a date or a duration"
TOTAL = "a total"
COUNT = "a count of people"
BACKGROUND = "a background variable"
RECORD = "a record kept by the software"
TICK_BOX = "a tick box"
# What a platform can say of a column besides: that it holds a question's marks, or answers that a key could mark.
MARKS = "marks"
ANSWERS = "answers"

_PERSON = (
    r"(person|participant|respondent|response|student|subject|subj|pupil|candidate|examinee|user|case|worker|patient"
    r"|player)"
)
_PERSON_ID = (
    rf"{_PERSON} ?(private |public )?(id|no|nr|num|number|code|seq)|id( number| ?{_PERSON}| ?stud)?|[pus]id"
    r"|record id|user ?name|prolific p?id"
)
_NAME = rf"((first|last|full|given|family|sur|vor|nach|recipient (first|last)|{_PERSON}) ?)?name"
_EMAIL = r"(\w+ )?e ?mail( address)?"

# Hardly any item has such a name.
_CERTAIN = {
    ID: rf"{_PERSON_ID}|{_EMAIL}|(\w+ ){{1,2}}id|id [a-z]+|id(cntry|school|class|teach|book)|uuid|identifier|seqn"
    r"|row ?names?|ip ?addr(ess)?|external (data )?reference|matrikel\w*",
    TIME: r"time ?stamp|(recorded )?date( (created|modified|submitted|started))?"
    r"|(start|end|submit|date) ?(date|time|stamp)|duration (in )?(sec|min)\w*"
    r"|(completion|response|total|last modified) time|time (taken|spent)|started( on)?"
    r"|.* (first click|last click|page submit|click count)",
    BACKGROUND: r"(\w+ )?gender|sex|age( (in )?years| group| yrs)?|(year|date) of birth|birth ?(year|date)|dob|yob"
    r"|ethnicity|race|nationality|marital( status)?|zip( code)?|postcode|female|male"
    r"|(what is|please \w+) your (current )?(age|gender|sex|ethnicity|highest|year of birth).*|how old are you.*",
    RECORD: r"location (latitude|longitude)|distribution channel|user language|q recaptcha score|last ?page"
    r"|start ?language|\w*wgt\w*|jk(reps?|zones?)"
    r"|(sampl\w+|case|survey|design|final|person) ?weights?|[pfas]weight|wt(int|mec)\w+|(informed )?consent|filter",
}
# An item might have such a name, so its values decide.
_LIKELY = {
    ID: rf"{_PERSON}|{_NAME}|no|nr|number|code|index|row|obs|record|serial|unnamed 0|{UNNAMED.lower()} 1",
    TIME: r"(\w+ )?date( \w+)?|time|interviewtime|duration|completed|submitted|year|month|day|rt|seconds|minutes",
    TOTAL: r"(\w+ ){0,2}(total|tot|sum|mean|average|avg|score|grade|percent|percentage|pct)"
    r"|(total|sum|mean|avg) \w+( \w+)?|(total|sum|mean)score|points|marks?|result|gesamt\w*"
    r"|(n|num|number) ?(of )?(in)?correct|max(imum)?( (points|score|marks?))?|(points )?possible( points)?|out of",
    COUNT: r"freq|frequency|counts?|n|cases|n obs",
    BACKGROUND: r"(\w+ )?(education|income|group|country|condition|language|sex|age)( level)?|educ?|class|school"
    r"|cohort|region|state|city|location|site|department|institution|faculty|major|occupation|employment|religion"
    r"|semester|section|teacher|course|treatment|arm|wave|ses|gpa|height|weight|bmi|grade level|year of study"
    r"|cluster|classroom|team|household|family|clinic|hospital|psu|strat(um|a)|intervention|occasion",
    RECORD: r"(\w+ )?(wts?|weights?)|w|pw|"
    r"status|progress|finished|attempts?|tries|(\w+ )+count|"
    r"(n|num|number of) \w+|version|form|booklet|seed|mode|session|batch|.+ complete",
}
# The lists of names in `languages/`, by whether they are certain.
_TRANSLATED = {
    True: {"id": ID, "personal": BACKGROUND},
    False: {"name": ID, "person": ID, "time": TIME, "total": TOTAL, "background": BACKGROUND},
}


def certain_role(column: Column) -> str | None:
    """A row of a grid question is never such a column, whatever it is called."""
    if column.role:
        return None if column.role in (MARKS, ANSWERS) else column.role
    return None if column.stem else _role(column.name[:200], True) or _asked_for(column.description)


def likely_role(column: Column) -> str | None:
    return None if column.stem or column.role else _role(column.name[:200], False)


def role_of_name(name: str) -> str | None:
    """What a block's stem, such as "RT", suggests."""
    return _role(name[:200], True) or _role(name[:200], False)


def identity_rank(column: Column) -> str | None:
    """ "email", "id" or "name", if the column tells people apart in that way."""
    name = _plain(column.name)
    patterns = {"email": _EMAIL, "id": f"{_PERSON_ID}|{_PERSON}", "name": _NAME}
    rank = next((rank for rank, pattern in patterns.items() if re.fullmatch(pattern, name)), None)
    if not rank and (kind := next((kind for kind in ("id", "person", "name") if is_name(name, kind)), None)):
        rank = "name" if kind == "name" else "id"
    if not rank and name.startswith("id ") and is_name(name[3:], "person"):
        rank = "id"
    return "email" if column.words and all("@" in word for word in column.words[:5]) else rank


def is_part_of_name(column: Column) -> bool:
    return bool(re.fullmatch(r"(first|last|given|family|sur|vor|nach) ?name", _plain(column.name))) or is_name(
        column.name, "name"
    )


def _asked_for(question: str) -> str | None:
    """Qualtrics and SPSS may call a column Q7 and say only in its description that it is the age."""
    role = _role(question[:200], True) if question else None
    return role if role in (BACKGROUND, ID) else None


@lru_cache(maxsize=4096)
def _role(name: str, certain: bool) -> str | None:
    plain = _plain(name)
    patterns = _CERTAIN if certain else _LIKELY
    role = next((role for role, pattern in patterns.items() if re.fullmatch(pattern, plain)), None)
    # A question may carry its number, as in "1. Edad".
    plain = re.sub(r"^\d+ ?", "", plain)
    role = role or next((role for kind, role in _TRANSLATED[certain].items() if is_name(plain, kind)), None)
    return role or (BACKGROUND if not certain and _asks_about_the_person(name_key(plain)) else None)


def is_name(name: str, kind: str) -> bool:
    """Whether some language lists this name under `kind`."""
    return name_key(name) in words().names.get(kind, ())


def names_people(stem: str) -> bool:
    return bool(re.fullmatch(f"{_PERSON}|child|rater|resp", _plain(stem))) or is_name(stem, "person")


def _asks_about_the_person(question: str) -> bool:
    """A short question with a word such as "edad" in it."""
    if question[-1:] >= "\u3040":
        nouns = words().names["personal"] | words().names["background"]
        return len(question) <= 10 and any(len(noun) > 1 and noun in question for noun in nouns)
    return question.count(" ") < 5 and any(f" {noun} " in f" {question} " for noun in words().names["personal"])


def _plain(name: str) -> str:
    """Lower-case words, without a unit or a maximum: "StartDate" is "start date", and "Grade/9.00" is "grade"."""
    name = re.sub(r"\(.*\)$|/ ?[\d.,]+$", "", name[:200])
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))
