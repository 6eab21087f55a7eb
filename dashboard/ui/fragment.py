"""A piece of HTML whose buttons and inputs call Python.

Lists and tables are made this way, not from a widget for each cell: 500 items stay one quick component, and each
control is the browser's own, with a proper name for screen readers.
"""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ClassVar

import param
from markupsafe import Markup
from panel.custom import JSComponent
from panel.io.state import set_curdoc
from param.parameterized import no_instance_params

from dashboard.markup import STYLE
from dashboard.ui.hosts import in_turn

HERE = Path(__file__).parent
# With its first event, BokehJS sends back whole any component that was added after the page loaded. No harm is done.
warnings.filterwarnings("ignore", "reference already known")


class Component(JSComponent):
    """Its parameters go from Python to the browser, which answers with messages alone.

    Each method here leaves out work that Panel does for other kinds of component.
    """

    @property
    def _linked_properties(self) -> tuple[str, ...]:
        return ()

    def _update_properties(self, *events: Any, doc: Any) -> dict[str, Any]:
        """Panel would work out the whole design again for each change."""
        if any(event.name == "stylesheets" for event in events):
            return super()._update_properties(*events, doc=doc)
        return self._process_param_change({event.name: event.new for event in events})

    def _update_model(self, events: Any, msg: dict[str, Any], root: Any, model: Any, doc: Any, comm: Any) -> None:
        """Panel would first look for our parameters on the wrong model, and Bokeh for a hint on their spelling."""
        if all(name in self.param and name not in JSComponent.param for name in msg):
            self._set_on_model(msg, root, model.data)
        else:
            super()._update_model(events, msg, root, model, doc, comm)

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        """Panel would count the busy callbacks, which nothing here shows."""
        with set_curdoc(doc):
            self._process_event(event)


@no_instance_params  # Panel would copy all thirty Parameters for each fragment
class Fragment(Component):
    markup = param.String()
    handled = param.Integer(doc="The serial number of the last action that the markup reflects.")

    _esm = (HERE / "fragment.js").read_text(encoding="utf-8")
    _stylesheets: ClassVar[list[Any]] = [STYLE]

    def __init__(
        self, markup: str = "", actions: Mapping[str, Callable[..., None]] | None = None, **layout: Any
    ) -> None:
        super().__init__(**{"margin": 0, "sizing_mode": "stretch_width"} | layout)
        self._actions = {} if actions is None else actions
        self.fill(markup)

    def fill(self, markup: str) -> None:
        """Anything but `Markup` is escaped. Indentation is dropped, except inside <pre>."""
        text = str(Markup.escape(markup)).strip()
        self.markup = text if "<pre" in text else "\n".join(line.lstrip() for line in text.split("\n"))

    def _handle_msg(self, message: Any) -> None:
        in_turn(lambda: self._act(message))

    def _act(self, message: Any) -> None:
        try:
            self._actions[message["action"]](*message["arguments"])
        finally:
            self.handled = message["serial"]
