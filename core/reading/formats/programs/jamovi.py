"""jamovi's .omv: a zip of the columns' descriptions, their labels, and their values one column after another."""

import io
import json
import operator
import re
import zipfile
from typing import Any

import numpy as np

_MISSING = -(2**31)
_RULE = re.compile(r"""\s*(==|!=|<=|>=|<|>)\s*(?:(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|["'](.*)["'])\s*""")
_SIGNS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}


def load(data: bytes, request: dict[str, Any]) -> dict[str, Any]:
    archive = zipfile.ZipFile(io.BytesIO(data))

    def member(name: str) -> bytes:
        return archive.read(name) if name in archive.namelist() else b""

    about = json.loads(member("metadata.json"))["dataSet"]
    labels = json.loads(member("xdata.json") or b"{}")
    numbers = member("data.bin")
    strings = member("strings.bin")
    rows = about["rowCount"]
    found: dict[str, Any] = {"rows": rows, "width": len(about["fields"]), "text_bytes": 0}
    found |= {part: {} for part in ("columns", "missing", "unapplied", "value_labels", "descriptions", "orders")}
    found["weight"] = about.get("weights")
    offset = 0
    for field in about["fields"]:
        stored = np.frombuffer(numbers, "<f8" if field["type"] == "number" else "<i4", rows, offset)
        offset += stored.nbytes
        if field.get("columnType") != "Filter":
            _add_column(found, field, stored, labels.get(field["name"], {}).get("labels", ()), strings)
        elif field.get("active", True) and (stored == 0).any():
            found["filtered"] = True
    return found


def _add_column(found: dict[str, Any], field: dict[str, Any], stored: np.ndarray, levels: Any, strings: bytes) -> None:
    """Each of the `levels` is a code, its label, and perhaps the text that it had when it was imported."""
    name = field["name"]
    labels = {level[0]: level[1] for level in levels}
    imported = {level[0]: level[2] if len(level) > 2 else level[1] for level in levels}
    values: Any = np.where(stored == _MISSING, np.nan, stored)
    # What the rules look at, for each value: its label, its imported text and its number.
    cases: dict[Any, tuple[str, str, float]]
    if field["type"] == "string":
        # Each value is the place in strings.bin at which its text begins.
        values = [strings[at : strings.find(b"\0", at)].decode(errors="replace") if at >= 0 else "" for at in stored]
        cases = {text: (text, text, _number(text)) for text in values if text}
    elif field.get("dataType") == "Text" or (labels and "dataType" not in field):
        values = [labels.get(code) for code in stored.tolist()]
        cases = {label: (label, imported[code], _number(imported[code])) for code, label in labels.items()}
        if field.get("measureType") == "Ordinal":
            found["orders"][name] = list(labels.values())
    else:
        found["value_labels"][name] = {code: label for code, label in labels.items() if label != str(code)}
        used = {*values[~np.isnan(values)].tolist(), *labels} if field.get("missingValues") else ()
        cases = {code: (labels.get(code, f"{code:g}"), imported.get(code, f"{code:g}"), code) for code in used}
    found["columns"][name] = values
    found["descriptions"][name] = field.get("description")

    missing = []
    for text in field.get("missingValues", ()):
        if rule := _RULE.fullmatch(text):
            missing += [value for value, case in cases.items() if _fits(rule, *case)]
        elif text.strip():
            found["unapplied"].setdefault(name, []).append(text)
    found["missing"][name] = [{"lo": value, "hi": value} for value in missing]
    if name in found["orders"]:
        found["orders"][name] = [label for label in found["orders"][name] if label not in missing]


def _fits(rule: re.Match[str], label: str, imported: str, number: float) -> bool:
    """As jamovi does it: a quoted text is compared with the label, and under == with the imported text as well."""
    sign, edge, text = rule.groups()
    if edge is not None:
        return not np.isnan(number) and _SIGNS[sign](number, float(edge))
    return _SIGNS[sign](label, text) or (sign == "==" and imported == text)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan
