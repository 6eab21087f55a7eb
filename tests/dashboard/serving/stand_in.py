"""A tiny app made of the same kinds of parts as the real one, served by the real server."""

import argparse
import io
import os
import sys
import threading
import time

import numpy as np
import panel as pn
import param
from bokeh.plotting import figure

from core.common.errors import InputError
from dashboard.cli import serve_flags
from dashboard.serving import presence, sessions
from dashboard.serving.server import serve


class Counter(pn.custom.JSComponent):
    count = param.Integer()

    _esm = """
    export function render({ model }) {
      const button = document.createElement("button");
      const update = () => (button.textContent = `Count ${model.count}`);
      button.onclick = () => (model.count += 1);
      model.on("count", update);
      update();
      return button;
    }
    """


def say(line):
    os.write(1, f"{line}\n".encode())  # in one piece, whichever thread or process says it


def report_presence(doc, name, ended):
    """Stands for background work: the process cannot exit until the session's clean-up has stopped it."""
    last = None
    while not ended.is_set():
        if (connected := presence.is_connected(doc)) != last:
            say(f"{name} is {'here' if connected else 'away'}")
            last = connected
        time.sleep(0.05)
    say(f"{name} has ended")


def page(folders):
    example = pn.state.session_args.get("example", [b"none"])[0].decode()
    if example == "broken":
        raise RuntimeError("a secret of the server")
    ended = threading.Event()
    pn.state.on_session_destroyed(lambda context: ended.set())
    pn.state.curdoc.on_event("document_ready", lambda event: say(f"{example} is drawn"))
    threading.Thread(target=report_presence, args=(pn.state.curdoc, example, ended)).start()

    counter = Counter()
    plot = figure(height=200, width=400)
    plot.line(np.arange(50.0), np.arange(50.0) ** 2)  # arrays travel as binary buffers
    return pn.Column(
        pn.pane.HTML(
            f"Example {example}; files {', '.join(folders.data.names())}; process {os.getpid()}", css_classes=["about"]
        ),
        counter,
        # A new pane at each click, since parts that are added later find their style sheets in another way.
        pn.bind(lambda count: pn.Row(pn.pane.HTML(f"The server counts {count}")), counter.param.count),
        pn.widgets.FileDownload(callback=lambda: io.StringIO(f"count {counter.count}"), filename="count.txt"),
        pn.pane.Bokeh(plot),
    )


def warm_up():
    say(f"warm {os.getpid()}")


if __name__ == "__main__":
    sessions.MAX_DISCONNECTED = int(os.environ.get("MAX_DISCONNECTED", sessions.MAX_DISCONNECTED))
    parser = argparse.ArgumentParser()
    serve_flags.add_arguments(parser)
    try:
        serve(page, serve_flags.settings(parser.parse_args()), warm_up)
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
