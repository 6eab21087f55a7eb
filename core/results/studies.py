"""One questionnaire in several studies: each study's coefficients, and a random-effects summary of them."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from core.coefficients import COEFFICIENTS
from core.common import checks
from core.common.errors import InputError
from core.common.phrases import counted, quoted
from core.data.codebook import Codebook
from core.inference.estimate import check_level
from core.reading import read
from core.reading.cells import fold
from core.reading.codebook.sheet import read_codebook
from core.results.analysis import Analysis
from core.results.api import analyze_scales
from core.results.pooling import Pooled, pool
from core.results.scores import scale_scores, score_summary
from core.results.tables import Tables
from core.runtime.progress import steps

ONE_SCALE = "All items"  # where the codebook names no scales
FEW_STUDIES = 5  # with fewer, the spread between studies is known so poorly that the intervals say little
Analyses = Mapping[str, Mapping[str, Analysis]]  # by study, and then by scale


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Studies(Tables):
    """Several studies' `estimates`, their `summary` for each scale and coefficient, and `problems` in their data.

    `analyses[study][scale]` is each `Analysis`, and `failed` says why each other study gave none.

    Examples
    --------
    >>> import core
    >>> frame = core.example("bfi").to_frame()
    >>> book = core.Codebook([core.Entry(item, scales="Worry") for item in ("N1", "N2", "N3")])
    >>> studies = core.analyze_studies({"first": frame[:900], "rest": frame[900:]}, codebook=book, only="alpha")
    >>> list(studies.table().index), list(studies.scores("rest"))
    (['first', 'rest'], ['Worry'])
    """

    estimates: pd.DataFrame
    summary: pd.DataFrame
    problems: pd.DataFrame
    analyses: Analyses
    failed: Mapping[str, str]

    @property
    def scales(self) -> list[str]:
        return list(dict.fromkeys(scale for study in self.analyses.values() for scale in study))

    @property
    def coefficients(self) -> list[str]:
        return list(self.estimates["coefficient"].unique())

    def table(self, coefficient: str | None = None) -> pd.DataFrame:
        """The estimates of one coefficient, by default the first, with a row for each study and a column per scale."""
        key = checks.one_of("The coefficient", coefficient or self.coefficients[0], self.coefficients)
        rows = self.estimates[self.estimates["coefficient"] == key]
        wide = rows.pivot(index="study", columns="scale_name", values="estimate")
        return wide.reindex(index=list(self.analyses), columns=self.scales).rename_axis(columns=None)

    def scores(self, study: str, kind: Literal["sum", "mean"] = "sum", least: float | None = None) -> pd.DataFrame:
        """One study's identifiers and each scale's score, with the index of its data. See `scale_scores`."""
        results = self.analyses[checks.one_of("The study", study, list(self.analyses))]
        data = next(iter(results.values())).data
        scores = {name: scale_scores(result, kind, least)["score"].to_numpy() for name, result in results.items()}
        return pd.DataFrame({**data.identifiers, **scores}, index=data.index)


def analyze_studies(studies: Any, *, codebook: Any, confidence_level: float = 0.95, **keywords: Any) -> Studies:
    """Apply one codebook to several studies. One that cannot be analysed is named in `failed`, and stops no other.

    `studies` is a list of paths, or a dictionary from names to anything that `core.read` takes. The other keywords are
    those of `analyze_scales`. The summary takes the studies to be of different people; `core.results.pooling.pool`
    gives its formulas.

    Examples
    --------
    >>> import core
    >>> frame = core.example("bfi").to_frame()
    >>> book = core.Codebook([core.Entry(item, scales="Worry") for item in ("N1", "N2", "N3")])
    >>> parts = {f"Study {number}": frame[number::6] for number in range(6)} | {"Lost": "lost.csv"}
    >>> studies = core.analyze_studies(parts, codebook=book, only="alpha")
    >>> studies.summary[["studies", "estimate"]].round(2).to_numpy().tolist(), list(studies.failed)
    ([[6.0, 0.82]], ['Lost'])
    """
    check_level(confidence_level)
    book = revised_codebook(read_codebook(codebook), keywords.pop("drop", None), keywords.pop("reverse", None))
    analyses = {}
    failed = {}
    for name, source in steps(list(_named(studies).items())):
        try:
            data = read(source, name=name, codebook=book)
            results = analyze_scales(data, **keywords)
        except InputError as error:
            failed[name] = str(error)
        else:
            analyses[name] = results if data.scales else {ONE_SCALE: results[data.name]}
    return compare_studies(analyses, failed, confidence_level)


def revised_codebook(book: Codebook, drop: Any, reverse: Any) -> Codebook:
    """Revising the codebook reaches every study, however its file spells an item, and whether or not it has it."""
    items = {fold(entry.column): entry.column for entry in book if entry.is_item}

    def in_codebook(keyword: str, names: Any) -> list[str]:
        names = () if names is None else checks.names(keyword, names)
        for name in names:
            if fold(name) not in items:
                raise InputError(f"The codebook has no item “{name}”. {checks.suggestion(name, items.values())}")
        return [items[fold(name)] for name in names]

    book = book.stating(in_codebook("reverse", reverse), reverse=True)
    return book.stating(in_codebook("drop", drop), scales=(), role="variable")


def _named(studies: Any) -> dict[str, Any]:
    if isinstance(studies, Mapping):
        return {str(name): source for name, source in studies.items()}
    paths = [studies] if isinstance(studies, str | os.PathLike) else list(checks.listed("The studies", studies))
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("Give a list of files, or name each study's data, as in {'Pilot': first, 'Main': second}.")
    return named_files([Path(path) for path in paths])


def named_files(paths: Sequence[Path]) -> dict[str, Path]:
    """A study is called by its file's name or, if another has the same, by its path."""
    counts = Counter(path.name for path in set(paths))
    return {path.name if counts[path.name] == 1 else str(path): path for path in paths}


