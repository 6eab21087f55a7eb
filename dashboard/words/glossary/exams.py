"""Options, scores and decisions at a pass mark."""

TERMS = {
    "rest_r": "r with the rest",
    "keyed": "Counts as right",
    "better": "Beaten by",
    "expected": "Expected count",
    "expected_share": "Share by the IRT model",
    "guessing": "Chance of guessing right",
    "lowest": "Lowest possible",
    "highest": "Highest possible",
    "floor": "Share at the floor",
    "ceiling": "Share at the ceiling",
    "pass_share": "Share who pass",
    "consistency": "Consistency (same decision twice)",
    "accuracy": "Accuracy (right decision)",
    "kappa": "κ (consistency beyond chance)",
    "false_pass": "Pass, but truly below the mark",
    "false_fail": "Fail, but truly at the mark or above",
    "needed": "Items needed",
    "fewest": "At least",
    "most": "At most",
    "more": "More than now",
}
