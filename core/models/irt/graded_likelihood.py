"""The former path."""

from core.models.irt.graded.likelihood import Likelihood

__all__ = ["Likelihood"]
