"""jamovi's .omv: a zip of the columns' descriptions, their labels, and their values one column after another."""

import io
import json
import re
import zipfile
from typing import Any

import numpy as np

_MISSING = -(2**31)
_RULE = re.compile(r"""\s*(==|<=|>=|<|>)\s*(?:(-?[\d.]+)|["'](.*)["'])\s*""")


def load(data: bytes, request: dict[str, Any]) -> dict[str, Any]:
    archive = zipfile.ZipFile(io.BytesIO(data))

    def member(name: str) -> bytes:
        return archive.read(name) if name in archive.namelist() else b""

    about = json.loads(member("metadata.json"))["dataSet"]
    labels = json.loads(member("xdata.json") or b"{}")
    rows, numbers, strings = about["rowCount"], member("data.bin"), member("strings.bin")
    found: dict[str, Any] = {"rows": rows, "width": len(about["fields"]), "text_bytes": 0}
    found |= {part: {} for part in ("columns", "missing", "value_labels", "descriptions", "orders")}
    offset = 0
    for field in about["fields"]:
        name, levels = field["name"], {level[0]: level[1] for level in labels.get(field["name"], {}).get("labels", ())}
        stored = np.frombuffer(numbers, "<f8" if field["type"] == "number" else "<i4", rows, offset)
        offset += stored.nbytes
        values: Any = np.where(stored == _MISSING, np.nan, stored)
        if field.get("columnType") == "Filter":
            found["filtered"] = found.get("filtered") or (field.get("active", True) and (stored == 0).any())
            continue
        if field["type"] == "string":
            # Each value is the place in strings.bin at which its text begins.
            values = [
                strings[at : strings.find(b"\0", at)].decode(errors="replace") if at >= 0 else "" for at in stored
            ]
        elif field.get("dataType") == "Text" or (levels and "dataType" not in field):
            values = [levels.get(code) for code in stored.tolist()]
            found["orders"] |= {name: list(levels.values())} if field.get("measureType") == "Ordinal" else {}
        else:
            found["value_labels"][name] = {code: label for code, label in levels.items() if label != str(code)}
        found["columns"][name], found["descriptions"][name] = values, field.get("description")
        found["missing"][name] = [
            _span(*rule.groups()) for rule in map(_RULE.fullmatch, field.get("missingValues", ())) if rule
        ]
    return found


def _span(sign: str, number: str | None, text: str | None) -> dict[str, Any]:
    if number is None:
        return {"lo": text, "hi": text}
    edge = float(number if "=" in sign else np.nextafter(float(number), np.inf if sign == ">" else -np.inf))
    return {"lo": -np.inf if "<" in sign else edge, "hi": np.inf if ">" in sign else edge}
