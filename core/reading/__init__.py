"""One reader for files, uploads, pasted cells and DataFrames.

A source becomes a `Table` of numbers, words and gaps (`sources`), and that becomes a matrix (`matrix`) or people's
scores (`people`). Each guess on the way is kept in a `Reading`, and `Choices` overrides it.
"""

from core.reading.choices import Choices
from core.reading.reader import inspect, read
from core.reading.record import Guess, Reading, Repeats, WordSet

__all__ = ["Choices", "Guess", "Reading", "Repeats", "WordSet", "inspect", "read"]
