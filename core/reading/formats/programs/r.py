"""R's .rds and .RData. Only data frames and matrices are looked at; nothing in the file is run."""

from collections.abc import Iterator
from typing import Any

import numpy as np

_LATIN_1 = 4  # Among the flags of a string.
_HAS_ATTRIBUTES = 1 << 9
# Kinds of object, by their numbers in R's serialize.c.
_WEAK_REFERENCE = 23
_RAW = 24
_PERSISTENT = 247
_PACKAGE = 248
_BASE_NAMESPACE = 250
_UNBOUND = 252
_NULL = 254


def load(data: bytes, request: dict[str, Any]) -> dict[str, Any]:
    top = _parse(data)
    reader = _Reader(request["encoding"])
    tables = dict(reader.tables(reader.pairs(top) if data.startswith(b"RD") else {"data": top}))
    if not tables:
        raise ValueError("it holds no data frame and no matrix")
    sheet = request["sheet"] or max(tables, key=lambda name: np.prod(reader.shape(tables[name])))
    listed = {"sheets": list(tables), "sheet": sheet} if len(tables) > 1 or request["sheet"] else {}
    if sheet not in tables:
        return listed | {"rows": 0, "width": 0, "text_bytes": 0, "columns": {}}
    rows, width = reader.shape(tables[sheet])
    shape = {"rows": rows, "width": width, "text_bytes": 0}
    return (
        shape
        if rows > request["people"] or rows * width > request["cells"]
        else shape | listed | reader.table(tables[sheet])
    )


def _parse(data: bytes) -> Any:
    from rdata.parser import parse_data

    is_workspace = data.startswith(b"RD")
    try:
        return parse_data(data, extension=".rda" if is_workspace else ".rds").object
    except (ValueError, NotImplementedError, KeyError):
        body = data[5:] if is_workspace else data
        if not body.startswith(b"X\n"):
            raise
        return _parse_skipping(body[2:])


def _parse_skipping(body: bytes) -> Any:
    """Fitted models hold kinds of object that the library lacks. None of those is data, so each is read as NULL."""
    from rdata.parser import DEFAULT_ALTREP_MAP, RObject
    from rdata.parser._parser import BYTECODE_SPECIAL_SET, parse_r_object_info
    from rdata.parser._xdr import ParserXDR

    bytecode = {kind.value for kind in BYTECODE_SPECIAL_SET}

    class Skipping(ParserXDR):
        def parse_R_object(
            self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: int | None = None
        ) -> Any:
            references = [] if reference_list is None else reference_list
            start = self.file.tell()
            flags = 0 if info_int in bytecode else self.parse_int()
            kind = flags & 0xFF
            if kind not in (_WEAK_REFERENCE, _RAW, _PERSISTENT, _PACKAGE, _BASE_NAMESPACE, _UNBOUND):
                self.file.seek(start)
                return super().parse_R_object(references, bytecode_rep_list, info_int)
            null = RObject(info=parse_r_object_info(_NULL), value=None, attributes=None)
            if kind == _RAW:
                self.parse_string(self.parse_int())
            if kind in (_PERSISTENT, _PACKAGE):
                self.parse_int()
                self._parse_vector_value(references)
            if kind in (_PERSISTENT, _PACKAGE, _WEAK_REFERENCE):
                references.append(null)
            if flags & _HAS_ATTRIBUTES:
                self.parse_R_object(references, bytecode_rep_list)
            return null

    return Skipping(memoryview(body), expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP).parse_all().object


def _itself(node: Any) -> Any:
    return node.referenced_object if node.info.type.name == "REF" else node


def _dates(numbers: np.ndarray, are_days: bool) -> np.ndarray:
    """R counts days, or seconds in UTC, from 1970."""
    known = np.isfinite(numbers)
    moments = np.floor(np.where(known, numbers, 0)).astype(np.int64).astype(f"datetime64[{'D' if are_days else 's'}]")
    texts = np.datetime_as_string(moments, timezone="UTC").astype(object)
    texts[~known] = None
    return texts


