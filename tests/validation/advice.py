"""How often each notice is given where it should and should not be. Writes docs/validation/advice-notices.csv."""

import argparse
from importlib import import_module
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd

import core
from core.common.errors import Unavailable
from core.models.factor.identification import need_linked_items
from tests.validation import situations as made

FILE = Path(__file__).parents[2] / "docs" / "validation" / "advice-notices.csv"


def _check(topic):
    return lambda data: import_module(f"core.advice.{topic}").notices(core.analyze(data, only=[]).sample)


def _identification(data):
    try:
        need_linked_items(core.analyze(data, only=[]).sample)
    except Unavailable as error:
        return error.notices
    return ()


def _l4(data):
    return core.analyze(data, only="l4").l4.notices


SCALE, EXAM, NOISE = ("8 ratings", made.scale), ("20 right/wrong items", made.exam), ("20 items of noise", made.noise)
SHORT_NOISE, RANKS = ("5 items of noise", made.short_noise), ("ranks", made.ranks)
WEAK, SYMPTOMS = ("10 weak ratings", made.weak_scale), ("12 rare symptoms", made.symptoms)
COMMON = ("9 symptoms, many people with none", made.common_symptoms)
REVERSED = ("8 ratings, one reversed", made.one_reversed)
RANDOM = ("20 right/wrong items, 10% missing at random", made.at_random(made.exam, 0.1))
SPARSE = ("8 ratings, 30% missing at random", made.at_random(made.scale, 0.3))
BANK, BOOKLETS = ("8 items each from a bank of 20", made.item_bank), ("three booklets", made.booklets)
STOP, FILTER = ("stop after three wrong", made.stop_rule), ("a filter question", made.filtered)

# For each code: its check, then the situations and sizes in which it should be given, and those in which it should not.
CASES = {
    "mis_keyed": (
        _check("keys"),
        {
            REVERSED: (30, 50, 200),
            ("20 right/wrong items, one reversed", made.exam_with_reversed): (100, 300),
            ("10 ratings, four negatively worded", made.two_wordings): (100, 300),
        },
        {
            NOISE: (12, 130, 1000),
            SHORT_NOISE: (30, 200),
            RANKS: (15,),
            WEAK: (30, 100),
            EXAM: (25, 100),
            SYMPTOMS: (300,),
            ("8 ratings, two useless", made.two_useless): (20, 100),
            ("three scales without blocks", made.three_scales): (100, 300),
        },
    ),
    "unrelated_items": (
        _check("unrelated"),
        {NOISE: (12, 130), SHORT_NOISE: (30, 200)},
        {SCALE: (12, 30), REVERSED: (30,), WEAK: (100,), EXAM: (25,), SYMPTOMS: (300, 1000)},
    ),
    "fixed_sum": (_check("fixed_sum"), {RANKS: (5, 15, 100)}, {SHORT_NOISE: (5, 12), REVERSED: (12,)}),
    "dominant_item": (
        _check("dominant"),
        {("one item in units 20 times as large", made.other_units): (15, 150)},
        {("ratings of 4 to 7 points", made.mixed_formats): (15, 150), SYMPTOMS: (150,), EXAM: (25,)},
    ),
    "rare_answers": (_check("rare"), {SYMPTOMS: (150, 1000)}, {EXAM: (25, 100), SCALE: (30,), COMMON: (100,)}),
    "zero_rows": (
        _check("zero_rows"),
        {
            ("20 right/wrong items, 10% absent", made.absentees): (100, 300),
            ("8 ratings, 5% absent", made.absent_raters): (100,),
        },
        {EXAM: (30, 300), SYMPTOMS: (100, 1000), COMMON: (50, 300)},
    ),
    "incomplete_design": (_check("missing_answers"), {BANK: (300,), BOOKLETS: (150,)}, {RANDOM: (30, 300)}),
    "gaps_not_random": (
        _check("missing_answers"),
        {STOP: (50, 200), FILTER: (400,)},
        {RANDOM: (30, 300), SPARSE: (100,), BANK: (300,), BOOKLETS: (150,)},
    ),
    "item_not_asked": (
        _check("not_asked"),
        {("one of two groups lacks an item", made.in_two_groups(made.one_not_asked)): (30, 200)},
        {("two groups, 30% missing at random", made.in_two_groups(SPARSE[1])): (12, 200)},
    ),
    "not_identified": (
        _identification,
        {FILTER: (400,), ("two forms that share no people", made.unlinked): (200,)},
        {SPARSE: (30,), BANK: (300,), BOOKLETS: (150,), STOP: (200,)},
    ),
    # It should be given where L4 averages .03 or more above the true reliability, and not where it is under .01 above.
    "l4_inflated": (
        _l4,
        {
            NOISE: (12,),
            WEAK: (100,),
            ("6 weak ratings", made.ratings([0.45] * 6)): (50,),
            ("14 right/wrong items", made.right_or_wrong(0.55, np.linspace(-1, 1, 14))): (100,),
        },
        {
            ("5 equal ratings", made.ratings([0.7] * 5)): (100, 200),
            ("5 unequal ratings", made.ratings(np.linspace(0.4, 0.8, 5))): (1000,),
            SCALE: (1000,),
        },
    ),
}


def rate(code, make, n, samples, seed=0):
    """The share of samples that get this notice."""
    check, rng = CASES[code][0], np.random.default_rng(seed)
    return float(np.mean([any(each.code == code for each in check(make(n, rng))) for _ in range(samples)]))


def rows(code, samples):
    for should, cases in zip((True, False), CASES[code][1:], strict=True):
        for (name, make), sizes in cases.items():
            for n in sizes:
                yield code, name, n, should, samples, rate(code, make, n, samples, crc32(f"{name}{n}".encode()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.validation.advice", description=__doc__)
    parser.add_argument("codes", nargs="*", help="only print the rates of these")
    parser.add_argument("--samples", type=int, default=200)
    args = parser.parse_args()
    found = [row for code in args.codes or CASES for row in rows(code, args.samples)]
    table = pd.DataFrame(found, columns=["notice", "situation", "n", "should_fire", "samples", "rate"])
    print(table.to_string(index=False))
    if not args.codes:
        table.to_csv(FILE, index=False, float_format="%.3f")
