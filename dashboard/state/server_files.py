"""Opening what is on the server: the files of its folder, and the versions that the lab has shared. Each has a link."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from urllib.parse import parse_qsl, urlencode

from core import Codebook, InputError, read_codebook
from core.reading import Choices
from dashboard.serving.shared_folder import SharedFolder, Version
from dashboard.state.loader import Loader, Study
from dashboard.state.state import Message, State
from dashboard.work import links, opening
from dashboard.work.dataset import Dataset, Pending
from dashboard.work.links import Query
from dashboard.work.people import People
from dashboard.work.places import Place
from dashboard.work.saving import Saved

FILE, SHARED, KEPT = "file", "shared", "kept"  # names in an address
LONGEST_QUERY = 2000  # characters; proxies and mail programs cut longer addresses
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


def work_for_link(state: State) -> str | None:
    """The work on a file of the server's folder, as part of an address; None if an address cannot hold all of it."""
    source = state.dataset.source
    work = state.work
    is_as_served = source.link == urlencode({FILE: source.name}) and source.choices == Choices()
    has_further_files = work.retest.second_file or work.second_sample.file
    if not is_as_served or has_further_files or work.people.rules:  # a rule may name a person
        return None
    query = urlencode(links.pairs_of(work, state.dataset.responses), safe=",:")
    return query if len(query) <= LONGEST_QUERY else None


def place_in(query: Query) -> Place | None:
    try:
        return links.place(query)
    except InputError:  # the address of a link that could not be followed
        return None


def for_first_screen(query: Query) -> Query:
    """The settings in a link to something on the server are not for the example that shows while it is opened."""
    return {} if query.keys() & {FILE, SHARED} else query


def follow_link(loader: Loader, query: Query) -> None:
    """For a new page: open what its address names, or else the one file that the server was started with."""
    only_file = loader.folders.data.opening
    if SHARED in query:
        loader.state.attempt(open_version, loader, query[SHARED], query)
    elif FILE in query:
        open_file(loader, query[FILE], query)
    elif only_file and query.keys() <= {"tab", "page"}:
        open_file(loader, only_file)


def open_file(loader: Loader, name: str, query: Query | None = None) -> None:
    _open(loader, (FILE, name), partial(loader.folders.data.read, name), query or {})


def open_version(loader: Loader, file_name: str, query: Query | None = None) -> None:
    folder = shared_folder(loader)
    version = folder.version(file_name)
    if version.is_codebook:
        _use_codebook(loader, version, read_codebook(folder.read(file_name)))
    else:
        _open(loader, (SHARED, file_name), partial(folder.read, file_name), query or {}, described(version))


def _use_codebook(loader: Loader, version: Version, book: Codebook) -> None:
    """On the data that are open or, if it is not for them, as an offer with the next file that it fits."""
    shown = loader.shown
    headers = shown.responses.headers if isinstance(shown, Dataset) else shown.reading.headers
    if opening.fits(book, headers):
        loader.apply_codebook(book)
        return
    loader.last_study = Study(f"the shared codebook of {version.title}", book, People())
    text = (
        f"{described(version)} It does not fit the data on the screen. Open a file with the columns of {version.title}."
    )
    loader.state.message = Message(text, is_error=False)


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


def _open(loader: Loader, named: tuple[str, str], read: Callable[[], bytes], query: Query, note: str = "") -> None:
    state = loader.state
    link = urlencode([named])
    place_before = state.place
    place = place_in(query)
    if KEPT in query:
        note = f"{note} {WITHOUT_CHANGES}".strip()

    def take(found: Dataset | Pending | Saved) -> None:
        before = state.dataset
        place_now = state.place
        loader.take(_linked(found, link))
        if state.dataset is before:  # the file awaits a choice, or the work its data
            return
        if isinstance(found, Dataset) and query.keys() - {FILE, KEPT, "tab", "page"}:
            _take_work(state, query)
        if place_now != place_before:  # the user has chosen a tab meanwhile
            state.open(place_now.tab, place_now.page)
        elif place:
            state.open(place.tab, place.page)
        if note:
            state.message = Message(note, is_error=False, also=state.message)

    loader.open_bytes(named[1], read, take)


def _take_work(state: State, query: Query) -> None:
    try:
        state.show(state.dataset, links.work_in(query, state.dataset.responses))
    except (ValueError, TypeError, OverflowError, RecursionError) as error:
        why = error if isinstance(error, InputError) else "One of its values is not of the right kind."
        state.message = Message(
            f"The link's settings do not fit {state.dataset.title}, so it opens without them. {why}"
        )


def _linked(found: Dataset | Pending | Saved, link: str) -> Dataset | Pending | Saved:
    if isinstance(found, Saved):
        return replace(found, dataset=with_link(found.dataset, link)) if found.dataset else found
    return replace(found, source=replace(found.source, link=link))
