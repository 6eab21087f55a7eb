"""Populations whose reliability is known, and repeated samples from them."""
