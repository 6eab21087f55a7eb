import asyncio
import os
import re
import signal
import socket
from collections import deque

import pytest
from bokeh.util.token import get_session_id

from dashboard.serving import attempts, dispatcher, worker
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


def test_logging_out_closes_that_visitors_sockets_on_every_worker_and_no_others(server):
    ada, bo = Visitor(server), Visitor(server)
    pages = [ada.log_in("?example=leaving"), ada.open("?example=leaving")]
    unconnected, staying = ada.open("?example=leaving"), bo.log_in()
    assert {page.worker for page in pages} == {0, 1}

    async def log_out():
        sockets, other = [await ada.connect(page) for page in pages], await bo.connect(staying)
        assert "Log out?" in ada.open("logout", headers={"Sec-Fetch-Site": "cross-site"}).text
        assert session_status(ada, unconnected) == 200
        ada.open("logout")
        assert [await asyncio.wait_for(each.read_message(), 10) for each in sockets] == [None, None]
        wait_until(lambda: server.log.count("leaving has ended") == 3)
        assert session_status(bo, staying) == 200
        other.close()

    asyncio.run(log_out())


def test_a_copied_cookie_is_no_use_on_any_worker_after_a_logout(server):
    ada, bo = Visitor(server), Visitor(server)
    ada.log_in()
    bo.log_in()
    copy, panels_alone = ada.with_copied_cookies(), ada.with_copied_cookies("user")
    assert {copy.open().worker for _ in range(2)} == {0, 1}
    ada.open("logout")
    panels_alone.open("login")  # the form must not hand out the other half
    for visitor in (copy, panels_alone):
        assert all("/login" in visitor.open().url for _ in range(2))
    others = [bo.open(), bo.open()]
    assert {page.worker for page in others} == {0, 1}
    assert not any(copy.can_connect(page.token, page.worker) for page in others)
    assert copy.log_in().token  # the password still works, in spite of the old cookies


def test_all_workers_share_one_count_of_wrong_passwords(server):
    def attempt(password, address):
        return Visitor(server).open("login", form={"password": password}, headers={"X-Real-IP": address})

    statuses = [attempt("wrong", "127.0.0.7").status for _ in range(attempts.FREE_MISTAKES + 4)]
    assert statuses[: attempts.FREE_MISTAKES] == [403] * attempts.FREE_MISTAKES
    assert 429 in statuses
    refused = attempt(PASSWORD, "127.0.0.7")
    assert (refused.status, "Wait" in refused.text) == (429, True)
    assert attempt(PASSWORD, "127.0.0.8").token


def test_a_socket_stays_open_until_the_worker_has_it():
    async def hand_over():
        near = dispatcher._Worker.__new__(dispatcher._Worker)
        (near.channel, far), near._under_way = socket.socketpair(), deque()
        near.channel.setblocking(False)
        with near.channel, far, socket.socket() as connection:
            listening, giving = asyncio.create_task(near.keep_alive()), asyncio.create_task(near.give(connection))
            await asyncio.sleep(0.05)
            os.close(socket.recv_fds(far, 1, 1)[1][0])
            assert not giving.done()
            far.send(worker.RECEIVED)
            await asyncio.wait_for(giving, 5)
            listening.cancel()

    asyncio.run(hand_over())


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
