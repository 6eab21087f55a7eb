"""How the occasions of a retest are laid out in the data."""

from contextlib import suppress
from dataclasses import dataclass, replace

from core import InputError, Responses
from core.common.settings import check_settings, setting
from core.validity.occasions import occasions
from dashboard.work.second_file import SecondFile


@dataclass(frozen=True, kw_only=True)
class Retest:
    id: str = setting("", "for a retest: the column that says who each row is from", label="Who", example="COLUMN")
    occasion: str = setting(
        "", "for a retest: the column of each row's occasion, or rater", label="When, or by whom", example="COLUMN"
    )
    side_by_side: bool = setting(
        False, "a retest whose occasions stand side by side, as the codebook says", label="Occasions side by side"
    )
    first_occasion: str = setting(
        "", "the occasion to begin with; by default the one that sorts first", label="Begin with", example="NAME"
    )
    second_file: SecondFile | None = None

    def __post_init__(self) -> None:
        check_settings(self)

    @property
    def is_chosen(self) -> bool:
        """On the screen the choices come one at a time, and nothing happens until they are complete."""
        return self.side_by_side or bool(self.id and (self.occasion or self.second_file))

    @property
    def keywords(self) -> dict[str, str]:
        """For `core.occasions`."""
        given = {"id": self.id, "occasion": self.occasion, "first": self.first_occasion}
        return {name: value for name, value in given.items() if value}

    @property
    def choice_of_rows(self) -> tuple[str, ...]:
        """All that decides which rows are the first occasion's."""
        return (self.occasion, self.first_occasion) if self.id and self.occasion else ()

    def code(self) -> list[str]:
        """`joined`, as lines of a script."""
        arguments = ["data", *([repr(self.second_file.name)] if self.second_file else [])]
        arguments += [f"{name}={value!r}" for name, value in self.keywords.items()]
        return [f"data = core.occasions({', '.join(arguments)})"] if self.is_chosen else []

    def joined(self, data: Responses) -> Responses:
        """The people of the first occasion, with their later answers; the data themselves if there is no retest."""
        if not self.is_chosen:
            return data
        return occasions(data, self.second_file and self.second_file.read(data), **self.keywords)

    def checked(self, data: Responses) -> "Retest":
        if self.side_by_side and (self.id or self.occasion or self.second_file):
            raise InputError("Occasions that stand side by side need no column of IDs or occasions. Choose one layout.")
        who, when = (name and data.column(name) for name in (self.id, self.occasion))
        named = replace(self, id=who, occasion=when)
        named.joined(data)
        return named

    def kept_for(self, data: Responses) -> "Retest":
        """Ours if these data can serve it, as they may not after the file is read anew."""
        with suppress(InputError):
            return self.checked(data)
        return Retest()
