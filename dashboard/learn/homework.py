"""Each student's own sample. It follows from their name by a rule, so nothing needs to be stored."""

import hashlib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace

from core import InputError

FIRST_SET = "1"
SAMPLE_NUMBERS = 10**9  # two of 1,000 students then share a sample in one class of 2,000
_ACCENTS = range(0x300, 0x370)  # other combining marks are the vowels of many scripts


@dataclass(frozen=True)
class Homework:
    label: str = FIRST_SET  # another label gives every student another sample
    sample: int | None = None  # its seed
    student: str = ""  # for their own screen; it is never put in an address

    def of(self, student: str) -> "Homework":
        digest = hashlib.sha256(f"{self.label}\n{plain_name(student)}".encode(errors="replace")).digest()
        return replace(self, sample=int.from_bytes(digest, "big") % SAMPLE_NUMBERS, student=student.strip())

    def pairs(self) -> dict[str, str]:
        return {"homework": self.label} | ({} if self.sample is None else {"draw": str(self.sample)})

    @classmethod
    def in_link(cls, query: Mapping[str, str]) -> "Homework | None":
        if "homework" not in query:
            return None
        if "draw" not in query:
            return cls(query["homework"])
        if not 0 <= int(query["draw"]) < SAMPLE_NUMBERS:
            raise InputError("There is no sample of that number.")
        return cls(query["homework"], int(query["draw"]))


def plain_name(student: str) -> str:
    """What is left of a name or number without the ways in which a student and a class list spell it differently.

    >>> plain_name("Núñez,  ANA-María"), plain_name("ana maria nunez"), plain_name("00 123-456")
    ('ana maria nunez', 'ana maria nunez', '123456')
    """
    letters = [each for each in unicodedata.normalize("NFKD", student.casefold()) if ord(each) not in _ACCENTS]
    kept = [each if unicodedata.category(each)[0] in "LMN" else " " for each in letters if each not in "'’"]
    words = "".join(kept).split()
    if not words:
        raise InputError("Type your name or your student number.")
    if any(each.isdigit() for each in kept):
        return "".join(words).lstrip("0") or "0"  # a spreadsheet drops the zeros
    return " ".join(sorted(words))
