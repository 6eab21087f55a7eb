"""From cells to scores: codes for gaps, words in order, and answer keys."""
