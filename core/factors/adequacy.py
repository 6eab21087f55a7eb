"""Whether some items' correlations are worth factoring."""

from typing import Any

import numpy as np
from scipy import special

from core.data.moments import correlation
from core.data.scores import Scores
from core.factors.solution import correlations_of


def adequacy(scores: Scores) -> dict[str, Any]:
    """`kmo` and `bartlett`; neither if pairwise correlations are not a matrix that complete answers could have.

    KMO = Σr² / (Σr² + Σq²), over the correlations r and the partial correlations q of all pairs (Kaiser, 1974).
    Bartlett's (1951) χ² = −(n − 1 − (2k + 5) / 6) log |R| tests that no items correlate. It assumes independent,
    normal rows. With missing answers, n is the harmonic mean of the pairs' people.
    """
    matrix = correlations_of(scores)
    values = np.linalg.eigvalsh(matrix)
    if values[0] <= 0:
        return {}
    k = len(matrix)
    pairs = np.triu_indices(k, 1)
    plain = float((matrix[pairs] ** 2).sum())
    partial = float((correlation(np.linalg.inv(matrix))[pairs] ** 2).sum())
    people = 1 / np.mean(1 / scores.moments.counts[pairs])
    chi_square = max(float(-(people - 1 - (2 * k + 5) / 6) * np.log(values).sum()), 0.0)
    df = k * (k - 1) // 2
    return {
        "kmo": plain / (plain + partial) if plain else None,
        "bartlett": {"chi_square": chi_square, "df": df, "p": float(special.chdtrc(df, chi_square))},
    }
