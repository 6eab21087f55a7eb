"""What all views share: they draw only while they are on the screen."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import param
from markupsafe import Markup
from panel.viewable import Viewer

from dashboard import markup
from dashboard.state.loader import Loader
from dashboard.state.state import State
from dashboard.state.tasks import Task, is_busy
from dashboard.ui.browser import Browser
from dashboard.ui.forms import Button, Choices, Condition, Field, Source, always, as_setting, make_field
from dashboard.ui.fragment import Fragment
from dashboard.ui.layout import Block, Blocks, column, dim, row
from dashboard.words.explanations import Explanation
from dashboard.work.settings import SETTINGS, value_of


class Focus(param.Parameterized):
    item = param.String(doc="The item last pointed out, which pages about single items turn to.")


class Context:
    """What a view may reach."""

    def __init__(self, state: State, loader: Loader, browser: Browser) -> None:
        self.state = state
        self.loader = loader
        self.browser = browser
        self.focus = Focus()
        browser.is_busy = partial(is_busy, state.host)


class View(Viewer):
    """`build` makes the layout, once. `draw` brings it up to date after any of the state's `follows` changes.

    A form is just the names of what it shows: `self.form("missing", "seed")`. A name is one of the view's own
    Parameters, or else the key of a setting of the work.
    """

    follows: ClassVar[tuple[str, ...]] = ("work", "results")

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.state = context.state
        self.children: list[View] = []
        self.shown = False
        self._controls: list[Field | Button] = []
        self.layout = self.build()
        self.follow(self.state, *{*self.follows, *(["work", "data"] if self._controls else [])})

    def __panel__(self) -> Any:
        return self.layout

    def build(self) -> Any:
        raise NotImplementedError

    def draw(self) -> None:
        pass

    def refresh(self, *_: Any) -> None:
        """Bring the forms up to date and draw, if the view is on the screen."""
        if self.shown:
            for control in self._controls:
                control.refresh()
            self.draw()

    def follow(self, owner: param.Parameterized, *names: str) -> None:
        if names:
            owner.param.watch(self.refresh, list(names))

    def set_shown(self, shown: bool) -> None:
        self.shown = shown
        self.refresh()
        for child in self.children:
            child.set_shown(shown)

    def form(self, *parts: Any) -> Any:
        """A row of fields, given by name, and of anything else."""
        return row(*(self.field(part) if isinstance(part, str) else part for part in parts))

    def field(
        self,
        name: str,
        *,
        label: str = "",
        choices: Choices | Callable[[], Choices] | None = None,
        shown: Condition = always,
        enabled: Condition = always,
        read: Callable[[], Any] | None = None,
        write: Callable[[Any], None] | None = None,
        **look: Any,
    ) -> Any:
        """The widget for a setting or for one of the view's Parameters. The functions are asked at each drawing.

        `read` and `write` are for a value that lives elsewhere. `look` goes to the widget, as `width` does.
        """
        offered = (lambda: choices) if isinstance(choices, Mapping) else choices
        if name in self.param:
            declared = as_setting(self.param[name])
            read = read or partial(self._own_value, name, offered)
            write = write or partial(setattr, self, name)
        else:
            declared = SETTINGS[name]
            read = read or (lambda: value_of(self.state.work, name))
            write = write or (lambda value: self.state.choose(**{name: value}))
        source = Source(read=read, write=write, choices=offered, shown=shown, enabled=enabled)
        field = make_field(replace(declared, label=label or declared.label), source, self._enter, **look)
        self._controls.append(field)
        return field.widget

    def _own_value(self, name: str, offered: Callable[[], Choices] | None) -> Any:
        """A choice that is no longer on offer gives way to the first that is."""
        values = list(offered().values()) if offered else []
        if values and getattr(self, name) not in values:
            setattr(self, name, values[0])
        return getattr(self, name)

    def button(
        self,
        label: str,
        action: Callable[[], None],
        primary: bool = False,
        *,
        shown: Condition = always,
        enabled: Condition = always,
    ) -> Any:
        colour = "primary" if primary else "default"
        button = Button(partial(self._enter, action), shown, enabled, label=label, color=colour)
        self._controls.append(button)
        return button.widget

    def _enter(self, action: Callable[..., None], *arguments: Any) -> None:
        self.state.attempt(action, *arguments)
        self.refresh()  # which also puts a refused entry right

    def adopt(self, make: Callable[[Context], "View"]) -> Any:
        child = make(self.context)
        self.children.append(child)
        return child.layout

    def guarded(self, actions: Mapping[str, Callable[..., None]]) -> dict[str, Callable[..., None]]:
        return {name: partial(self.state.attempt, action) for name, action in actions.items()}

    def fragment(self, **actions: Callable[..., None]) -> Fragment:
        return Fragment(actions=self.guarded(actions))

    def labelled(self, items: Iterable[str]) -> dict[str, str]:
        return {self.state.data.label(item): item for item in items}


def busy(*tasks: Task) -> Fragment:
    """Each task's progress with its cancel button, or its failure. Nothing shows for a task that is quick."""
    actions = {"cancel": lambda place: tasks[place].cancel(), "resume": lambda place: tasks[place].resume()}
    fragment = Fragment(actions=actions)

    def draw(*_: Any) -> None:
        fragment.fill(Markup().join(markup.part("busy", task, place) for place, task in enumerate(tasks)))

    for task in tasks:
        task.param.watch(draw, ["status", "progress", "error"])
    draw()
    return fragment


