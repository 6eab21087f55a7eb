"""The files of statistics programs, with their labels and their declared missing values."""

import codecs
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from core.common import limits
from core.common.errors import InputError
from core.common.notice import Cure
from core.common.phrases import counted, quoted
from core.reading.cells import cell_text, number_text, to_number
from core.reading.choices import Choices
from core.reading.formats.encoding import encoding_guess
from core.reading.formats.frames import read_frame
from core.reading.notices import doubt, flag, note
from core.reading.proposing.roles import TIME
from core.reading.record import Guess
from core.reading.table import Column, Table, check_size
from core.runtime.progress import checkpoint

_WORKER = Path(__file__).with_name("labelled_worker.py")
_PATIENCE_SECONDS = 180
_WEIGHT = "the people's weights"
_SCRIPTS = {"R": "r", "Parquet": "parquet", "Arrow": "parquet", "jamovi": "jamovi", "JASP": "jasp"}


def read_labelled(data: bytes, program: str, choices: Choices) -> Table:
    """`program` is as `signatures` names it."""
    about = _load(data, program, choices)
    check_size(about["rows"], about["width"])
    limits.check_bytes(about["rows"] * about["text_bytes"], "Unpacked, the file")
    checkpoint(0.6)

    frame = pd.DataFrame(about.pop("columns"))
    table = read_frame(frame, choices)
    _describe_file(table, about, choices)
    # Names were tidied and made unique on the way, and an empty column without a name is gone.
    stored = {cell_text(name): name for name in reversed(frame.columns)}
    codes: set[str] = set()
    gaps = 0
    for position, before in enumerate(table.columns):
        column = _labelled(before, stored.get(before.header, ""), about)
        if column.variety < before.variety:
            gaps += int(before.filled.sum() - column.filled.sum())
            codes.update(
                map(number_text, np.setdiff1d(before.values, column.values)), {*before.words} - {*column.words}
            )
        table.columns[position] = column
    if gaps:
        listed = ", ".join(sorted(codes, key=lambda code: (len(code), code))[:12])
        text = f"The file declares {listed} as missing in some columns: {counted(gaps, 'missing answer')}."
        table.notices.append(note("declared_missing", text))
    _offer_weight(table, cell_text(about.get("weight")))
    return table


def _offer_weight(table: Table, name: str) -> None:
    for place, column in enumerate(table.columns):
        if name and column.header.casefold() == name.casefold():
            table.columns[place] = replace(column, role=_WEIGHT)
            text = f"The file weights people by “{column.label}”. Everyone counts once unless you use these weights."
            if (column.values == column.values.round()).all():
                text += " If they are numbers of people, name the column as the counts instead."
            cure = Cure("Use these weights", "options", {"people_weights": column.name})
            table.notices.append(doubt("declared_weight", text, flag("people-weights", column.name), cure=cure))


def _describe_file(table: Table, about: dict[str, Any], choices: Choices) -> None:
    if sheets := tuple(about.get("sheets", ())):
        table.sheets = sheets
        sheet = about["sheet"]
        table.guesses.append(Guess("sheet", "Table", sheet if sheet in sheets else sheets[0], sheets))
        if sheet not in sheets:
            table.problem = f"There is no table “{sheet}”. The file has {quoted(sheets, 20)}."
        elif choices.sheet is None:
            table.notices.append(note("sheet", f"Read the table “{sheet}”. The file has {quoted(sheets)}."))
    if encoding := about.get("encoding"):
        texts = [*about["descriptions"].values(), *(word for column in table.columns for word in column.words[:5])]
        texts += [label for labels in about["value_labels"].values() for label in labels.values()]
        with suppress(LookupError):
            sample = "\n".join(map(cell_text, [*about["descriptions"], *texts])).encode(encoding, "ignore")
            table.guesses.append(encoding_guess(about.get("sample") or sample, codecs.lookup(encoding).name))
    if about.get("repaired"):
        text = f"Some of the file's text is not valid {encoding}, and shows as “\ufffd”. The numbers are not affected."
        table.notices.append(note("encoding", text))
    if nested := about.get("nested"):
        table.notices.append(note("nested_columns", f"Left out {quoted(nested)}, as each holds a list or a table."))
    if unapplied := about.get("unapplied"):
        rules = quoted([f"{name} {rule}" for name, own in unapplied.items() for rule in own])
        text = f"The file's rules for missing values {rules} could not be applied. List such values as missing codes."
        table.notices.append(doubt("missing_rule_ignored", text, "--missing-codes"))
    if about.get("filtered"):
        table.notices.append(doubt("filter_ignored", "The file has a filter, which was not applied: every row counts."))


def _labelled(column: Column, name: str, about: dict[str, Any]) -> Column:
    declared = about.get("missing", {}).get(name, [])
    spans = [(span["lo"], span["hi"]) for span in declared if not isinstance(span["lo"], str)]
    texts = [cell_text(span["lo"]) for span in declared if isinstance(span["lo"], str)]
    spans += [(number, number) for number in map(to_number, texts) if number is not None]
    column = column.replacing(dict.fromkeys(texts, np.nan))
    numbers = column.numbers
    for low, high in spans:
        numbers = np.where((numbers >= low) & (numbers <= high), np.nan, numbers)
    value_labels = {
        float(value): cell_text(label)
        for value, label in about.get("value_labels", {}).get(name, {}).items()
        if isinstance(value, int | float)
        and np.isfinite(value)
        and not any(low <= value <= high for low, high in spans)
    }
    description = cell_text(about.get("descriptions", {}).get(name)) or column.description
    order = tuple(map(cell_text, about.get("orders", {}).get(name, ()))) if column.words else ()
    role = TIME if name in about.get("dates", ()) else ""
    return replace(column, numbers=numbers, value_labels=value_labels, description=description, order=order, role=role)


def _load(data: bytes, program: str, choices: Choices) -> dict[str, Any]:
    """What the program's script in `programs` returns."""
    request: dict[str, object] = {"program": program, "script": _SCRIPTS.get(program, "readstat")}
    request |= {"encoding": choices.encoding, "sheet": choices.sheet}
    request |= {"people": limits.MAX_PEOPLE, "cells": limits.MAX_CELLS, "size": limits.MAX_BYTES}
    command = [sys.executable, "-P", str(_WORKER), json.dumps(request)]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as worker,
        ThreadPoolExecutor(1) as pool,
    ):
        exchange = pool.submit(worker.communicate, data, _PATIENCE_SECONDS)
        try:
            while not wait([exchange], timeout=0.2).done:
                checkpoint()
        finally:
            worker.kill()
    finished = exchange.exception() is None and worker.returncode == 0
    result: dict[str, Any] = pickle.loads(exchange.result()[0]) if finished else {"error": "it seems damaged"}
    if "error" in result:
        raise InputError(
            f"The {program} file cannot be read ({result['error']}). Save it again, or export its data as CSV."
        )
    return result
