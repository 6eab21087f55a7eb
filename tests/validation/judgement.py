"""The rules for reversed items and for the number of factors, on real data. Needs R's psychTools and lavaan.

Writes docs/validation/judgement-notices.csv. The keys are those of the questionnaires' authors.
"""

import argparse
import subprocess
import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

import core
from core.factors.counting import suggested_count
from core.runtime.threads import one_blas_thread
from tests.validation.structure import pair_of, rated, traits

FILE = Path(__file__).parents[2] / "docs" / "validation" / "judgement-notices.csv"
EXPORT = """
for (name in c("sai", "tai", "spi", "epi")) write.csv(getExportedValue("psychTools", name), name, row.names = FALSE)
for (name in c("spi.keys", "epi.keys")) write.csv(stack(getExportedValue("psychTools", name)), name)
write.csv(lavaan::HolzingerSwineford1939[7:15], "holzinger", row.names = FALSE)
"""
CALM = {
    "sai": "calm secure at.ease rested comfortable confident relaxed content joyful pleasant",
    "tai": "pleasant rested calm happy secure content steady",
}
BFI_REVERSED = {"A1", "C4", "C5", "E1", "E2", "O2", "O5"}


def real_data():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["Rscript", "-e", EXPORT], cwd=folder, check=True)
        return {path.name: pd.read_csv(path) for path in Path(folder).iterdir()}


def keyed_scales(table):
    """From psych's lists, where a minus marks a reversed item: each scale's items, and its reversed ones."""
    scales = {}
    for name, entries in table.groupby("ind", sort=False)["values"]:
        scales[name] = [each.lstrip("-") for each in entries], {each[1:] for each in entries if each.startswith("-")}
    return scales


def sample_of(frame):
    return pair_of(frame.dropna(how="all").dropna(axis=1, how="all"))[1]


def judged(frame, reverse):
    """Whether anything is suggested; whether that is the whole key, in either direction; and whether it is at odds."""
    sample = sample_of(frame)
    suggested = set(core.Analysis(sample, {}).suggested_reverse)
    sides = (reverse.intersection(sample.items), set(sample.items) - reverse)
    return bool(suggested), suggested in sides, all(suggested & side for side in sides)


def key_rows(situation, n, cases):
    named, whole, mixed = np.mean([judged(*case) for case in cases], axis=0)
    yield "mis_keyed", situation, n, True, len(cases), named
    yield "mis_keyed names the whole key", situation, n, True, len(cases), whole
    yield "mis_keyed mixes the two wordings", situation, n, False, len(cases), mixed


def studies(data):
    for name, title in (("sai", "state anxiety"), ("tai", "trait anxiety")):
        frame = data[name]
        for waves, chosen in (("first waves", frame["time"] == 1), ("later waves", frame["time"] > 1)):
            groups = [each.iloc[:, 3:23] for _, each in frame[chosen].groupby(["study", "time"])]
            if groups:
                cases = [(each, set(CALM[name].split())) for each in groups]
                yield from key_rows(f"{title}, {waves} of real studies", int(np.median([*map(len, groups)])), cases)


def inventories(data, rng, count):
    for name in ("spi", "epi"):
        scales = keyed_scales(data[f"{name}.keys"]).values()
        for n in (100, 300):
            drawn = [
                (data[name][items].sample(n, random_state=rng), key) for items, key in scales for _ in range(count)
            ]
            yield from key_rows(f"{name}'s scales with reversed items", n, [case for case in drawn if case[1]])
            keyed = [frame * np.where(frame.columns.isin(key), -1, 1) for frame, key in drawn]
            alarms = [judged(frame, set())[0] for frame in keyed]
            yield "mis_keyed", f"{name}'s scales, keyed", n, False, len(alarms), np.mean(alarms)


def pooled_scales(rng, count):
    """Two different scales, each keyed rightly, as one pool: any suggestion is a false alarm."""
    frame = core.example("bfi").to_frame().iloc[:, :25]
    frame = frame * np.where(frame.columns.isin(BFI_REVERSED), -1, 1)
    pools = [frame.filter(regex=f"^[{first}{second}]") for first, second in combinations("ACENO", 2)]
    for n in (100, 300):
        alarms = [judged(pool.sample(n, random_state=rng), set())[0] for pool in pools for _ in range(count)]
        yield (
            "mis_keyed",
            "two of bfi's keyed scales as one pool, without blocks",
            n,
            False,
            len(alarms),
            np.mean(alarms),
        )


def factor_counts(data, rng, count):
    bfi = core.example("bfi").to_frame().iloc[:, :25]
    facets = [item for items, _ in list(keyed_scales(data["spi.keys"]).values())[5:10] for item in items]
    cases = (  # a name, the people, the number of factors, and how to draw
        (
            "Holzinger and Swineford's tests",
            301,
            3,
            lambda n: data["holzinger"].sample(n, replace=True, random_state=rng),
        ),
        ("bfi", 500, 5, lambda n: bfi.sample(n, random_state=rng)),
        ("spi's first five facets", 500, 5, lambda n: data["spi"][facets].sample(n, random_state=rng)),
        ("one simulated factor", 200, 1, lambda n: rated(traits(rng, n, 1, 12, 0))),
        ("three simulated factors of three items, r = .4", 200, 3, lambda n: rated(traits(rng, n, 3, 3, 0.4))),
    )
    for name, n, right, draw in cases:
        found = np.array([suggested_count(pair_of(draw(n))[1]) for _ in range(count)])
        yield "too few factors", name, n, False, count, np.mean(found < right)
        yield "too many factors", name, n, False, count, np.mean(found > right)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.validation.judgement", description=__doc__)
    parser.add_argument("--samples", type=int, default=50, help="for the factors; a fifth as many of each scale")
    samples = parser.parse_args().samples
    real, generator = real_data(), np.random.default_rng(0)
    with one_blas_thread():
        rows = [
            *studies(real),
            *inventories(real, generator, samples // 5),
            *pooled_scales(generator, samples // 5),
            *factor_counts(real, generator, samples),
        ]
    results = pd.DataFrame(rows, columns=["notice", "situation", "n", "should_fire", "samples", "rate"])
    print(results.to_string(index=False))
    results.to_csv(FILE, index=False, float_format="%.3f")
