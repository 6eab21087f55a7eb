"""One visitor's state, as Param objects without widgets, and the background work that keeps it current."""
