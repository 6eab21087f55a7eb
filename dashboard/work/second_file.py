"""A further file that the work holds, such as the second occasion of a retest."""

import base64
import binascii
from dataclasses import dataclass, field

from core import InputError, Responses
from core.validity.occasions import read_like


@dataclass(frozen=True)
class SecondFile:
    """It is people's answers, so it has no place in a link, or in work that is saved without its data."""

    name: str
    content: str = field(repr=False)  # the file's bytes in Base64, as saved work is JSON

    @classmethod
    def of(cls, name: str, content: bytes) -> "SecondFile":
        return cls(name, base64.b64encode(content).decode("ascii"))

    def read(self, like: Responses) -> Responses:
        """Under the column names, ranges and keys of the first file."""
        try:
            content = base64.b64decode(self.content)
        except (binascii.Error, ValueError):
            raise InputError(f"The copy of {self.name} in this work is damaged. Open that file again.") from None
        return read_like(content, like, self.name)