class Computed(View):
    """A view whose body takes time: `job` prepares it off the page's thread, and the old body is dimmed meanwhile."""

    about: ClassVar[str | Explanation]  # a key of `EXPLANATIONS`, or one of its own
    needs_results: ClassVar[bool] = True  # if not, `job` gets None for the analysis, and does not wait for the cards

    def build(self) -> Any:
        self.task = Task(self.state.host, "Computing")
        self._drawn: tuple[Any, ...] = ()
        self.body = Blocks(self.guarded(self.actions()))
        return column(
            Fragment(markup.explanation(self.about)), *self.controls(), busy(self.task), self.body.layout, gap=6
        )

    def controls(self) -> list[Any]:
        return []

    def actions(self) -> Mapping[str, Callable[..., None]]:
        return {}

    def key(self) -> tuple[Any, ...]:
        """The body is made again whenever this changes."""
        return self.state.results, self.state.work.level

    def job(self, analysis: Any) -> Callable[[], Any]:
        """Read what is needed from the state now; the function returned runs in another thread."""
        raise NotImplementedError

    def present(self, outcome: Sequence[Block]) -> None:
        self.body.show(outcome)

    def draw(self) -> None:
        results = self.state.results
        if self.needs_results and not self.state.is_current:
            self._forget()
        elif (key := self.key()) != self._drawn:
            self._drawn = key
            dim(self.body.layout, True)
            self.task.start(self.job(results.analysis if results and self.needs_results else None), self._done)
        elif self.task.status == "idle":
            dim(self.body.layout, False)

    def set_shown(self, shown: bool) -> None:
        if not shown:
            self._forget()
        super().set_shown(shown)

    def _forget(self) -> None:
        dim(self.body.layout, True)
        if self.task.status != "idle":
            self.task.clear()
            self._drawn = ()

    def _done(self, outcome: Any) -> None:
        self.present(outcome)
        dim(self.body.layout, self.needs_results and not self.state.is_current)

    def tables(self) -> Callable[..., Markup]:
        """A function that any thread can use to write a result's named tables, then its notes."""
        level = self.state.work.level
        label = self.state.data.label

        def write(result: Any, *names: str, notes: bool = False, **captions: str) -> Markup:
            captions = {name: markup.term(name) for name in names} | captions
            shown = [markup.table(getattr(result, name), caption, level, label) for name, caption in captions.items()]
            return Markup().join([*shown, markup.part("notes", result.notes if notes else ())])

        return write
