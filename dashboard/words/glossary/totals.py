"""The tables of a total and its subscales."""

TERMS = {
    "other_subscale": "With",
    "disattenuated": "Corrected for unreliability",
    "ave": "AVE",
    "htmt": "HTMT",
    "tli": "TLI",
    "scaled_chi_square": "Scaled χ²",
    "scaled_p": "Its p",
    "general_loading": "On the general factor",
    "correlated_factors": "Correlated factors (ω total)",
    "second_order": "Second-order (ω hierarchical)",
    "bifactor": "Bifactor (ω hierarchical)",
}
