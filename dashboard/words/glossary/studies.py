"""The tables of several studies."""

TERMS = {
    "pooled": "In the summary",
    "predicted_low": "A further study, from",
    "predicted_high": "A further study, to",
    "tau": "τ",
    "i_squared": "I²",
    "q": "Q",
}
