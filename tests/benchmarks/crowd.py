"""Many visitors on loopback. They speak the page's websocket protocol, as browsers would crowd the server out."""

import asyncio
import json
import os
import re
import time
from base64 import b64encode
from pathlib import Path
from statistics import median

import numpy as np
from bokeh.util.token import get_session_id
from tornado.httpclient import HTTPRequest
from tornado.websocket import websocket_connect

from dashboard.ui.wire import PIECE_BYTES
from tests.benchmarks.common import Row, as_csv, binary, ms, ratings
from tests.dashboard.serving.visitor import Visitor
from tests.servers import running_server

TOGGLES, EVERY = 10, 2.0
# The number of the item that each click toggles.
BACK_AND_FORTH = [turn // 2 + 1 for turn in range(TOGGLES)]
EVER_NEW = [6, 7, 6, 8, 7, 9, 8, 10, 9, 11]


class Guest:
    async def arrive(self, server):
        self._http = Visitor(server)
        self._page = page = await asyncio.to_thread(self._http.open)
        address = f"ws{server.url.removeprefix('http')}ws?worker={page.worker}"
        request = HTTPRequest(address, headers={"Origin": server.url.rstrip("/")})
        # Frames are taken as they come, or the server's pings would go unanswered.
        self._frames, self._serial = asyncio.Queue(), 0
        self._socket = await websocket_connect(
            request, on_message_callback=self._frames.put_nowait, subprotocols=["bokeh", page.token]
        )
        self._socket.protocol.set_nodelay(True)  # as browsers do
        await self._until(lambda frame: "ACK" in frame)
        self._send("PULL-DOC-REQ", {})
        document = await self._until(lambda frame: '"roots"' in frame)
        self._ids, self._off = {}, set()
        json.loads(document, object_hook=self._note)
        self._event("document_ready", [])

    def _note(self, node):
        if node.get("name") == "panel.models.esm.ReactiveESM":
            facts = node["attributes"]
            markup = facts["data"].get("attributes", {}).get("markup", "")
            self._ids.setdefault("items" if 'class="item-list"' in markup else facts["name"], node["id"])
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
        while (frame := await asyncio.wait_for(self._frames.get(), 60)) is not None:
            if isinstance(frame, str) and wanted(frame):
                return frame
        raise SystemExit("The server closed a connection.")

    async def _figures(self, text=""):
        await self._until(lambda frame: re.search(rf'aria-busy=\\"false.*coefficient-irt.*{text}', frame))

    async def upload(self, data):
        content = as_csv(data)
        for offset in range(0, len(content), PIECE_BYTES):
            piece = b64encode(content[offset : offset + PIECE_BYTES]).decode()
            self._tell("Upload", serial=str(offset), name="own.csv", size=len(content), offset=offset, content=piece)
        await self._figures(f"nbsp;{data.n:,}")

    async def toggle(self, item):
        began, self._off = time.perf_counter(), self._off ^ {item}
        self._tell("items", action="switch", arguments=[item, item not in self._off], serial=self._serial)
        await self._figures()
        return time.perf_counter() - began

    async def leave(self):
        self._socket.close()
        headers = {"Bokeh-Session-Id": get_session_id(self._page.token)}
        await asyncio.to_thread(
            self._http.open, f"session?worker={self._page.worker}", method="DELETE", headers=headers
        )


async def _clicks(guests, orders):
    async def work(guest, items, first):
        waits = []
        for turn, item in enumerate(items):
            due = first + EVERY * turn
            await asyncio.sleep(due - time.perf_counter())
            await guest.toggle(item)
            waits.append(time.perf_counter() - due)  # a click that had to wait for the one before counts as late
        return waits

    starts = time.perf_counter() + 2 + np.random.default_rng(0).uniform(0, EVERY, len(guests))
    return np.concatenate(await asyncio.gather(*map(work, guests, orders, starts)))


async def _crowd(server, size):
    guests, found = [Guest() for _ in range(size)], {}
    for seed, guest in enumerate(guests):
        await guest.arrive(server)
        await guest.upload(binary(500, 15, seed))
    for how, numbers in (("an item off and on again", BACK_AND_FORTH), ("always to a new scale", EVER_NEW)):
        found[how] = await _clicks(guests, [[f"Q{number}" for number in numbers]] * len(guests))
    return found


def crowds():
    for visitors, workers in ((30, 1), (100, 2)):
        with running_server("--workers", workers) as server:
            found = asyncio.run(_crowd(server, visitors))
            errors = server.log.count("Traceback")
        for how, waits in found.items():
            slow = np.quantile(waits, 0.95)
            yield Row(
                f"{visitors} visitors on `--workers {workers}`, own 500 × 15 binary, toggling every 2 s, {how}",
                f"median {ms(median(waits))}, 95% within {ms(slow)}, {errors} errors",
                "500 ms",
                slow < 0.5 and not errors,
            )


async def _pages(server):
    seconds = []
    for _ in range(15):
        before = _cpu_seconds(server.process.pid)
        await Guest().arrive(server)
        await asyncio.sleep(0.2)
        seconds.append(_cpu_seconds(server.process.pid) - before)
    return median(seconds)


def building_a_page():
    with running_server() as server:
        seconds = asyncio.run(_pages(server))
    yield Row("a worker's processor time for a new page, plot included", ms(seconds), "150 ms", seconds <= 0.15)


def _family(pid):
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return [pid, *(each for child in children for each in _family(child))]


def _cpu_seconds(pid):
    fields = [Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split() for each in _family(pid)]
    return sum(int(each[11]) + int(each[12]) for each in fields) / os.sysconf("SC_CLK_TCK")


def _megabytes(pid, measure="VmRSS"):
    statuses = (Path(f"/proc/{each}/status").read_text() for each in _family(pid))
    return sum(int(re.search(rf"{measure}:\s+(\d+)", status)[1]) for status in statuses) / 1024


async def _visits(server, count):
    for seed in range(count):
        await (guest := Guest()).arrive(server)
        await guest.upload(binary(500, 15, seed))
        await guest.toggle("Q1")
        await guest.leave()
    await asyncio.sleep(8)  # sessions end a few seconds after their visitors leave
    return _megabytes(server.process.pid)


async def _long_visit(server, data):
    await (guest := Guest()).arrive(server)
    await guest.upload(data)
    for number in range(1, 6):
        await asyncio.sleep(1.5)  # for the fits ahead
        await guest.toggle(f"Q{number}")
    return _megabytes(server.process.pid, "VmHWM")


def memory():
    with running_server() as server:
        first, second, third = (asyncio.run(_visits(server, 25)) for _ in range(3))
        usual, tenfold = (asyncio.run(_long_visit(server, ratings(n, 25))) for n in (2800, 28_000))
    measured = f"{first:.0f} MB after 25, {second:.0f} MB after 50, {third:.0f} MB after 75"
    yield Row("the server's memory over visits with an upload and a toggle", measured, "level", third < 1.05 * second)
    measured = f"{usual:.0f} MB; with ten times the people {tenfold:.0f} MB"
    yield Row("its peak during five toggles on 2,800 × 25 ratings", measured, "1 GB", tenfold < 1024)
