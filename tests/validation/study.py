"""The cells of the coverage study, and its tables."""

import pandas as pd

from dashboard.words.terms import term
from tests.validation.experiments import PROCTOR, Cell

SIZES, LENGTHS, KINDS = (100, 300, 1000), (5, 20), ("normal", "likert", "binary")
NOT_L4 = ("alpha", "omega", "irt", "irt_dimitrov")  # L4 has the same bracket under every method

CELLS = [
    *(Cell("robust", kind, k, n, gaps) for n in SIZES for kind in KINDS for k in LENGTHS for gaps in (0.0, 0.1)),
    *(Cell("robust", "guttman", k, n, gaps, only=PROCTOR) for n in SIZES for k in (5, 10) for gaps in (0.0, 0.1)),
    *(Cell("matrix", "normal", k, n) for n in SIZES for k in LENGTHS),
    *(Cell("groups", "binary", 5, n) for n in SIZES),
    *(Cell("common", "binary", 5, n) for n in SIZES),
    *(
        Cell("variants", kind, k, n)
        for kind in ("normal", "likert", "correlated", "rasch")
        for k in LENGTHS
        for n in SIZES[:2]
    ),
    *(Cell("variants", "likert", 5, n, 0.1) for n in SIZES[:2]),
    *(Cell("parameters", kind, 5, n) for kind in ("binary", "likert", "guttman") for n in SIZES),
    *(Cell("model", kind, k, n, only=NOT_L4) for n in SIZES for kind in KINDS for k in LENGTHS),
    *(Cell("model", "guttman", 5, n, only=PROCTOR) for n in SIZES),
    *(Cell("bootstrap", "likert", 5, n, only=("alpha", "omega")) for n in SIZES[:2]),
    *(Cell("bootstrap", "binary", 5, n, samples=500, only=("alpha", "omega", "irt")) for n in SIZES[:2]),
    *(Cell("bootstrap", "normal", 20, n, 0.1, only=("alpha",)) for n in SIZES[:2]),
    Cell("bootstrap", "guttman", 5, 300, samples=500, only=PROCTOR),
]
TITLES = {
    "robust": "Default intervals",
    "matrix": "Matrix input",
    "groups": "Differences between two groups of n",
    "common": "Common calibration",
    "variants": "Other scores and models",
    "parameters": "Model parameters",
    "model": "Model-based intervals",
    "bootstrap": "Bootstrap, 400 resamples",
}
SHORT = {
    "a": "a",
    "b1": "lowest b",
    "reliability": "item reliability",
    "alpha": "α",
    "omega": "ω",
    "l4": "L4",
    "irt": "IRT",
    "irt_dimitrov": "IRT 2010",
    "proctor_sr": "SR",
    "proctor_fr": "FR",
}


def misses(row):
    """Whether a figure is off target: .93 to .97, or at least .92 at n = 100. L4's bracket may be wider."""
    may_be_wide = row.n == 100 or ((row.coefficient, row.figure) == ("l4", "value") and row.study != "groups")
    return not (0.92 if row.n == 100 else 0.93) <= row.coverage <= (1 if may_be_wide else 0.97)


def markdown(results):
    """One table for each study, with the Guttman scales apart, as they have coefficients of their own."""
    results = results[results["intervals"] > 0].fillna({"variant": ""})
    results["cell"] = [_cell(row) for row in results.itertuples()]
    results["column"] = [
        "Δ" * (row.figure == "change") + (SHORT.get(row.coefficient) or term(row.coefficient))
        for row in results.itertuples()
    ]
    blocks = []
    for study, title in TITLES.items():
        chosen = results[results["study"] == study]
        blocks += [f"### {title}"] * (len(chosen) > 0)
        for _, part in chosen.groupby(chosen["kind"] == "guttman"):
            index = ["variant"] * bool(part["variant"].any()) + ["kind", "k", "n", "gaps"]
            table = part.assign(gaps=part["gaps"].map("{:.0%}".format)).pivot(
                index=index, columns="column", values="cell"
            )
            table = table[list(dict.fromkeys(part.sort_values("figure", ascending=False, kind="stable")["column"]))]
            header = [{"kind": "data", "k": "items"}.get(name, name) for name in index] + list(table.columns)
            lines = [header, ["---"] * len(header), *([*facts, *row.fillna("")] for facts, row in table.iterrows())]
            blocks.append("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines))
    return "\n\n".join(blocks) + "\n"


def _cell(row):
    text = f"{row.coverage:.3f} ({1000 * row.coverage_se:.0f})".removeprefix("0")
    return (f"**{text}**" if misses(row) else text) + "†" * (row.intervals < 0.95 * row.samples)


def run_cell(cell, executor=None):
    facts = {name: getattr(cell, name) for name in ("study", "kind", "k", "n", "gaps", "samples")}
    return pd.DataFrame(cell.summary(executor)).reset_index().assign(**facts)
