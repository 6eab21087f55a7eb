"""Start the server, and stop it on a signal."""

import asyncio
import errno
import secrets
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from panel.viewable import Viewable
from tornado.netutil import bind_sockets

from core.common.errors import InputError
from dashboard.serving import dispatcher, worker
from dashboard.serving.application import Site
from dashboard.serving.folders import Folders
from dashboard.serving.login import check_oauth_environment
from dashboard.serving.settings import DEFAULT_PORT, OAuthLogin, Settings


def serve(page: Callable[[Folders], Viewable], settings: Settings, warm_up: Callable[[], object] | None = None) -> None:
    """Serve until SIGINT or SIGTERM.

    `page` builds one visitor's app. `warm_up` runs once in each worker before it answers. Both must be
    module-level functions, since workers are fresh processes that import them.
    """
    folders = Folders.of(settings)
    if isinstance(settings.login, OAuthLogin):
        check_oauth_environment()
    listeners = _listen(settings)
    settings = replace(settings, port=listeners[0].getsockname()[1])
    try:
        with suppress(asyncio.CancelledError):
            asyncio.run(_run(Site(page, warm_up, folders, settings, secret=secrets.token_urlsafe(32)), listeners))
    finally:
        for listener in listeners:
            listener.close()


def _listen(settings: Settings) -> list[socket.socket]:
    try:
        return bind_sockets(settings.port, settings.address)
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise InputError(f"Cannot listen on {settings.address}, port {settings.port}: {error.strerror}.") from error
        if settings.open_browser and settings.port == DEFAULT_PORT:
            return _listen(replace(settings, port=0))
        raise InputError(f"Port {settings.port} is in use. Choose another with --port.") from error


async def _run(site: Site, listeners: list[socket.socket]) -> None:
    _cancel_on_signal()
    if site.settings.workers == 1:
        async with worker.running(site) as http:
            http.add_sockets(listeners)
            await _announce_and_wait(site.settings)
    else:
        async with dispatcher.running(site, listeners):
            await _announce_and_wait(site.settings)


def _cancel_on_signal() -> None:
    loop = asyncio.get_running_loop()
    task = asyncio.current_task()
    assert task is not None
    stop_signals = (signal.SIGINT, signal.SIGTERM)

    def stop(*_: object) -> None:
        for number in stop_signals:
            signal.signal(number, signal.SIG_DFL)  # a second signal ends the process at once
        loop.call_soon_threadsafe(task.cancel)

    for number in stop_signals:
        signal.signal(number, stop)  # the loop's own add_signal_handler is missing on Windows


async def _announce_and_wait(settings: Settings) -> None:
    print(f"Reliascope is at {settings.url} (Ctrl+C stops it)", flush=True)
    if settings.open_browser:
        # Some browsers keep their caller waiting until they close.
        threading.Thread(target=webbrowser.open, args=(settings.url,), daemon=True).start()
    await asyncio.Event().wait()
