"""The ways in which work stops early."""


class InputError(ValueError):
    """The data or a choice cannot be used. The message names the cause and the cure."""


class Unavailable(Exception):
    """One method does not apply to these data. The message says why; other methods carry on."""


class Cancelled(Exception):
    """Whoever asked for this work no longer wants it."""
