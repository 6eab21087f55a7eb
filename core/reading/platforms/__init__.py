"""The exports of survey tools and learning platforms, each known by its signature. One file here for each."""

from copy import copy

from core.common.errors import InputError
from core.reading.choices import Choices
from core.reading.notices import Question, note
from core.reading.platforms import (
    blackboard,
    canvas,
    google_forms,
    gradescope,
    jspsych,
    limesurvey,
    microsoft_forms,
    moodle,
    qualtrics,
    redcap,
    sosci,
    surveymonkey,
    wenjuanxing,
    zipgrade,
)
from core.reading.platforms.base import Platform
from core.reading.record import Guess
from core.reading.table import Grid, Table, find

PLAIN = "none"
PLATFORMS: tuple[Platform, ...] = (
    canvas.QUIZ, canvas.GRADEBOOK, moodle.RESPONSES, moodle.GRADES, blackboard.TEST, blackboard.GRADEBOOK,
    gradescope.GRADES, zipgrade.QUIZ, microsoft_forms.QUIZ, microsoft_forms.SURVEY, google_forms.QUIZ, qualtrics.SURVEY,
    qualtrics.LEGACY, sosci.SURVEY, limesurvey.SURVEY, redcap.RECORDS, surveymonkey.SURVEY, jspsych.TRIALS,
    wenjuanxing.SURVEY, google_forms.SURVEY,
)  # fmt: skip


def identify(rows: Grid) -> Platform | None:
    """The platform whose signature these rows bear. They begin with the header."""
    rows = [row for row in rows[:40] if any(row)]
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    return next((platform for platform in PLATFORMS if len(rows) > 1 and platform.recognises(rows)), None)


def tidied(table: Table, choices: Choices) -> Table:
    """The table as its platform means it: one row for each person, and one column of marks for each question."""
    if choices.long or choices.counts or choices.transpose or choices.header_rows == 0:
        return table
    platform = identify(table.head[table.start :])
    if platform is None:
        return table
    table.guesses.append(Guess("platform", "Export of", choices.platform or platform.key, (platform.key, PLAIN)))
    if choices.platform == PLAIN:
        return table
    tidy = copy(table)
    tidy.columns = list(table.columns)
    tidy.notices = [notice for notice in table.notices if notice.code not in ("numeric_header", "columns_renamed")]
    try:
        said = platform.tidy(tidy)
    except Question:
        # Whoever names the items says that each row is a person.
        if choices.items:
            return table
        raise
    # Whoever names columns that only the plain table has, such as the points beside the answers, means that table.
    named = [*(choices.items or ()), *(choices.key if isinstance(choices.key, dict) else ())]
    if not _has(tidy, named) and _has(table, named):
        return table
    tidy.platform = note("platform", f"Recognised {platform.title}. {said}".strip())
    return tidy


def _has(table: Table, names: list[str]) -> bool:
    try:
        return all(find(table.columns, name) for name in names)
    except InputError:
        return False
