"""People set aside before exploring, to test a revision on afterwards."""

from dataclasses import replace

import numpy as np

from core.common import checks
from core.common.errors import InputError
from core.data.responses import Responses
from core.data.sampling import Sampling
from core.people.selection import origin_of
from core.reading import read

FEWEST = 20


def set_aside(
    data: Responses, share: float = 0.3, seed: int = 0, *, cluster: str | None = None
) -> tuple[Responses, Responses]:
    """Split the people at random into those to explore on and a `share` to confirm on.

    `data` may be anything that `core.read` takes. With a `cluster` column, whole clusters go to one side. The draw is
    from all rows read, so `core.exclude`, before or after, moves nobody from one side to the other.

    Examples
    --------
    >>> import core
    >>> explore, held_out = core.set_aside(core.example("lsat7"), share=0.3, seed=1)
    >>> explore.n, held_out.n
    (700, 300)
    """
    data = read(data)
    flow = origin_of(data).flow
    if flow.held_out is not None:  # one side of a split is split again
        flow = origin_of(data.take(np.arange(data.n))).flow
    drawn = np.zeros(flow.read.n, dtype=bool)
    drawn[held_out_rows(flow.read, share, seed, cluster or "")] = True
    flow = replace(flow, held_out=drawn)
    held = int(flow.set_aside.sum())
    if min(held, data.n - held) < FEWEST:
        raise InputError(f"Each part needs at least {FEWEST} people; this would leave {data.n - held} and {held}.")
    return flow.people(~drawn), flow.people(drawn)


def held_out_rows(data: Responses, share: float, seed: int, cluster: str = "") -> np.ndarray:
    share = checks.share("The share to set aside", share, 0.3)
    seed = checks.whole("The seed", seed, 0, 2**32 - 1)
    return Sampling.of(data, cluster and data.column(cluster)).held_out(share, seed)
