"""Whether a score still measures the same thing: outside measures, the baseline, and the retest."""
