"""Time Reliascope and its peers side by side, check that their answers agree, and print docs/speed.md's figures."""

import argparse
import sys
from contextlib import redirect_stdout

from tests.benchmarks import browser, crowd, estimation, large, people, relatives, structure, totals, validity

PARTS = {
    "r": estimation.against_r,
    "gaps": estimation.with_gaps,
    "mirt": estimation.against_mirt,
    "guessing": estimation.guessing,
    "if-toggled": estimation.if_toggled,
    "proofs": estimation.long_proofs,
    "short-forms": estimation.short_forms,
    "structure": structure.five_factors,
    "total": totals.toggle_on_a_total,
    "validity": validity.three_more_cards,
    "large-totals": totals.report_on_large_totals,
    "unrelated": totals.report_on_unrelated_items,
    "relatives": relatives.ordinal_omega_and_glb,
    "people": people.tick_on_a_rule,
    "browser": browser.in_the_browser,
    "large": large.large_report,
    "page": crowd.building_a_page,
    "crowd": crowd.crowds,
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
            met = "" if not row.target else "yes" if row.met else "**no**"
            print(f"| {row.work} | {row.measured} | {row.target} | {met} |", flush=True)