def compare_studies(
    analyses: Analyses,
    failed: Mapping[str, str],
    level: float = 0.95,
    kind: Literal["sum", "mean"] = "sum",
    least: float | None = None,
) -> Studies:
    """`kind` and `least` say how the scores behind each mean and SD are made."""
    failures = [f"{name} is left out. {reason}" for name, reason in failed.items()]
    if not analyses:
        raise InputError(" ".join(["No study could be analysed.", *failures]))
    scales = dict.fromkeys(scale for study in analyses.values() for scale in study)
    apart = {scale: _not_comparable(analyses, scale) for scale in scales}
    rows = []
    for study, results in analyses.items():
        for scale, result in results.items():
            about = {"study": study, "scale_name": scale, "length": len(result.items), "n": result.n}
            about |= score_summary(result, kind, least)
            for key in result.headline:
                estimate = result.coefficients[key]
                is_pooled = study not in apart[scale] and bool(estimate.se) and float(estimate) < 1
                rows.append(about | {"coefficient": key} | estimate.to_row(level) | {"pooled": is_pooled})
    estimates = pd.DataFrame(rows)
    summary = _summary(estimates, level)
    notes = [*failures, *_left_out(analyses, apart), *unlike_ranges(analyses), *_cautions(summary)]
    return Studies(
        estimates=estimates,
        summary=summary,
        problems=pd.DataFrame(_problems(analyses), columns=["study", "scale_name", "problem"]),
        analyses=analyses,
        failed=failed,
        notes=tuple(notes),
    )


def _not_comparable(analyses: Analyses, scale: str) -> dict[str, str]:
    """The studies that a summary of this scale must leave out, each with the reason."""
    results = {study: each[scale] for study, each in analyses.items() if scale in each}
    forms = {study: frozenset(map(fold, result.items)) for study, result in results.items()}
    counts = Counter(forms.values())
    usual = max(counts, key=lambda form: (counts[form], len(form)))
    spelling = {fold(item): item for result in reversed(results.values()) for item in result.items}
    reasons = {}
    first_with: dict[str, str] = {}
    for study, result in results.items():
        first = first_with.setdefault(result.data.fingerprint, study)
        if first != study:
            reasons[study] = f"it has the same answers as {first}"
        elif usual - forms[study]:
            reasons[study] = f"it lacks {quoted(sorted(spelling[item] for item in usual - forms[study]))}"
        elif forms[study] != usual:
            extra = quoted(sorted(spelling[item] for item in forms[study] - usual))
            reasons[study] = f"it has {extra}, unlike most of the studies"
    return reasons


def _summary(estimates: pd.DataFrame, level: float) -> pd.DataFrame:
    rows = []
    for (scale, key), studies in estimates.groupby(["scale_name", "coefficient"], sort=False):
        pooled = studies[studies["pooled"]]
        if len(pooled) > 1:
            found = pool(pooled["estimate"].tolist(), pooled["se"].tolist(), level)
            rows.append((scale, key, len(pooled), pooled["n"].sum(), *found))
    return pd.DataFrame(rows, columns=["scale_name", "coefficient", "studies", "n", *Pooled._fields])


def _left_out(analyses: Analyses, apart: Mapping[str, Mapping[str, str]]) -> Iterator[str]:
    for study, results in analyses.items():
        scales_by_reason: dict[str, list[str]] = {}
        for scale in results:
            if study in apart[scale]:
                scales_by_reason.setdefault(apart[scale][study], []).append(scale)
        for reason, scales in scales_by_reason.items():
            yield f"The summary of {quoted(scales)} leaves out {study}: {reason}."
        for scale, result in results.items():
            for key in result.headline:
                estimate = result.coefficients[key]
                if not estimate.se:
                    symbol = COEFFICIENTS[key].symbol
                    yield f"{study} adds nothing to the summary of {symbol} for “{scale}”. {estimate.reason}"


def unlike_ranges(analyses: Analyses) -> Iterator[str]:
    """A range that the codebook leaves open is proposed for each file alone, and a reversed score depends on it."""
    ranges: dict[str, set[tuple[float, float] | None]] = {}
    spelling: dict[str, str] = {}
    for results in analyses.values():
        for result in results.values():
            for item in result.scale.reverse:
                ranges.setdefault(fold(item), set()).add(result.data.ranges.get(item))
                spelling.setdefault(fold(item), item)
    unlike = [spelling[item] for item, found in ranges.items() if len(found) > 1]
    if unlike:
        yield (
            f"The studies reverse {quoted(unlike)} on different ranges, so their scores and means cannot be compared. "
            "Give the range under “low” and “high” in the codebook."
        )


def _cautions(summary: pd.DataFrame) -> Iterator[str]:
    if summary.empty:
        yield "A summary needs two studies with the same items."
    elif summary["studies"].min() < FEW_STUDIES:
        fewest = counted(int(summary["studies"].min()), "study", "studies")
        yield f"A summary of {fewest} has a wide interval: so few say little about how much studies differ."
    if "l4" in summary["coefficient"].to_numpy():
        yield "L4 runs too high in small studies. Its summary keeps that bias, and its interval does not allow for it."


def _problems(analyses: Analyses) -> Iterator[tuple[str, str, str]]:
    """A problem of a whole file stands once, with no scale."""
    for study, results in analyses.items():
        found: dict[tuple[str, str], None] = {}
        for scale, result in results.items():
            for notice in result.notices:
                if notice.severity == "problem":
                    found["" if notice in result.data.notices else scale, notice.text] = None
        yield from ((study, scale, text) for scale, text in found)
