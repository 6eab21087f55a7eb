"""Data of people who answered on several occasions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from core.common.notice import Notice
from core.data.responses import Responses
from core.people.selection import Selected


@dataclass(frozen=True, eq=False)
class Wave:
    """One occasion's answers, under the column names of the first.

    Attributes
    ----------
    rows : for each person of the first occasion, their row here; −1 for none
    others : the rows that belong to nobody of the first occasion
    lacking : the columns that this occasion does not have
    """

    data: Responses
    rows: np.ndarray
    others: np.ndarray = field(default_factory=lambda: np.arange(0))
    lacking: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Occasions(Responses):
    """`Responses` with a row for each person of the first occasion, which carry every occasion along in `waves`.

    Get them from `core.occasions`. People who are set aside, or left out, take their later answers with them.

    Attributes
    ----------
    waves : by the name of each occasion, in their order
    matching : sentences on who was matched, and who could not be
    doubts : the reader's cautions about a second file
    twins : where occasions stand side by side, each column's counterpart on the first occasion

    Examples
    --------
    >>> import core
    >>> table = b"id,time,q1,q2,q3\\nA,1,1,2,2\\nB,1,4,5,4\\nC,1,3,3,2\\nA,2,2,2,1\\nB,2,4,4,5\\n"
    >>> data = core.occasions(core.read(table, items=["q1", "q2", "q3"]), id="id", occasion="time")
    >>> data.n, list(data.waves)
    (3, ['1', '2'])
    """

    waves: Mapping[str, Wave]
    matching: tuple[str, ...] = ()
    doubts: tuple[Notice, ...] = ()
    twins: Mapping[str, str] = field(default_factory=dict)

    def take(self, rows: np.ndarray) -> "Occasions":
        taken = super().take(rows)
        assert isinstance(taken, Occasions)
        return replace(taken, waves=self.waves_for(rows, taken.n == self.n))

    def waves_for(self, rows: np.ndarray, with_others: bool) -> dict[str, Wave]:
        """Nothing says to which part of a sample those belong who missed the first occasion, so they are in none."""
        kept = slice(None) if with_others else slice(0)
        return {
            name: replace(wave, rows=wave.rows[rows], others=wave.others[kept]) for name, wave in self.waves.items()
        }


def occasions_behind(data: Responses) -> Occasions | None:
    """The data themselves, or those that they were selected from, if those have several occasions."""
    source = data.flow.read if isinstance(data, Selected) else data
    return source if isinstance(source, Occasions) else None


def waves_of(data: Responses) -> Mapping[str, Wave]:
    """For the rows of these data; empty if they have one occasion."""
    source = occasions_behind(data)
    if source is None:
        return {}
    return source.waves_for(data.rows_read, bool(data.among.all())) if isinstance(data, Selected) else source.waves
