"""An R script that gives a report's α, ω and fit again, with psych and lavaan.

It holds the scores as they were read, since R could not repeat the reading of most files. Users' text gets into it only
as escaped strings, and as names that are nothing but letters, digits, dots and underscores.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import core
from core.coefficients import COEFFICIENTS
from core.coefficients.sample import Sample
from core.common.errors import Unavailable
from core.data.scoring import keyed_scores, score_range
from core.details.total_models import fit_row
from core.factors.counting import factor_count
from core.models.factor.one_factor import components
from core.models.factor.total import correlated_factors, membership
from core.results.confirmation import Confirmation, model_of
from dashboard.report.content import Report
from dashboard.report.sections.confirmation import ModelFit

FUNCTIONS = Path(__file__).with_name("reproduce.R")
FIT = ("chi_square", "df", "cfi", "tli", "rmsea", "srmr", "scaled_chi_square")
PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.]{0,30}")
# R's reserved words, and the names that the script itself gives.
TAKEN = re.compile(
    r"if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA(_.*)?|"
    r"(item|factor|parcel|loading)_\d+|cluster_id|person_weight"
)


def as_r(report: Report) -> str:
    script = _Script(report.data)
    for part in report.parts:
        title = part.scale_name or part.instrument
        analysis = part.analysis
        among = analysis.data.in_file_order(analysis.items + (analysis.baseline or analysis).items)
        script.add(title, analysis.sample, among)
        if analysis.baseline:
            script.add(f"{title}, before the revision", analysis.baseline.sample, among)
    for section in report.shared_sections:
        if isinstance(section, ModelFit) and isinstance(section.result, Confirmation):
            script.add(section.title, section.result.sample, section.result.sample.scale.items)
    return script.text()


def _string(text: str) -> str:
    """As an R literal in ASCII, which every locale reads alike."""
    plain = (each if " " <= each <= "~" and each not in '"\\' else f"\\U{{{max(ord(each), 32):x}}}" for each in text)
    return f'"{"".join(plain)}"'


def _named(values: Mapping[str, float], digits: int = 15) -> str:
    return f"c({', '.join(f'{name} = {value:.{digits}g}' for name, value in values.items())})"


class _Script:
    def __init__(self, data: core.Responses) -> None:
        self._names = {
            column: column if PLAIN_NAME.fullmatch(column) and not TAKEN.fullmatch(column) else f"item_{place}"
            for place, column in enumerate(data.columns, 1)
        }
        self._blocks: list[str] = []
        self._samples: dict[core.Responses, list[Sample]] = {}  # those that draw on each table of answers
        self._items: dict[core.Responses, set[str]] = {}

    def add(self, title: str, sample: Sample, among: tuple[str, ...]) -> None:
        """`among` are the items that decide who counts."""
        expected = _figures(sample)
        if not expected:
            self._blocks.append(f'cat("\\n", {_string(title)}, ": nothing could be estimated\\n", sep = "")')
            return
        self._samples.setdefault(sample.data, []).append(sample)
        self._items.setdefault(sample.data, set()).update(among)
        weights = dict(zip(self._of(sample.items), sample.weights, strict=True))
        lines = [f"people <- {self._people(sample, among)}", f"weights <- {_named(weights)}"]
        calls = ["alpha_of(people, weights)"] if "alpha" in expected else []
        if "omega" in expected:
            calls.append(self._omega(sample, weights, lines))
        lines.append(f"compare({_string(title)}, c({', '.join(calls)}),\n  {_named(expected, 8)})")
        self._blocks.append("\n".join(lines))

    def _of(self, items: Iterable[str]) -> list[str]:
        return [self._names[item] for item in items]

    def _vector(self, items: Iterable[str]) -> str:
        return f"c({', '.join(map(_string, self._of(items)))})"

    def _table_name(self, data: core.Responses) -> str:
        place = list(self._samples).index(data)
        return f"answers_{place + 1}" if place else "answers"

    def _people(self, sample: Sample, among: tuple[str, ...]) -> str:
        data = sample.data
        arguments = [self._table_name(data), self._vector(sample.items)]
        if sample.is_matrix:
            arguments.append(f"n = {data.n}")
        ends = {
            self._names[item]: 0 if sample.is_matrix else sum(score_range(data, item))
            for item in sample.items
            if item in sample.scale.reverse
        }
        if ends:
            arguments.append(f"reverse = {_named(ends)}")
        if sample.is_matrix:
            return f"from_matrix({', '.join(arguments)})"
        if set(among) != set(sample.items):
            arguments.append(f"among = {self._vector(among)}")
        if sample.options.missing == "listwise":
            arguments.append("listwise = TRUE")
        return f"scored({', '.join(arguments)})"

    def _omega(self, sample: Sample, weights: Mapping[str, float], lines: list[str]) -> str:
        """The call that gives ω. What it needs first is added to `lines`."""
        scale = sample.scale
        if scale.factors and not scale.subscales:
            return f"exploratory_omega(people, weights, {factor_count(sample)})"
        homes = {item: self._names[item] for item in sample.items}  # each item's variable in the model
        if scale.parcels:
            for number, parcel in enumerate(components(sample), 1):
                own = {name: weights[name] for name in self._of(parcel)}
                lines.append(f'people <- with_parcel(people, "parcel_{number}", {_named(own)})')
                homes |= dict.fromkeys(parcel, f"parcel_{number}")
        lines.append(f'model <- "{_lavaan_model(sample, homes)}"')
        in_model = _named(dict.fromkeys(homes.values(), 1)) if scale.parcels else "weights"
        return f"omega_and_fit(people, model, {in_model})"

    def _answers(self, data: core.Responses) -> pd.DataFrame:
        """With mended keys applied, and nothing reversed."""
        samples = self._samples[data]
        items = data.in_file_order(self._items[data])
        if data.covariance is not None:
            places = data.positions(items)
            return pd.DataFrame(data.covariance[np.ix_(places, places)], columns=self._of(items))
        keys = tuple(key for sample in samples for key in sample.scale.answers)
        table = pd.DataFrame(keyed_scores(data, items, (), np.arange(data.n), keys), columns=self._of(items))
        sampling = samples[0].everyone
        design = {"cluster_id": sampling.clusters, "person_weight": sampling.weights}
        return table.assign(**{name: column for name, column in design.items() if column is not None})

    def text(self) -> str:
        head = [
            f"# Alpha, omega and the factor models' fit, as in Reliascope {core.__version__}.",
            '# Run it with Rscript or source(), after install.packages(c("lavaan", "psych"))',
            "# The analyses come first, then their functions, and last the item scores, without anyone's name.",
        ]
        used = set[str]().union(*self._items.values())
        head += [f"# {name} is {_string(item)}" for item, name in self._names.items() if item in used and name != item]
        body = "\n\n".join(self._blocks).replace("\n", "\n  ").replace("\n  \n", "\n\n")
        tables = [
            f'{self._table_name(data)} <- read.csv(text = "\n'
            + self._answers(data).to_csv(index=False, float_format="%.15g", na_rep="NA", lineterminator="\n")
            + '")'
            for data in self._samples
        ]
        functions = FUNCTIONS.read_text(encoding="ascii").strip()
        return "\n\n".join(
            ["\n".join(head), f"analyses <- function() {{\n  {body}\n}}", functions, *tables, "analyses()\n"]
        )


def _lavaan_model(sample: Sample, homes: Mapping[str, str]) -> str:
    factors = list(membership(sample).values()) or [np.ones(len(sample.items), bool)]
    lines = []
    for number, members in enumerate(factors, 1):
        variables = dict.fromkeys(
            homes[item] for item, is_member in zip(sample.items, members, strict=True) if is_member
        )
        label = f"loading_{number} * " if sample.options.equal_loadings else ""
        lines.append(f"factor_{number} =~ {' + '.join(label + name for name in variables)}")
    pairs = (
        sorted({homes[first], homes[second]})
        for first, second in sample.scale.correlate
        if {first, second} <= set(homes)
    )
    lines += dict.fromkeys(" ~~ ".join(pair) for pair in pairs if len(pair) == 2)
    return "\n  ".join(lines)


def _figures(sample: Sample) -> dict[str, float]:
    """Ours, where we have them."""
    found = {}
    for key in ("alpha", "omega"):
        with suppress(Unavailable):
            found[key] = COEFFICIENTS[key].value(sample)
    if "omega" in found:
        found |= _fit(sample)
    return {name: value for name, value in found.items() if math.isfinite(value)}


def _fit(sample: Sample) -> Iterator[tuple[str, float]]:
    """There is none for parcels or for exploratory factors."""
    if not sample.scale.subscales:
        if sample.scale.factors:
            return
        sample = replace(sample, scale=model_of(sample), near=None, calibration=None)
    with suppress(Unavailable):
        row = fit_row(sample, "", correlated_factors(sample))
        if row["df"] > 0:
            yield from ((name, row[name]) for name in FIT)
