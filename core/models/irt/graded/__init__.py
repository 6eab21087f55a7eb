"""The graded response model (Samejima, 1969) by marginal maximum likelihood. The 2PL is its two-category case."""

from core.models.irt.curves import NORMAL_METRIC
from core.models.irt.fit import IrtModel
from core.models.irt.graded.curves import ItemCurves
from core.models.irt.graded.fit import fit_graded
from core.models.irt.graded.likelihood import Likelihood
from core.models.irt.graded.start import cold_start
from core.models.irt.patterns import patterns_of

__all__ = ["NORMAL_METRIC", "ONE_SLOPE", "OWN_SLOPES", "ItemCurves", "Likelihood", "cold_start", "fit_graded"]


def _model(one_slope: bool) -> IrtModel:
    return IrtModel(
        start=lambda scores, loadings: cold_start(patterns_of(scores), loadings, one_slope),
        fit=lambda scores, start, guide: fit_graded(patterns_of(scores), start, guide),
    )


OWN_SLOPES = _model(one_slope=False)
ONE_SLOPE = _model(one_slope=True)
