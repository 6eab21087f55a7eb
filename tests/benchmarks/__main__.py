"""Time Reliascope and its peers side by side, check that their answers agree, and print the table of docs/speed.md."""

import argparse
import sys
from contextlib import redirect_stdout

from tests.benchmarks import browser, crowd, estimation, large

PARTS = {
    "r": estimation.against_r,
    "mirt": estimation.against_mirt,
    "proofs": estimation.long_proofs,
    "short-forms": estimation.short_forms,
    "browser": browser.in_the_browser,
    "large": large.large_report,
    "crowd": crowd.a_class_of_thirty,
    "memory": crowd.memory,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of: {', '.join(PARTS)}")
    names = parser.parse_args().parts or PARTS
    if unknown := set(names) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    print("| work | measured | target | met |\n|---|---|---|---|")
    for name in names:
        with redirect_stdout(sys.stderr):  # servers and peers have things to say too
            rows = list(PARTS[name]())
        for row in rows:
            print(f"| {row.work} | {row.measured} | {row.target} | {'yes' if row.met else '**no**'} |", flush=True)
