"""Blackboard: a test's downloaded results, by user or by question and user, and the Grade Center."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from core.reading.cells import to_number
from core.reading.platforms.base import BY_POINTS, Platform, from_texts, has, marks, named, plain_text, rebuild
from core.reading.proposing.roles import TOTAL
from core.reading.table import Column, Table, check_size

_PART = re.compile(r"(question id|question|answer|possible points|auto score|manual score)(?: (\d+))?", re.I)
_ASSIGNMENT = r"(.+?) ?\[Total Pts: (up to )?([\d.,]+)[^\]]*\].*"


def _test(table: Table) -> str:
    """Questions may come in another order for each student, so they are matched by their text."""
    cells = _answers(table)
    personal = [column for column in table.columns if not _PART.fullmatch(column.header)]
    first = cells.groupby("attempt")["row"].min()
    cells = cells[cells["question"] != ""]
    # Two questions can have one text, such as "Which is true?".
    questions = cells.groupby(["question", cells.groupby(["attempt", "question"]).cumcount()], sort=False)
    check_size(len(first), questions.ngroups)
    columns = [column.take(first.to_numpy()) for column in personal]
    for (question, _), own in questions:
        own = own.set_index("attempt").reindex(first.index)
        chosen = from_texts(own["answer"].replace("<Unanswered>", "").fillna("").map(plain_text).to_numpy())
        points = Column(numbers=own["points"].to_numpy(dtype=float))
        most = own["most"].max()
        if most != 0:
            columns.append(marks(plain_text(question), points, most if most > 0 else None, chosen))
    rebuild(table, columns)
    return BY_POINTS


def _answers(table: Table) -> pd.DataFrame:
    """One row for each answer."""
    parts: dict[str | None, dict[str, Column]] = {}
    for column in table.columns:
        if found := _PART.fullmatch(column.header):
            parts.setdefault(found[2], {})[found[1].lower()] = column
    rows = np.arange(len(table.columns[0].numbers))
    blank = Column(numbers=np.full(len(rows), np.nan))
    frames = []
    for number, part in parts.items():
        manual, auto = (part.get(name, blank).numbers for name in ("manual score", "auto score"))
        texts = {name: part.get(name, blank).texts() for name in ("question id", "question", "answer")}
        question = np.where(texts["question"] == "", texts["question id"], texts["question"])
        frame = pd.DataFrame(
            {"row": rows, "attempt": rows, "question": question, "answer": texts["answer"]}, dtype=object
        )
        frame["points"] = np.where(np.isnan(manual), auto, manual)
        frame["most"] = part.get("possible points", blank).numbers
        if number is None:
            # A user's question turns up again in each further attempt.
            user = (named(table, "username") or table.columns[0]).texts()
            frame["attempt"] = frame.groupby(
                [user, frame.groupby([user, texts["question id"], question]).cumcount()], sort=False
            ).ngroup()
        frames.append(frame.astype({"row": int, "attempt": int}))
    return pd.concat(frames, ignore_index=True)


def _gradebook(table: Table) -> str:
    for place, column in enumerate(table.columns):
        if found := re.fullmatch(_ASSIGNMENT, column.header):
            # A calculated column is worth "up to" some points.
            if found[2] or re.fullmatch(r"(weighted )?total|overall grade", found[1], re.I):
                table.columns[place] = replace(column, role=TOTAL)
            elif most := to_number(found[3]):
                table.columns[place] = marks(column.header, column, most)
    return "Each graded column is an item."


TEST = Platform("blackboard", "Blackboard test results", has(r"question id( 1)?", r"auto score( 1)?"), _test)
GRADEBOOK = Platform("blackboard", "a Blackboard Grade Center", has(_ASSIGNMENT), _gradebook)
