"""Panel widgets in our style, each calling back with its new value. The only module that names them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import panel as pn
from panel.widgets import Widget

from dashboard.ui.fragment import HERE
from dashboard.ui.hosts import in_turn

_LOOK: dict[str, Any] = {"stylesheets": [(HERE / "widgets.css").read_text(encoding="utf-8")], "margin": 0}
Changed = Callable[[Any], None] | None


class Controls:
    """`attempt` runs each callback, so that bad input ends in a message."""

    def __init__(self, attempt: Callable[..., None]) -> None:
        self._attempt, self._syncing = attempt, False

    def sync(self, widget: Widget, **values: Any) -> None:
        """Make a widget show the state, without that counting as the user's doing."""
        self._syncing = True
        try:
            widget.param.update({name: value for name, value in values.items() if getattr(widget, name) != value})
        finally:
            self._syncing = False

    def _wired(self, widget: Any, changed: Changed, parameter: str = "value") -> Any:
        if changed:
            widget.param.watch(partial(self._report, changed), parameter)
        return widget

    def _report(self, changed: Callable[[Any], None], event: Any) -> None:
        if not self._syncing:
            in_turn(partial(self._attempt, changed, event.new))

    def button(self, label: str, clicked: Callable[[], None], primary: bool = False) -> Any:
        button = pn.widgets.Button(label=label, color="primary" if primary else "default", **_LOOK)
        return self._wired(button, lambda _: clicked(), "clicks")

    def select(
        self, label: str, options: Mapping[str, Any], changed: Changed = None, width: int = 190, **more: Any
    ) -> Any:
        return self._wired(pn.widgets.Select(label=label, options=dict(options), width=width, **_LOOK, **more), changed)

    def multiple(self, label: str) -> Any:
        return pn.widgets.MultiSelect(label=label, size=8, width=340, **_LOOK)

    def checkbox(self, label: str, changed: Changed = None, value: bool = False) -> Any:
        """A group of one, whose value is [label] or []: Panel's lone Checkbox has no name for screen readers."""
        group = pn.widgets.CheckBoxGroup(options=[label], value=[label] * value, **_LOOK)
        return self._wired(group, changed and (lambda ticked: changed(bool(ticked))))

    def tick(self, checkbox: Any, value: bool) -> None:
        self.sync(checkbox, value=list(checkbox.options) * value)

    def number(self, label: str, value: float | None, changed: Changed = None, width: int = 130, **more: Any) -> Any:
        """An emptied box is passed over, unless None is the value to begin with."""
        kind = pn.widgets.FloatInput if isinstance(value, float) else pn.widgets.IntInput
        box = kind(label=label, value=value, width=width, placeholder="", **_LOOK, **more)
        return self._wired(box, changed and (lambda new: None if new is None and value is not None else changed(new)))

    def text(
        self, label: str, value: str = "", changed: Changed = None, width: int = 190, placeholder: str = ""
    ) -> Any:
        box = pn.widgets.TextInput(label=label, value=value, width=width, placeholder=placeholder, **_LOOK)
        return self._wired(box, changed)

    def text_area(self, label: str, max_length: int) -> Any:
        return pn.widgets.TextAreaInput(
            label=label, max_length=max_length, height=220, sizing_mode="stretch_width", **_LOOK
        )
