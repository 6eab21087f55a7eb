"""The coefficients. Add one to this list, and the cards, tables, changes, bootstrap and report pick it up."""

from core.coefficients.alpha import ALPHA
from core.coefficients.irt import IRT
from core.coefficients.irt_dimitrov import IRT_DIMITROV
from core.coefficients.l4 import L4
from core.coefficients.omega import OMEGA
from core.coefficients.proctor import PROCTOR_FR, PROCTOR_SR

COEFFICIENTS = {each.key: each for each in [ALPHA, OMEGA, L4, IRT, IRT_DIMITROV, PROCTOR_SR, PROCTOR_FR]}
HEADLINE = tuple(key for key, coefficient in COEFFICIENTS.items() if coefficient.headline)
