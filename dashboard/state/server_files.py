"""Opening what is on the server: the files of its folder, and the versions that the lab has shared. Each has a link."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from urllib.parse import parse_qsl, urlencode

from core import InputError
from dashboard.serving.shared_folder import SharedFolder, Version
from dashboard.state.loader import Loader
from dashboard.state.state import Message, State
from dashboard.work import links
from dashboard.work.dataset import Dataset, Pending
from dashboard.work.places import Place
from dashboard.work.saving import Saved

FILE, SHARED, KEPT = "file", "shared", "kept"  # names in an address
WITHOUT_CHANGES = (
    "That address opens what is on the server, without the changes that were made to it in another tab or browser."
)


def link_in(query: str) -> str:
    """The part of an address that names something on the server, if any."""
    named = [(key, value) for key, value in parse_qsl(query) if key in (FILE, SHARED)]
    return urlencode(named[:1])


def version_of(dataset: Dataset) -> str:
    """The file name of the shared version that these data were opened from, if any."""
    return dict(parse_qsl(dataset.source.link)).get(SHARED, "")


def place_in(query: Mapping[str, str]) -> Place | None:
    try:
        return links.place(query)
    except InputError:  # the address of a link that could not be followed
        return None


def follow_link(loader: Loader, query: Mapping[str, str]) -> None:
    """For a new page: open what its address names, or else the one file that the server was started with."""
    place = place_in(query)
    note = WITHOUT_CHANGES if KEPT in query else ""
    only_file = loader.folders.data.opening
    if SHARED in query:
        loader.state.attempt(open_version, loader, query[SHARED], place, note)
    elif FILE in query:
        open_file(loader, query[FILE], place, note)
    elif only_file and query.keys() <= {"tab", "page"}:
        open_file(loader, only_file)


def open_file(loader: Loader, name: str, place: Place | None = None, note: str = "") -> None:
    _open(loader, (FILE, name), partial(loader.folders.data.read, name), place, note)


def open_version(loader: Loader, file_name: str, place: Place | None = None, note: str = "") -> None:
    folder = shared_folder(loader)
    version = folder.version(file_name)
    _open(loader, (SHARED, file_name), partial(folder.read, file_name), place, f"{described(version)} {note}".strip())


def shared_folder(loader: Loader) -> SharedFolder:
    if loader.folders.shared is None:
        raise InputError("This server shares no work. Whoever runs it can start it with --shared-work.")
    return loader.folders.shared


def when(version: Version) -> str:
    """By the server's clock, which is taken to be the lab's."""
    moment = version.time.astimezone()
    return f"{moment.day} {moment:%b %Y, %H:%M %Z}"


def described(version: Version) -> str:
    what = "This codebook" if version.is_codebook else "This version"
    by = f" by {version.author}" if version.author else ""
    note = f": “{version.note}”" if version.note else "."
    return f"{what} was shared{by} on {when(version)}{note}"


def with_link(dataset: Dataset, link: str) -> Dataset:
    return replace(dataset, source=replace(dataset.source, link=link))


def _open(loader: Loader, named: tuple[str, str], read: Callable[[], bytes], place: Place | None, note: str) -> None:
    state = loader.state
    link = urlencode([named])

    def take(found: Dataset | Pending | Saved) -> None:
        before = state.dataset
        loader.take(_linked(found, link))
        if state.dataset is before:  # the file awaits a choice, or the work its data
            return
        if place:
            state.open(place.tab, place.page)
        if note:
            add_note(state, note)

    loader.open_bytes(named[1], read, take)


def _linked(found: Dataset | Pending | Saved, link: str) -> Dataset | Pending | Saved:
    if isinstance(found, Saved):
        return replace(found, dataset=with_link(found.dataset, link)) if found.dataset else found
    return replace(found, source=replace(found.source, link=link))


def add_note(state: State, note: str) -> None:
    """Say this too, and keep any offer to go back to earlier work."""
    other = state.message or Message("", is_error=False)
    state.message = other._replace(text=f"{note} {other.text}".strip())
