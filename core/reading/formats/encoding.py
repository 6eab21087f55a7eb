"""From bytes to text."""

import codecs
import re
from contextlib import suppress

from core.common.errors import InputError
from core.common.notice import Notice
from core.reading.cells import tidy
from core.reading.notices import note
from core.reading.record import Guess

_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "cp1258")
_DETECTED = (
    *_LATIN,
    *("cp1251", "cp1253", "cp1255", "cp1256", "cp874"),
    *("cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949", "koi8-r"),
)
ENCODINGS = ("utf-8", "utf-16", *_DETECTED, "iso8859-2", "mac_roman", "cp850", "cp866", "shift_jis")
# Western text is the most common, and shares most of its letters with its neighbours.
_WESTERN_ODDS = 1.15
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, encoding: str | None) -> tuple[str, str, list[Notice]]:
    """The text, the encoding that was used, and a warning if that was only a guess."""
    notices = []
    encoding = encoding or _evident(data)
    if encoding is None:
        encoding = _legacy(data)
        text = f"The file is not UTF-8 and was read as {encoding}. If letters look wrong, choose its encoding."
        notices.append(note("encoding", text))
    try:
        text = data.decode(encoding)
    except UnicodeError:
        raise InputError(
            f"The file is not valid {encoding} text. Choose another encoding, or save it as UTF-8."
        ) from None
    sample = text[:20_000]
    if "\0" in text or len(re.findall(r"[\x01-\x08\x0e-\x19]", sample)) > len(sample) / 100:
        raise InputError(
            "The file is not text in this encoding, nor in any format that we know. Save it as CSV or .xlsx."
        )
    return text.lstrip("\ufeff"), encoding, notices


def _evident(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits and separators leave every other byte of UTF-16 zero.
    even = data[0:4000:2]
    odd = data[1:4000:2]
    if odd.count(0) > len(odd) / 3 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 3 > odd.count(0):
        return "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def _legacy(data: bytes) -> str:
    """Detection is surest on the words alone, so it gets the header, or else the cells that are not plain ASCII."""
    sample = _foreign_cells(data)
    western = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
    high = re.findall(rb"[\x80-\xff]", sample)
    # Accents stand alone among plain letters, and other scripts come in runs.
    accents = sum(map(len, re.findall(rb"[\x80-\xff]{2,}", sample))) < len(high) / 2
    if len(set(high)) < (3 if accents else 2):
        return western
    import chardet

    among = _LATIN if accents else _DETECTED
    ranked = chardet.detect_all(sample, ignore_threshold=True, compat_names=False, include_encodings=among)
    fitting = {
        codecs.lookup(found["encoding"]).name: found["confidence"] for found in ranked[::-1] if found["encoding"]
    }
    for encoding in sorted(fitting, key=lambda name: -fitting[name] * (_WESTERN_ODDS if name == "cp1252" else 1)):
        with suppress(UnicodeError):
            data.decode(encoding)
            return encoding
    return western


def _foreign_cells(data: bytes) -> bytes:
    lines = [line for line in data[:300_000].splitlines() if not line.isascii()][:100]
    cells = dict.fromkeys(cell for line in lines for cell in re.split(rb'[,;\t"]', line) if not cell.isascii())
    return b" ".join(cells)[:4000]


def encoding_guess(data: bytes, encoding: str) -> Guess:
    """The encoding, with every common one under which the text is valid, and how a piece of it then reads."""
    sample = (
        b"" if encoding.lower().startswith(("utf-16", "utf-32")) else _foreign_cells(data.removeprefix(codecs.BOM_UTF8))
    )
    previews = {name: sample.decode(name, "replace") for name in (encoding, *ENCODINGS)}
    valid = {name: tidy(text)[:40] for name, text in previews.items() if name == encoding or "\ufffd" not in text[:-1]}
    return Guess("encoding", "Encoding", encoding, tuple(valid), tuple(valid.values()) if sample else ())
