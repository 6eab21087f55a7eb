"""The most error variance that a covariance matrix can hold, if the errors are uncorrelated.

Maximising tr Θ over diagonal Θ ≥ 0 with S − Θ positive semi-definite is a semi-definite programme. Its dual minimises
tr(XS) over positive semi-definite X with a diagonal of at least 1, and the two optima are equal. We follow the central
path with Mehrotra's predictor and corrector, which takes about a dozen steps of O(k³).
"""

import numpy as np
from scipy.linalg import lapack

from core.data.moments import correlation
from core.runtime.progress import checkpoint

MAX_STEPS = 60


def error_form(covariance: np.ndarray, precision: float = 1e-10) -> np.ndarray:
    """The dual's X. tr(XS) is the largest error variance, and X is its gradient in S.

    Every step's X is feasible, so tr(XΣ) is at least the largest error variance of any other matrix Σ too.
    """
    k = len(covariance)
    variances = np.diag(covariance)
    matrix = correlation(covariance)
    costs = np.maximum(variances / variances.mean(), 1e-12)  # the problem is solved for standardised items
    lowest = np.linalg.eigvalsh(matrix)[0]
    if lowest < 1e-9:  # as in a fold with few people; any X will do there
        matrix = matrix + (1e-3 - lowest) * np.eye(k)
        lowest = 1e-3
    form = np.diag(costs + 1)
    errors = np.full(k, lowest / 2)
    for _ in range(MAX_STEPS):
        checkpoint()
        if np.vdot(form, matrix) - costs @ errors < precision * k:
            break
        try:
            form, errors = _step(matrix, costs, form, errors)
        except np.linalg.LinAlgError:  # rounding has caught up with the last digits
            break
    return form / np.sqrt(np.outer(costs, costs))


def _step(matrix: np.ndarray, costs: np.ndarray, form: np.ndarray, errors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    true = matrix - np.diag(errors)
    slack = np.diag(form) - costs
    of_true = _whitener(true)
    of_form = _whitener(form)
    inverse = of_true.T @ of_true
    system = inverse * form + np.diag(slack / errors)

    def towards(aim: np.ndarray, slack_aim: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Newton's step to (S − Θ) X = `aim` and θ × slack = `slack_aim`, as far as it stays inside."""
        pulled = inverse @ aim
        on_errors = np.linalg.solve(system, costs - np.diag(pulled) + slack_aim / errors)
        on_form = pulled - form + (inverse * on_errors) @ form
        return (on_form + on_form.T) / 2, on_errors

    def lengths(on_form: np.ndarray, on_errors: np.ndarray) -> tuple[float, float]:
        return (
            _room(of_form @ on_form @ of_form.T, np.diag(on_form) / slack),
            _room(-(of_true * on_errors) @ of_true.T, on_errors / errors),
        )

    gap = np.vdot(form, matrix) - costs @ errors
    on_form, on_errors = towards(np.zeros_like(form), np.zeros_like(errors))
    first, second = lengths(on_form, on_errors)
    left = gap + first * np.vdot(on_form, matrix) - second * costs @ on_errors
    aim = max((left / gap) ** 2, 0.02) * gap / (2 * len(errors))
    on_form, on_errors = towards(
        aim * np.eye(len(errors)) + on_errors[:, None] * on_form, aim - on_errors * np.diag(on_form)
    )
    first, second = lengths(on_form, on_errors)
    return form + first * on_form, errors + second * on_errors


def _whitener(matrix: np.ndarray) -> np.ndarray:
    """W with W matrix W' = I."""
    return lapack.dtrtri(np.linalg.cholesky(matrix), lower=True)[0]


def _room(relative_step: np.ndarray, relative_entries: np.ndarray) -> float:
    """The share of a step that goes most of the way to where an eigenvalue, or an entry, would reach 0."""
    fastest = -min(np.linalg.eigvalsh(relative_step)[0], relative_entries.min())
    return 0.95 / max(fastest, 0.95)
