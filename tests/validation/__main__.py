"""The coverage study. Progress goes to standard error, and the tables of docs/validation.md to standard output."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import pandas as pd

from tests.validation.study import CELLS, TITLES, markdown, run_cell


def run_study(cells=CELLS, executor=None, record=None):
    """Run the cells on any `concurrent.futures.Executor`. Those already in the CSV file `record` are not run again."""
    results = pd.read_csv(record) if record and record.exists() else pd.DataFrame()
    for number, cell in enumerate(cells, start=1):
        print(f"[{number}/{len(cells)}] {cell}", file=sys.stderr, flush=True)
        facts = (cell.study, cell.kind, cell.k, cell.n, cell.gaps, cell.samples)
        if facts not in {(row.study, row.kind, row.k, row.n, row.gaps, row.samples) for row in results.itertuples()}:
            results = pd.concat([results, run_cell(cell, executor)], ignore_index=True)
            if record:
                results.to_csv(record, index=False)
    return results


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.validation", description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"some of: {', '.join(TITLES)}")
    parser.add_argument("--samples", type=int, help="at most this many in a cell")
    parser.add_argument("--workers", type=int, default=1, help="processes")
    parser.add_argument("--record", type=Path, help="a CSV file of results, from which a stopped run carries on")
    args = parser.parse_args()
    chosen = [cell for cell in CELLS if cell.study in (args.studies or TITLES)]
    chosen = [replace(cell, samples=min(cell.samples, args.samples or cell.samples)) for cell in chosen]
    with ProcessPoolExecutor(args.workers) if args.workers > 1 else nullcontext() as pool:
        print(markdown(run_study(chosen, pool, args.record)))
