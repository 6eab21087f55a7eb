"""Wenjuanxing (问卷星). Headers begin with the question's number; −2 and −3 are empty and skipped answers."""

import re
from dataclasses import replace

import numpy as np

from core.reading.platforms.base import Platform, assign, has
from core.reading.proposing.roles import RECORD, TIME
from core.reading.table import Table


def _tidy(table: Table) -> str:
    assign(table, {TIME: "提交答卷时间|所用时间", RECORD: "来源(详情)?"})
    numbers = [found[0] if (found := re.match(r"\d+(?=[、.．])", column.header)) else "" for column in table.columns]
    skipped = False
    for place, (column, number) in enumerate(zip(table.columns, numbers, strict=True)):
        gaps = np.isin(column.numbers, (-2, -3)) & (-1 not in column.values)
        skipped |= bool(gaps.any())
        # The rows of a grid share its number.
        stem = number if number and numbers.count(number) > 1 else column.stem
        table.columns[place] = replace(column, numbers=np.where(gaps, np.nan, column.numbers), stem=stem)
    return "Its codes −2 and −3 were read as no answer." if skipped else ""


SURVEY = Platform("wenjuanxing", "a Wenjuanxing export", has("提交答卷时间", "所用时间|来自IP"), _tidy)
