"""`reliascope report` on many people, as a process of its own."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.common import Row, as_csv, binary, ms


def large_report():
    measured = {}
    with tempfile.TemporaryDirectory() as folder:
        for n in (10_000, 100_000):
            (path := Path(folder, "scores.csv")).write_bytes(as_csv(binary(n, 50)))
            began = time.perf_counter()
            process = subprocess.Popen(
                [sys.executable, "-m", "dashboard.cli", "report", path], stdout=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                raise SystemExit("The report failed.")
            measured[n] = (time.perf_counter() - began, usage.ru_maxrss / 2**20)
    seconds, gigabytes = measured[100_000]
    yield Row(
        "`report`, 100,000 × 50", f"{ms(seconds)}, {gigabytes:.2f} GB", "15 s, 1.5 GB", seconds < 15 and gigabytes < 1.5
    )
    growth = seconds / measured[10_000][0]
    yield Row("the same, against a tenth of the people", f"{growth:.1f} times as long", "10 times", growth <= 10)
