"""Forms. A `Field` has a Parameter, gets its widget from that by `from_param`, and reports entries by `param.depends`.

The value itself lives elsewhere, mostly in the work. A field reads it whenever its view is drawn and writes what the
user enters, so a value that was refused is put right by the next reading.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import panel as pn
import param

from core import InputError
from core.common.settings import Setting, setting
from dashboard.ui.fragment import HERE
from dashboard.ui.hosts import in_turn

LOOK: dict[str, Any] = {"stylesheets": [(HERE / "widgets.css").read_text(encoding="utf-8")], "margin": 0}
Choices = Mapping[str, Any]  # each value under the text that stands for it
Condition = Callable[[], object]


def always() -> bool:
    return True


@dataclass(frozen=True, kw_only=True)
class Source:
    """Where a field's value lives, and what the field offers just now."""

    read: Callable[[], Any]
    write: Callable[[Any], None]
    choices: Callable[[], Choices] | None = None
    shown: Condition = always
    enabled: Condition = always


class Field(param.Parameterized):
    """One labelled box. Each kind declares `value`, the Parameter that its widget comes from."""

    value: Any = param.Parameter()

    def __init__(self, declared: Setting, source: Source, attempt: Callable[..., None], **look: Any) -> None:
        """`attempt` runs an entry, and reports a refusal. `look` goes to the widget."""
        super().__init__()
        self._declared = declared
        self._source = source
        self._attempt = attempt
        self._is_refreshing = False
        self.widget = self._make_widget(LOOK | {"label": declared.label} | look)
        # Otherwise Panel holds an entry back for 50 ms, in which the press of a button can overtake it.
        self.widget._priority_changes = ["value", "active"]

    def refresh(self) -> None:
        """Show the value as it is now. That does not count as an entry."""
        self._is_refreshing = True
        try:
            self._show(self._source.read())
        finally:
            self._is_refreshing = False
        self.widget.param.update(visible=bool(self._source.shown()), disabled=not self._source.enabled())

    @param.depends("value", watch=True)
    def _report(self) -> None:
        if not self._is_refreshing:
            in_turn(partial(self._attempt, self._enter, self.value))

    def _enter(self, entry: Any) -> None:
        self._source.write(self._meaning(entry))

    def _make_widget(self, look: dict[str, Any]) -> Any:
        raise NotImplementedError

    def _show(self, value: Any) -> None:
        self.value = value

    def _meaning(self, entry: Any) -> Any:
        return entry


class _Select(pn.widgets.Select):
    """Panel leaves a first value of None out, so the menu would open blank although None is one of its choices."""

    def _init_params(self) -> dict[str, Any]:
        return super()._init_params() | {"value": self.value}


class Menu(Field):
    value = param.Selector(check_on_set=False)

    def _make_widget(self, look: dict[str, Any]) -> Any:
        self._offered: Choices = {}
        return _Select.from_param(self.param.value, **{"width": 190} | look)

    def choices(self) -> Choices:
        if self._source.choices:
            return self._source.choices()
        return {text: value for value, text in self._declared.choices.items()}

    def _show(self, value: Any) -> None:
        offered = dict(self.choices())
        if value not in offered.values():  # a link or saved work may hold a value that the menu does not list
            offered[self._declared.placeholder or "(none)" if value is None else str(value)] = value
        if list(offered.items()) != list(self._offered.items()):
            self._offered = offered
            self.param.value.objects = dict(offered)
        self.value = value


class Tick(Field):
    """A group of one box, because Panel's lone Checkbox has no name for screen readers."""

    value = param.ListSelector(default=[])

    def _make_widget(self, look: dict[str, Any]) -> Any:
        self.param.value.objects = [self._declared.label]
        return pn.widgets.CheckBoxGroup.from_param(self.param.value, **look)

    def _show(self, value: bool) -> None:
        self.value = [self._declared.label] if value else []

    def _meaning(self, entry: list[str]) -> bool:
        return bool(entry)


class Text(Field):
    value = param.String("")

    def _make_widget(self, look: dict[str, Any]) -> Any:
        usual: dict[str, Any] = {"width": 190, "placeholder": self._declared.placeholder}
        return pn.widgets.TextInput.from_param(self.param.value, **usual | look)

    def _show(self, value: str | None) -> None:
        self.value = value or ""

    def _meaning(self, entry: str) -> str | None:
        return None if self._declared.is_optional and not entry else entry


class LongText(Text):
    def _make_widget(self, look: dict[str, Any]) -> Any:
        return pn.widgets.TextAreaInput.from_param(self.param.value, sizing_mode="stretch_width", **look)


class _DecimalInput(pn.widgets.FloatInput):
    """Panel sends an empty box back to the browser as NaN, which then shows."""

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        return pn.widgets.input._SpinnerBase._process_param_change(self, params)


class Number(Field):
    """The widget gets no bounds: it would move a value inside them without a word."""

    value = param.Number(None)

    def _make_widget(self, look: dict[str, Any]) -> Any:
        declared = self._declared
        step = declared.step or (1 if declared.alternatives == (int,) else 0.05)
        usual = {"width": max(130, 7 * len(declared.label)), "step": step, "placeholder": declared.placeholder}
        return _DecimalInput.from_param(self.param.value, **usual | look)

    def _meaning(self, entry: float | None) -> Any:
        if entry is None and not self._declared.is_optional:
            raise InputError(f"“{self._declared.label}” needs a number, so it keeps the one that it had.")
        return self._declared.checked(entry)


def make_field(declared: Setting, source: Source, attempt: Callable[..., None], **look: Any) -> Field:
    """The kind of box that suits the setting. Text with a `height` gets several lines."""
    kind: type[Field]
    if source.choices or declared.choices:
        kind = Menu
    elif declared.kind is bool:
        kind = Tick
    elif set(declared.alternatives) <= {int, float}:
        kind = Number
    elif declared.alternatives == (str,):
        kind = LongText if "height" in look else Text
    else:
        raise TypeError(f"The field for {declared.name} needs `choices`.")
    return kind(declared, source, attempt, **look)


_KINDS: dict[Any, type] = {param.Boolean: bool, param.Integer: int, param.Number: float, param.String: str}


def as_setting(parameter: Any) -> Setting:
    """What a view's own Parameter declares, so that it is shown and checked as the work's settings are."""
    kind: Any = _KINDS.get(type(parameter), object)
    low, high = getattr(parameter, "bounds", None) or (None, None)
    offered = parameter.get_range() if isinstance(parameter, param.Selector) else {}
    field = setting(
        label=parameter.label,
        low=-math.inf if low is None else low,
        high=math.inf if high is None else high,
        between=getattr(parameter, "inclusive_bounds", None) == (False, False),
        step=getattr(parameter, "step", None),
        choices={value: text for text, value in offered.items()},
    )
    return replace(field.metadata["setting"], name=parameter.name, kind=kind | None if parameter.allow_None else kind)


class Button(param.Parameterized):
    """Each press is reported as a press, whatever the page showed at the time."""

    pressed = param.Event()

    def __init__(self, action: Callable[[], None], shown: Condition, enabled: Condition, **look: Any) -> None:
        super().__init__()
        self._action = action
        self._shown = shown
        self._enabled = enabled
        self.widget = pn.widgets.Button.from_param(self.param.pressed, **LOOK | look)

    def refresh(self) -> None:
        self.widget.param.update(visible=bool(self._shown()), disabled=not self._enabled())

    @param.depends("pressed", watch=True)
    def _report(self) -> None:
        in_turn(self._act)

    def _act(self) -> None:
        if self._shown() and self._enabled():  # the second press of a double click may find its job done
            self._action()
