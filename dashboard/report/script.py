"""Python code that gives the figures on the screen. Every name goes in through `repr`, so it stays a string."""

from collections.abc import Iterator
from typing import Any

from core import Options, Responses, Scale
from dashboard.report.content import Report
from dashboard.work.dataset import Source
from dashboard.work.work import Work


def script(report: Report) -> str:
    """Empty unless the report is of work, which knows how its data were read."""
    if not (report.work and report.dataset):
        return ""
    lines = ["import core", "", _loading(report.dataset.source)]
    lines += _codebook(report.work, report.dataset.responses)
    lines += report.work.people.code(report.work.keys.reverse)
    lines += report.work.retest.code()
    if held := report.work.holdout:
        clusters = f", cluster={held.cluster!r}" * bool(held.cluster)
        lines.append(f"data, held_out = core.set_aside(data, share={held.share!r}, seed={held.seed!r}{clusters})")
    lines += [line for section in report.shared_sections for line in section.code()]
    several = len(report.parts) > 1
    lines += ["results = {}"] * several
    for part in report.parts:
        kept = f"results[{part.scale_name!r}] = " * several
        lines += ["", "scale = dict(", *(f"    {name}={value!r}," for name, value in _keywords(part)), ")"]
        lines += [f"result = {kept}core.analyze(data, **scale)", *[f"print({part.scale_name!r})"] * several]
        lines.append(f"print(result.to_frame({report.level!r}).to_string())")
        lines += [line for section in part.own_sections for line in section.code()]
    return "\n".join(lines) + "\n"


def _codebook(work: Work, reading: Responses) -> list[str]:
    """Each scale below names its own reversed items, so none is taken from a codebook that the data came with."""
    book = work.codebook.stating(reading.given.reverse, reverse=False)
    if not book:
        return []
    entries = [f"    core.{entry!r}," for entry in book]
    return ["codebook = core.Codebook([", *entries, "])", "data = core.read(data, codebook=codebook)"]


def _keywords(report: Report) -> Iterator[tuple[str, Any]]:
    analysis = report.analysis
    before = (analysis.baseline or analysis).items
    chosen = analysis.scale.to_dict() | (report.work or analysis).options.to_dict()
    chosen |= {
        "items": list(before),
        "drop": [item for item in before if item not in analysis.items],
        "add": [item for item in analysis.items if item not in before],
        "only": list(analysis.headline),
    }
    defaults = Scale(items=()).to_dict() | Options().to_dict()
    return ((name, value) for name, value in chosen.items() if value != defaults.get(name, []))


def _loading(source: Source) -> str:
    if source.setup:
        return f"data = core.{source.setup.population!r}.sample({source.setup.n}, seed={source.setup.seed})"
    if source.kind == "example":
        return f"data = core.example({source.name!r})"
    choices = "".join(f", {name}={value!r}" for name, value in source.choices.to_dict().items())
    if source.kind == "frame":
        return f"data = core.read(frame{choices})  # frame is what you gave to dashboard.explore"
    return f"data = core.read({source.name!r}{choices})"
