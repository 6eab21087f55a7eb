"""Whether anybody is still looking at a session."""

from __future__ import annotations

from typing import TYPE_CHECKING
from weakref import WeakSet

if TYPE_CHECKING:
    from bokeh.document import Document

# A count of zero connections cannot tell a visitor who has left from one whose page is still loading.
_left_at_least_once: WeakSet[Document] = WeakSet()


def watch(doc: Document) -> None:
    doc.on_event("connection_lost", lambda event: _left_at_least_once.add(doc))
    doc.on_session_destroyed(lambda context: _left_at_least_once.add(doc))


def is_connected(doc: Document | None) -> bool:
    """False from when the visitor's connection closes until it is back. Cheap, and safe in any thread."""
    if doc is None or doc not in _left_at_least_once:
        return True
    session = getattr(doc.session_context, "session", None)
    return session is not None and session.connection_count > 0
