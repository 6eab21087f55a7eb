"""A network between browser and server that a test can cut."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), socketserver.BaseRequestHandler)
        self.port = self.server_address[1]
        self.target_port = None
        self._is_cut = False
        self._connections = set()

    def finish_request(self, request, client_address):
        if self._is_cut:
            return
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.target_port)) as upstream:
            self._connections.add(request)
            threading.Thread(target=_copy, args=(upstream, request), daemon=True).start()
            _copy(request, upstream)

    @contextmanager
    def cut(self):
        self._is_cut = True
        while self._connections:
            with suppress(OSError):
                self._connections.pop().shutdown(socket.SHUT_RDWR)
        try:
            yield
        finally:
            self._is_cut = False


def _copy(source, destination):
    with suppress(OSError):
        while data := source.recv(65536):
            destination.sendall(data)
    with suppress(OSError):
        destination.shutdown(socket.SHUT_RDWR)


@contextmanager
def serving(server):
    """Run one of the standard library's servers in a thread."""
    with server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
