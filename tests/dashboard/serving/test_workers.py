import os
import re
import signal
import socket

import pytest
from bokeh.util.token import get_session_id

from tests.dashboard.serving.visitor import PASSWORD, Visitor, stand_in_server
from tests.servers import wait_until


def worker_ids(server):
    return [int(pid) for pid in re.findall(r"warm (\d+)", server.log)]


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def session_status(visitor, reply):
    headers = {"Bokeh-Session-Id": get_session_id(reply.token)}
    return visitor.open(f"session?worker={reply.worker}", headers=headers).status


@pytest.fixture(scope="module")
def server():
    with stand_in_server("--workers=2", "--prefix=/lab", RELIASCOPE_PASSWORD=PASSWORD) as server:
        yield server
        workers = worker_ids(server)
    assert server.process.returncode == 0, "SIGTERM did not stop the server cleanly"
    assert not any(map(is_running, workers))


def test_visitors_take_turns_and_return_to_their_own_worker(server):
    visitors = [Visitor(server) for _ in range(4)]
    replies = [visitor.log_in() for visitor in visitors]
    assert sorted(reply.worker for reply in replies) == [0, 0, 1, 1]
    for visitor, reply in zip(visitors, replies, strict=True):
        assert [session_status(visitor, reply) for _ in range(5)] == [200] * 5
        assert reply.headers["Connection"] == "close"


def test_half_a_request_holds_up_nobody(server):
    with socket.create_connection(("127.0.0.1", server.port), timeout=10) as slow:
        slow.sendall(b"GET /lab/hea")
        assert Visitor(server).open("health").status == 200
        slow.sendall(b"lth HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert slow.recv(100).startswith(b"HTTP/1.1 200")


def test_a_dead_worker_is_replaced_and_the_other_keeps_its_sessions(server):
    visitor = Visitor(server)
    replies = [visitor.log_in(), visitor.open()]
    os.kill(worker_ids(server)[-1], signal.SIGKILL)
    wait_until(lambda: len(worker_ids(server)) == 3, seconds=60)
    assert sorted(session_status(visitor, reply) for reply in replies) == [200, 410]


def test_ctrl_c_ends_every_session_and_worker():
    with stand_in_server("--workers=2") as server:
        assert len(set(worker_ids(server))) == 2  # both were warm before the address was printed
        for name in ("ada", "bo"):
            Visitor(server).open(f"?example={name}")
        os.killpg(server.process.pid, signal.SIGINT)  # as a terminal does
        assert server.process.wait(10) == 0
        assert not any(map(is_running, worker_ids(server)))
        assert sorted(re.findall(r"(\w+) has ended", server.log)) == ["ada", "bo"]
        assert "Traceback" not in server.log
