"""jsPsych: a row for each trial, where a survey trial keeps its answers in one cell, as {"Q0": 3, "Q1": 2}."""

import json
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from core.reading.notices import Question
from core.reading.platforms.base import Platform, from_texts, has, named, rebuild
from core.reading.proposing.roles import ID, RECORD, identity_rank
from core.reading.table import Column, Table, check_size

_OF_A_TRIAL = ("rt", "trial_type", "trial_index", "time_elapsed", "internal_node_id", "plugin_version", "stimulus")


def _tidy(table: Table) -> str:
    response = named(table, "responses") or named(table, "response")
    trials = [(row, cells) for row, text in enumerate(response.texts() if response else ()) if (cells := _parsed(text))]
    if not trials:
        raise Question(
            "long_format",
            "This is a jsPsych log with a row for each trial, and has no survey trials. Name its person, item and "
            "score columns, and keep only the trials that count.",
            "--long PERSON,ITEM,SCORE; --where",
        )
    person = named(table, "run_id|(prolific_)?pid") or next(filter(identity_rank, table.columns), None)
    people = _people(table, person)
    # Unnamed questions are Q0, Q1, ... on every page, so the answers are told apart by the page's place.
    pages: dict[tuple[int, str], dict[int, Any]] = {}
    seen = Counter[int]()
    times = Counter[tuple[int, str]]()
    for row, cells in trials:
        seen[people[row]] += 1
        times.update((people[row], name) for name in cells)
        for name, value in cells.items():
            pages.setdefault((seen[people[row]], name), {})[people[row]] = value
    again = {name for (_, name), count in times.items() if count > 1}
    answers: dict[str, dict[int, Any]] = {}
    for (page, name), values in pages.items():
        answers.setdefault(f"page{page}_{name}" if name in again else name, {}).update(values)
    check_size(len(seen), len(answers))

    first = np.unique(people, return_index=True)[1]
    columns = [
        replace(column, role=ID if column is person else "" if identity_rank(column) else RECORD).take(
            first[list(seen)]
        )
        for column in table.columns
        if column.header not in (*_OF_A_TRIAL, "response", "responses")
        and ((codes := column.categories()[0]) == codes[first][people]).all()
    ]
    columns += [replace(from_texts([values.get(who) for who in seen]), header=name) for name, values in answers.items()]
    rebuild(table, columns)
    return "The answers of each person's survey trials make one row."


def _parsed(text: str) -> dict[str, Any]:
    try:
        return json.loads(text) if text.startswith("{") else {}
    except (ValueError, RecursionError):
        return {}


def _people(table: Table, person: Column | None) -> np.ndarray:
    """A number for each row's person. Without an ID, a new person begins where the trials count from the start."""
    if person and person.filled.all():
        return pd.factorize(person.categories()[0])[0]
    index = named(table, "trial_index") or table.columns[0]
    return np.cumsum(np.diff(index.numbers, prepend=-np.inf) <= 0)


TRIALS = Platform("jspsych", "jsPsych data", has("trial_type", "trial_index", "responses?|time_elapsed"), _tidy)
