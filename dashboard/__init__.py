"""The Reliascope dashboard and command line. Panel is loaded only when a page is asked for."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dashboard.app import App

__all__ = ["explore"]


def explore(data: Any = None, **choices: Any) -> "App":
    """The dashboard, to show in a notebook cell. Afterwards `app.results` is the `core.Analysis` on the screen.

    `data` is a DataFrame, `core.Responses`, or the path of a data file or of saved work; by default an example.
    `choices` say how to read it, as for `core.read`.
    """
    from dashboard.notebook import open_app

    return open_app(data, choices)
