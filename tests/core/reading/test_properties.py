"""Whatever the input, the reader gives sound responses or its own error."""

import contextlib
import csv
import gzip
import io
import random

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from core.common.errors import InputError
from core.reading import Choices, inspect, read
from tests.core.reading.exports import GRADEBOOKS, QUIZZES, SURVEYS, text
from tests.core.reading.test_programs import FILES, WORKSPACE

CELLS = ["", "", "0", "1", "2", "3", "-99", "1,5", "2.5", "1e308", "inf", "NA", "Agree", "disagree", "Yes", "A", "B"]
CELLS += [
    "id",
    "total",
    "Mean",
    "KEY",
    "freq",
    "Response",
    "Don't know",
    '"',
    "x\ny",
    "é",
    "²",
    "1 - Low",
    "a [b]",
    "a",
]
CHOICES = [
    {"header_rows": 0},
    {"header_rows": 2},
    {"skip_rows": 3},
    {"separator": "space"},
    {"decimal": ","},
    {"encoding": "utf-16"},
    {"items": ["a", "b"]},
    {"missing_codes": [1, "Agree"]},
    {"long": ["id", "a", "b"]},
    {"counts": "a"},
    {"matrix": 20},
    {"orders": [["A", "B", "1"]]},
    {"key": "AB"},
    {"key": {"a": "1"}},
    {"blanks_wrong": True},
    {"scale_range": [1, 2]},
    {"repeats": "last"},
    {"transpose": True},
    {"where": {"a": "1"}},
]


def check(source, choices):
    with contextlib.suppress(InputError):
        reading = inspect(source, Choices.from_dict(choices))
        data = reading.responses
        assert (data is None) == bool(reading.problem)
        if data is not None and data.scores is not None:
            assert data.scores.shape == (data.n, len(set(data.columns)))
            assert not np.isinf(data.scores).any()
            assert set(data.items) <= set(data.columns) == set(data.ranges)
            assert all(data.resolve(data.label(column)) == column for column in data.columns)
            assert all(len(groups) == data.n for groups in (*data.groups.values(), *data.options.values()))
            assert data.options.keys() == data.key.keys() <= set(data.columns)


@pytest.mark.parametrize("seed", range(4))
def test_random_tables(seed):
    rng = random.Random(seed)
    for _ in range(100):
        width = rng.randint(1, 5)
        pools = [rng.sample(CELLS, rng.randint(1, 4)) if rng.random() < 0.5 else "0123" for _ in range(width)]
        rows = [
            [rng.choice(pool if rng.random() < 0.9 else CELLS) for pool in pools] for _ in range(rng.randint(0, 10))
        ]
        header = ["id", "a", "b", "c", "d"][:width] if rng.random() < 0.7 else rng.choices(CELLS, k=width)
        choices = {name: value for choice in rng.sample(CHOICES, rng.randint(0, 2)) for name, value in choice.items()}
        content = "\n".join(map(rng.choice(",;\t ").join, [header, *rows]))
        check(content.encode() if rng.random() < 0.7 else pd.DataFrame(rows, columns=header), choices)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods", "sav", "dta"])
def test_damaged_files(kind, tmp_path):
    frame = pd.DataFrame({"id": list("pqrs"), "a": [1.0, 2, 3, 1], "b": [2.0, np.nan, 3, 1]})
    path = tmp_path / f"a.{kind}"
    if kind in ("sav", "dta"):
        getattr(pyreadstat, f"write_{kind}")(frame, path)
    else:
        (frame.to_csv if kind == "csv" else frame.to_excel)(path, index=False)
    rng = random.Random(kind)
    for _ in range(5 if kind in ("sav", "dta") else 60):  # Each of those starts a process.
        data = bytearray(path.read_bytes())
        for _ in range(rng.randint(1, 4)):
            data[rng.randrange(len(data))] = rng.randrange(256)
        check(data[: rng.randrange(len(data))] if rng.random() < 0.2 else data, {})


def test_random_scores_come_back_unchanged():
    rng = np.random.default_rng(0)
    for _ in range(60):
        people, items = rng.integers(7, 40), rng.integers(2, 9)
        low = rng.integers(0, 2)
        scores = rng.integers(low, low + rng.integers(2, 8), (people, items)) / rng.choice([1, 2])
        scores[1:][rng.random((people - 1, items)) < 0.05] = np.nan
        names = [f"q{item}" for item in range(items)]
        file = io.StringIO()
        separator, decimal = [",.", ";,", "\t,", "\t.", "|."][rng.integers(5)]
        pd.DataFrame(scores, columns=names).to_csv(file, index=False, sep=separator, decimal=decimal, na_rep="NA")
        data = read(file.getvalue().encode())
        assert list(data.items) == names
        np.testing.assert_array_equal(data.scores, scores)


@pytest.mark.slow
@pytest.mark.parametrize("export", QUIZZES | GRADEBOOKS | SURVEYS)
def test_exports_with_cells_rows_and_columns_spoilt(export):
    rng = random.Random(export)
    whole = list(csv.reader((QUIZZES | GRADEBOOKS | SURVEYS)[export].decode().splitlines()))
    for _ in range(10):
        rows = [list(row) for row in whole[: rng.choice([2, 3, 5, 12])]]
        for _ in range(rng.randint(0, 6)):
            rng.choice(rows[1:])[rng.randrange(len(rows[0]))] = rng.choice(CELLS)
        place, fate = rng.randrange(len(rows[0])), rng.random()
        for row in rows[fate < 0.3 :]:
            row[place : place + 1] = [""] if fate < 0.3 else [] if fate < 0.6 else [row[place]] * (1 + (fate > 0.9))
        check(text(rows), rng.choice([{}, {}, *CHOICES]))


def test_random_answer_strings_come_back_unchanged():
    rng = np.random.default_rng(0)
    for _ in range(30):
        scores = rng.integers(1, rng.integers(3, 7), (rng.integers(10, 40), rng.integers(5, 30)))
        lines = (f"{100 + row} {''.join(map(str, answers))}" for row, answers in enumerate(scores))
        np.testing.assert_array_equal(read("\n".join(lines).encode()).scores[:, 1:], scores)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["parquet", "jamovi", "jasp", "R"])
def test_damaged_files_of_other_programs(kind):
    whole = gzip.decompress(WORKSPACE) if kind == "R" else FILES[kind]()
    rng = random.Random(kind)
    for _ in range(3):
        data = bytearray(whole)
        data[rng.randrange(20, len(data))] = rng.randrange(256)
        check(data, {})
