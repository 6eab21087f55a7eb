"""The tables of outside measures, of the retest and of short forms."""

TERMS = {
    "outside": "Correlations with outside measures",
    "measure": "Outside measure",
    "with_baseline": "Correlation with the baseline's score",
    "r_with_baseline": "r",
    "r_corrected": "r without the shared items' error",
    "agreement": "Agreement between occasions",
    "by_occasion": "Each occasion's own reliability",
    "occasion_pairs": "Each pair of occasions",
    "r": "r",
    "icc_agreement": "ICC for agreement",
    "icc_consistency": "ICC for consistency",
    "smallest_change": "Smallest detectable change",
    "shift": "Shift (later − earlier)",
    "full": "Correlation with the full form",
    "with_full": "r with the full form",
    "alpha_validated": "α cross-validated",
}
