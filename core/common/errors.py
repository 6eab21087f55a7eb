"""The ways in which work stops early."""

from core.common.notice import Notice, with_flag


class InputError(ValueError):
    """The data or a choice cannot be used. The message names the cause and the cure.

    `text` is the message less the `flag` that cures it on the command line, for a screen that has buttons instead.

    Examples
    --------
    >>> import core
    >>> try:
    ...     core.analyze(core.example("lsat7"), drop="Q55")
    ... except core.InputError as error:
    ...     print(error)
    There is no item “Q55” in lsat7. Did you mean “Q5”?
    """

    def __init__(self, text: object = "", *more: object, flag: str = "") -> None:
        super().__init__(with_flag(str(text), flag), *more)
        self.text = str(text)
        self.flag = flag


class Unavailable(Exception):
    """One method does not apply to these data. The message says why; other methods carry on.

    Give a `Notice` for a reason that should stand among the notices too, not only in the figure's place.
    """

    @property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(each for each in self.args if isinstance(each, Notice))

    def __str__(self) -> str:
        return self.notices[0].text if self.notices else super().__str__()


class Cancelled(Exception):
    """Whoever asked for this work no longer wants it."""
