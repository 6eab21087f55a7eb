"""The interface behind which every coefficient stands."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from core.errors import Unavailable
from core.estimate import Estimate
from core.progress import checkpoint
from core.sample import Sample


@dataclass(frozen=True)
class Coefficient:
    """`value` and `estimate` raise `Unavailable` where the coefficient does not apply.

    `value` is all that a resample needs. A `headline` coefficient is about the sum score and gets a card.
    """

    key: str
    name: str
    symbol: str
    value: Callable[[Sample], float]
    estimate: Callable[[Sample], Estimate]
    headline: bool = True
    bootstrap: bool = True

    def on(self, sample: Sample) -> Estimate:
        """The estimate, or the reason why there is none."""
        checkpoint()
        try:
            return replace(sample.once(self.estimate), _key=self.key)
        except Unavailable as error:
            return Estimate(reason=str(error))


def quoted(names: Iterable[str], most: int = 6) -> str:
    names = [f"“{name}”" for name in names]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
