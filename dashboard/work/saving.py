"""Work as one file. docs/saved-work.md describes the format; a change to it needs a new number and a migration."""

import io
import json
import zipfile
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Literal

from core import InputError, Responses
from core.common import limits
from core.reading import Choices
from core.reading.examples import EXAMPLES
from dashboard.learn.setup import Setup
from dashboard.work import dataset, saved_data, totals
from dashboard.work.dataset import Dataset, Source
from dashboard.work.plain import build
from dashboard.work.work import Work

FORMAT = 3
SUFFIX = ".reliascope"
_MANIFEST = "work.json"
_DATA = "data.json"
_NUMBERS = "numbers.bin"
_ORIGINAL = "original"
_DAMAGE = (
    ArithmeticError,
    zipfile.BadZipFile,
    zlib.error,
    LookupError,
    TypeError,
    ValueError,
    EOFError,
    RuntimeError,
    OSError,
)


@dataclass(frozen=True)
class _Origin:
    kind: Literal["example", "simulation", "file", "frame"]
    name: str
    fingerprint: str
    setup: Setup | None


@dataclass(frozen=True)
class Saved:
    """Work read back. Without `dataset` it waits for the data that `source` names."""

    work: Work
    source: Source
    fingerprint: str
    dataset: Dataset | None


def is_saved_work(name: str, content: bytes) -> bool:
    return name.lower().endswith(SUFFIX) or (content[:2] == b"PK" and content[30:39] == _MANIFEST.encode())


def save(work: Work, loaded: Dataset, with_data: bool = True, further_files: bool = False) -> bytes:
    """A second occasion or sample is data too, so without the data it stays out, unless `further_files` are wanted."""
    if not (with_data or further_files):
        retest = replace(work.retest, second_file=None)
        work = replace(work, retest=retest, second_sample=replace(work.second_sample, file=None))
    source = loaded.source
    data = loaded.responses
    origin = asdict(_Origin(source.kind, source.name, data.fingerprint, source.setup))
    manifest = {"format": FORMAT, "source": origin, "choices": source.choices.to_dict(), "work": asdict(work)}
    members = {_MANIFEST: json.dumps(manifest, indent=1).encode()}
    if with_data or source.kind in ("example", "simulation"):
        members[_DATA], members[_NUMBERS] = saved_data.facts_and_numbers(data)
        if isinstance(source.content, bytes):
            members[_ORIGINAL] = source.content
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def load(content: bytes, name: str) -> Saved:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            manifest = json.loads(_member(archive, _MANIFEST))
            if build(int, manifest["format"]) > FORMAT:
                raise _TooNew
            origin = build(_Origin, manifest["source"])
            work = _migrated(build(Work, manifest["work"]), manifest["format"])
            _check(work, origin)
            original = _member(archive, _ORIGINAL) if _ORIGINAL in archive.namelist() else None
            choices = Choices.from_dict(manifest["choices"])
            source = Source(kind=origin.kind, name=origin.name, content=original, choices=choices, setup=origin.setup)
            data = _responses(archive, work, origin) if _DATA in archive.namelist() else None
    except _TooNew:
        raise InputError(f"{name} was saved by a newer Reliascope. Update Reliascope to open it.") from None
    except _DAMAGE:
        raise InputError(f"{name} is damaged, or is not saved Reliascope work. Open another copy of it.") from None
    if data is None:
        return Saved(work, source, origin.fingerprint, None)
    reading = None
    if original is not None:
        with suppress(InputError):  # the scores are safe; only the account of how they were read is missing
            reading = dataset.read(source).reading
    data = saved_data.with_text_of(data, reading.responses if reading else None)
    return Saved(work, source, origin.fingerprint, Dataset(source, data, reading))


def _migrated(work: Work, number: int) -> Work:
    """Before format 3 a total did not follow its subscales' items. The IRT model was always named, so it stays."""
    return replace(work, scales=totals.marked_if_apart(work.scales)) if number < 3 else work


def missing_items(work: Work, data: Responses) -> list[str]:
    """The columns that the work names and the data lack. The data are those under its codebook."""
    named = [item for history in work.scales for item in history.pool] + list(work.options.proctor_order)
    lacking = [item for item in named if not data.has_scores_in(item)]
    marked = [item for each in work.scales for step in each.steps for item, _ in step.scale.answers]
    lacking += [item for item in marked if item not in data.options]
    design = {*work.options.design_columns, work.holdout.cluster if work.holdout else "", work.group or ""}
    lacking += [column for column in sorted(design - {""}) if column not in data.headers]
    return list(dict.fromkeys(lacking))


class _TooNew(Exception):
    pass


def _member(archive: zipfile.ZipFile, name: str, most: int = limits.MAX_BYTES) -> bytes:
    if archive.getinfo(name).file_size > most:
        raise ValueError
    return archive.read(name)


def _responses(archive: zipfile.ZipFile, work: Work, origin: _Origin) -> Responses:
    raw = json.loads(_member(archive, _DATA))
    data = saved_data.responses(raw, _member(archive, _NUMBERS, saved_data.size_of_numbers(raw)))
    described = work.described(data)
    if data.fingerprint != origin.fingerprint or missing_items(work, described):
        raise ValueError
    work.parts(described)
    return data


def _check(work: Work, origin: _Origin) -> None:
    """Types and settings are checked as the work is built; here, that its parts refer to each other."""
    sound = work.is_sound and all(history.pool and history.name for history in work.scales)
    sound &= origin.kind != "example" or origin.name in EXAMPLES
    sound &= (origin.kind == "simulation") == (origin.setup is not None)
    if not sound:
        raise ValueError
