"""A toggle on the total of `bfi`'s five scales, beside lavaan; and reports whose fits are large or hard."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

import core
from core.coefficients import HEADLINE, keys_for
from core.results.analysis import run
from dashboard.cli import main
from tests.benchmarks.common import Row, agree, ms, timed
from tests.validation import situations as made
from tests.validation.structure import holed, rated, traits

REVERSED = ["A1", "C4", "C5", "E1", "E2", "O2", "O5"]
TARGET = 0.3


def toggle_on_a_total():
    if not shutil.which("Rscript"):
        raise SystemExit("This part needs R: apt-get install r-cran-lavaan")
    data = core.example("bfi")
    before = core.analyze(data, subscales=data.blocks, reverse=REVERSED)
    revised, keys = before.scale.with_items(before.items[1:]), keys_for(before.scale, HEADLINE)

    def toggle():
        result = run(data, revised, before.scale, before.options, keys, previous=before)
        return result, result.to_frame(), result.notices

    seconds, (result, *_) = timed(toggle, 10)
    with tempfile.TemporaryDirectory() as folder:
        frame = data.to_frame()[list(revised.items)]
        frame[REVERSED[1:]] = 7 - frame[REVERSED[1:]]
        frame.to_csv(path := Path(folder, "scores.csv"), index=False)
        printed = subprocess.run(["Rscript", Path(__file__).with_suffix(".R"), path], check=True, capture_output=True)
    peer_seconds, omega = map(float, printed.stdout.split())
    agree("omega total", result.omega.value, omega, 1e-5)
    yield Row(
        "one toggle on the total of `bfi`'s five scales: six coefficients, intervals, changes and notices",
        f"{ms(seconds)}; lavaan's two models take {peer_seconds / seconds:.0f} times as long",
        ms(TARGET),
        seconds < TARGET,
    )


def _report_seconds(frame, *flags):
    """Processor time of the command itself, once the program has started."""
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(path := Path(folder, "scores.csv"), index=False)
        began = time.process_time()
        assert main(["report", str(path), "--output", str(Path(folder, "report.txt")), *flags]) == 0
        return time.process_time() - began


def _eight_items(loading, seed):
    return made.ratings([loading] * 8)(120, np.random.default_rng(seed)).to_frame()


def report_on_large_totals():
    """Five ratings a subscale, 1,000 people and 2% gaps. Up to 100 items, the report has each item's effect."""
    _report_seconds(_eight_items(0.7, 0))
    seconds = {}
    for count in (10, 20, 50):
        rng = np.random.default_rng(count)
        frame = pd.DataFrame(holed(rng, rated(traits(rng, 1000, count, 5, 0.4)) + 1, 0.02)).add_prefix("Q")
        subscales = [f"--subscale=S{place}={','.join(frame.columns[5 * place :][:5])}" for place in range(count)]
        seconds[count] = _report_seconds(frame, *subscales)
    growth = seconds[20] / seconds[10]
    measured = f"{ms(seconds[20])}: {growth:.1f} times the {ms(seconds[10])} of 10 subscales"
    yield Row("`report` on a total of 20 five-item subscales", measured, "5 times", growth <= 5)
    yield Row("the same with 50, less each item's effect", ms(seconds[50]), "20 s", seconds[50] < 20)


def report_on_unrelated_items():
    """How long a fit to noise takes depends on the sample, so there are several."""
    _report_seconds(_eight_items(0.7, 0))
    related, unrelated = ([_report_seconds(_eight_items(loading, seed)) for seed in range(8)] for loading in (0.7, 0))
    command = [sys.executable, "-c", "import time, dashboard.cli; print(time.process_time())"]
    start = float(subprocess.run(command, check=True, capture_output=True).stdout)
    usual = median(related)
    typical, worst = ((start + each(unrelated)) / (start + usual) for each in (median, max))
    work = "`report` on eight unrelated items, 120 people"
    measured = (
        f"{typical:.1f} times the {ms(start + usual)} of related ones; {worst:.1f} times in the worst of 8 samples"
    )
    yield Row(work, measured, "3 times", typical <= 3)
    yield Row("the same, once the program has started", f"{median(unrelated) / usual:.0f} times their {ms(usual)}")
