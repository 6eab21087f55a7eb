"""How often honest and careless people are flagged. Writes docs/validation/people-flags.csv."""

import argparse
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd

import core
from core.advice import careless_rows
from core.runtime.threads import one_blas_thread

FILE = Path(__file__).parents[2] / "docs" / "validation" / "people-flags.csv"
CARELESS_SHARE = 0.05
RATINGS = (-1.5, -0.5, 0.5, 1.5)  # where a normal response passes into the next category
SYMPTOMS = (0.6, 1.3, 1.9)  # about three in four answers are 0
BFI_REVERSED = ["A1", "C4", "C5", "E1", "E2", "O2", "O5"]


def simulated(scales, items, cuts=RATINGS, reversed_each=0, noise_varies=False):
    """Loadings of .55 to .80, cut into categories from 0. That is close to the graded model, but not it."""

    def make(n, rng):
        noise = rng.lognormal(0, 0.35, n) if noise_varies else 1
        columns, reverse = {}, []
        for scale in "ABCDE"[:scales]:
            trait = rng.standard_normal(n)
            for item, loading in enumerate(np.linspace(0.55, 0.8, items), start=1):
                latent = loading * trait + np.sqrt(1 - loading**2) * noise * rng.standard_normal(n)
                answers = np.searchsorted(np.add(cuts, rng.uniform(-0.3, 0.3)), latent)
                if item <= reversed_each:
                    answers = len(cuts) - answers
                    reverse.append(f"{scale}{item}")
                columns[f"{scale}{item}"] = answers
        return pd.DataFrame(columns), reverse

    return make


def bfi(n, rng):
    """Real people, some of whom were surely careless."""
    return core.example("bfi").to_frame().iloc[:, :25].sample(n, random_state=rng, ignore_index=True), BFI_REVERSED


SITUATIONS = {
    "10 ratings, 4 reversed": (simulated(1, 10, reversed_each=4), 300),
    "10 ratings, 4 reversed; 60 people": (simulated(1, 10, reversed_each=4), 60),
    "5 scales of 6 ratings, 2 of each reversed": (simulated(5, 6, reversed_each=2), 300),
    "12 symptoms, mostly 0": (simulated(1, 12, SYMPTOMS), 300),
    "20 symptoms, mostly 0, 4 reversed": (simulated(1, 20, SYMPTOMS, reversed_each=4), 300),
    "5 scales of 6; honest people's noise varies": (simulated(5, 6, reversed_each=2, noise_varies=True), 300),
    "bfi (real people)": (bfi, 300),
}


def _outcome(frame, reverse):
    """The flags, and for the first scale α's rise without the flagged people and whether the notice is given."""
    data = core.read(frame, items=list(frame))
    scale = {"items": [item for item in frame if item.startswith("A")], "reverse": reverse, "only": "alpha"}
    everyone = core.analyze(data, **scale)
    careful = core.analyze(core.exclude(data, careless=["straight", "random"], reverse=reverse), **scale)
    is_noticed = any(careless_rows.notices(everyone.sample))
    return core.careless_flags(data, reverse), careful.alpha.value - everyone.alpha.value, is_noticed


def one_sample(make, n, rng):
    frame, reverse = make(n, rng)
    flagged, rise, is_noticed = _outcome(frame, reverse)
    found = {"honest_flagged": flagged.any(axis=1).mean(), "alpha_rise": rise, "notice_if_honest": is_noticed}
    count = round(CARELESS_SHARE * n)
    values = np.unique(frame.stack().dropna())
    for kind, columns in (("straight", 1), ("random", frame.shape[1])):
        spoiled = frame.copy()
        spoiled.iloc[:count] = np.broadcast_to(rng.choice(values, (count, columns)), (count, frame.shape[1]))
        flagged, _, is_noticed = _outcome(spoiled, reverse)
        found[f"{kind}_found"] = flagged[kind].iloc[:count].mean()
        found[f"notice_if_{kind}"] = is_noticed
    return found


def rates(name, samples):
    make, n = SITUATIONS[name]
    rng = np.random.default_rng(crc32(name.encode()))
    return pd.DataFrame([one_sample(make, n, rng) for _ in range(samples)]).mean()


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.validation.people", description=__doc__)
    parser.add_argument("--samples", type=int, default=100)
    samples = parser.parse_args().samples
    with one_blas_thread():
        rows = [
            {"situation": name, "n": n, "samples": samples, **rates(name, samples)}
            for name, (_, n) in SITUATIONS.items()
        ]
    table = pd.DataFrame(rows)
    print(table.round(4).to_string(index=False))
    table.to_csv(FILE, index=False, float_format="%.4f")
