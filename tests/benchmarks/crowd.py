"""Many visitors on loopback. They speak the page's websocket protocol, as 30 browsers would crowd the server out."""

import asyncio
import json
import re
import time
from base64 import b64encode
from pathlib import Path
from statistics import median

import numpy as np
from bokeh.util.token import get_session_id
from tornado.httpclient import HTTPRequest
from tornado.websocket import websocket_connect

from tests.benchmarks.common import Row, as_csv, binary, ms
from tests.dashboard.serving.visitor import Visitor
from tests.servers import running_server

VISITORS, TOGGLES, EVERY = 30, 15, 2.0


class Guest:
    async def arrive(self, server):
        self._http = Visitor(server)
        self._page = page = await asyncio.to_thread(self._http.open)
        address = f"ws{server.url.removeprefix('http')}ws?worker={page.worker}"
        request = HTTPRequest(address, headers={"Origin": server.url.rstrip("/")})
        self._socket, self._serial = await websocket_connect(request, subprotocols=["bokeh", page.token]), 0
        await self._until(lambda frame: "ACK" in frame)
        self._send("PULL-DOC-REQ", {})
        document = await self._until(lambda frame: '"roots"' in frame)
        self._ids = {}
        json.loads(document, object_hook=self._note)
        self._event("document_ready", [])

    def _note(self, node):
        if node.get("name") == "panel.models.esm.ReactiveESM":
            facts = node["attributes"]
            markup = facts["data"].get("attributes", {}).get("markup", "")
            self._ids["items" if 'class="item-list"' in markup else facts["name"]] = node["id"]
        return node

    def _send(self, kind, content):
        self._serial += 1
        for part in ({"msgid": str(self._serial), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _event(self, name, entries):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        self._send("PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]})

    def _tell(self, component, **message):
        data = {"type": "map", "entries": list(message.items())}
        self._event("data_event", [["model", {"id": self._ids[component]}], ["data", data]])

    async def _until(self, wanted):
        while (frame := await asyncio.wait_for(self._socket.read_message(), 60)) is not None:
            if isinstance(frame, str) and wanted(frame):
                return frame
        raise SystemExit("The server closed a connection.")

    async def _figures(self, text=""):
        await self._until(lambda frame: re.search(rf'aria-busy=\\"false.*coefficient-irt.*{text}', frame))

    async def upload(self, content):
        self._tell("Upload", upload=1, name="own.csv", size=len(content), offset=0, content=b64encode(content).decode())
        await self._figures("nbsp;500")

    async def toggle(self, item, on):
        began = time.perf_counter()
        self._tell("items", action="switch", arguments=[item, on], serial=self._serial)
        await self._figures("This is the baseline" if on else "Change from the baseline")
        return time.perf_counter() - began

    async def leave(self):
        self._socket.close()
        headers = {"Bokeh-Session-Id": get_session_id(self._page.token)}
        await asyncio.to_thread(
            self._http.open, f"session?worker={self._page.worker}", method="DELETE", headers=headers
        )


async def _class(server):
    guests = [Guest() for _ in range(VISITORS)]
    for seed, guest in enumerate(guests):
        await guest.arrive(server)
        await guest.upload(as_csv(binary(500, 15, seed)))

    async def work(guest, first):
        waits = []
        for turn in range(TOGGLES):
            await asyncio.sleep(first + EVERY * turn - time.perf_counter())
            waits.append(await guest.toggle(f"Q{turn // 2 + 1}", bool(turn % 2)))
        return waits

    starts = time.perf_counter() + 2 + np.random.default_rng(0).uniform(0, EVERY, VISITORS)
    return np.concatenate(await asyncio.gather(*map(work, guests, starts)))


def a_class_of_thirty():
    for workers in (1, 2):
        with running_server("--workers", workers) as server:
            waits = asyncio.run(_class(server))
            errors, slow = server.log.count("Traceback"), np.quantile(waits, 0.95)
        measured = f"median {ms(median(waits))}, 95% within {ms(slow)}, {errors} errors"
        yield Row(
            f"30 visitors, each toggling every 2 s on 500 × 15; `--workers {workers}`",
            measured,
            "500 ms",
            slow < 0.5 and not errors,
        )


def _megabytes(pid):
    """Of a process and those below it."""
    own = int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
    return own + sum(map(_megabytes, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))


async def _visits(server, count):
    for seed in range(count):
        await (guest := Guest()).arrive(server)
        await guest.upload(as_csv(binary(500, 15, seed)))
        await guest.toggle("Q1", False)
        await guest.leave()
    await asyncio.sleep(8)  # sessions end a few seconds after their visitors leave
    return _megabytes(server.process.pid)


def memory():
    with running_server() as server:
        first, second, third = (asyncio.run(_visits(server, 100)) for _ in range(3))
    measured = f"{first:.0f} MB after 100, {second:.0f} MB after 200, {third:.0f} MB after 300"
    yield Row("the server's memory over visits with an upload and a toggle", measured, "level", third < 1.05 * second)