class _Reader:
    def __init__(self, encoding: str | None) -> None:
        self.encoding = encoding

    def text(self, node: Any) -> str | None:
        if node.value is None:
            return None
        try:
            return node.value.decode("latin-1" if node.info.gp & _LATIN_1 else self.encoding or "utf-8")
        except UnicodeError:
            return node.value.decode("cp1252", "replace")

    def pairs(self, node: Any) -> dict[Any, Any]:
        """The entries of a pairlist: a workspace, or an object's attributes."""
        entries = {}
        while node is not None and node.info.type.name == "LIST":
            entries[self.text(_itself(node.tag).value)], node = _itself(node.value[0]), node.value[1]
        return entries

    def values(self, node: Any) -> Any:
        kind = node.info.type.name if node is not None else "NIL"
        if kind == "STR":
            return [self.text(each) for each in node.value]
        if kind not in ("INT", "REAL", "LGL"):
            return []
        numbers = np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan)
        # R's NA is a NaN that makes NumPy warn in arithmetic.
        return np.where(np.isnan(numbers), np.nan, numbers)

    def attribute(self, node: Any, name: str) -> Any:
        return self.values(self.pairs(node.attributes).get(name))

    def tables(self, objects: dict[Any, Any], inside: bool = False) -> Iterator[tuple[str, Any]]:
        for name, node in objects.items():
            is_list = node.info.type.name == "VEC"
            if "data.frame" in self.attribute(node, "class") if is_list else len(self.attribute(node, "dim")) == 2:
                yield name, node
            elif is_list and not inside:
                names = [f"{name}${part}" for part in self.attribute(node, "names") or range(1, len(node.value) + 1)]
                yield from self.tables(dict(zip(names, node.value, strict=False)), inside=True)

    def shape(self, node: Any) -> tuple[int, int]:
        if node.info.type.name == "VEC":
            # Row names 1, 2, ... are stored as NA and their number. A column may be a list or a table of its own.
            names = self.attribute(node, "row.names")
            is_counted = isinstance(names, np.ndarray) and len(names) == 2 and np.isnan(names[0])
            return int(abs(names[1])) if is_counted else len(names), len(node.value)
        rows, width = self.attribute(node, "dim")
        return int(rows), int(width)

    def table(self, node: Any) -> dict[str, Any]:
        found: dict[str, Any] = {part: {} for part in ("columns", "value_labels", "descriptions", "orders")}
        rows, width = self.shape(node)
        if node.info.type.name == "VEC":
            row_names = self.attribute(node, "row.names")
            names = self.attribute(node, "names")
        else:
            dimnames = self.pairs(node.attributes).get("dimnames")
            row_names, names = map(self.values, dimnames.value) if dimnames else ([], [])
        if isinstance(row_names, list) and row_names:
            found["columns"][""] = row_names
        values = self.values(node)
        for place in range(width):
            name = (names[place] if len(names) else None) or f"V{place + 1}"
            while name in found["columns"]:
                name += " "  # The space goes again when names are made unique.
            if node.info.type.name != "VEC":
                found["columns"][name] = values[place * rows : (place + 1) * rows]
            elif len(self.values(node.value[place])) == rows:
                self.column(found, name, node.value[place])
            else:
                found.setdefault("nested", []).append(name)
        return found

    def column(self, found: dict[str, Any], name: str, node: Any) -> None:
        values = self.values(node)
        classes = self.attribute(node, "class")
        if "factor" in classes:
            levels = self.attribute(node, "levels")
            values = np.array([None, *levels], dtype=object)[np.nan_to_num(values).astype(int)]
            found["orders"] |= {name: levels} if "ordered" in classes else {}
        if "integer64" in classes:
            # The package bit64 keeps whole numbers in the bits of doubles, and the lowest of them for NA.
            whole = np.asarray(np.ma.getdata(node.value), dtype=float).view(np.int64).tolist()
            values = np.array([None if number == -(2**63) else number for number in whole], dtype=object)
        if {"Date", "POSIXct"} & set(classes) and isinstance(values, np.ndarray):
            values = _dates(values, "Date" in classes)
        if {"Date", "POSIXct", "difftime"} & set(classes):
            found.setdefault("dates", []).append(name)
        # As the package haven keeps them from SPSS and Stata.
        labels = self.pairs(node.attributes).get("labels")
        if labels is not None:
            found["value_labels"][name] = dict(zip(self.values(labels), self.attribute(labels, "names"), strict=False))
        spans = [(code, code) for code in self.attribute(node, "na_values")]
        spans += [tuple(ends)] if len(ends := self.attribute(node, "na_range")) == 2 else []
        found.setdefault("missing", {})[name] = [{"lo": low, "hi": high} for low, high in spans]
        found["descriptions"][name] = next(iter(self.attribute(node, "label")), None)
        found["columns"][name] = values
