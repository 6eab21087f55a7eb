"""Split halves. A split is a vector s of ±1, and its coefficient is 1 − s'Ss / 1'S1."""
