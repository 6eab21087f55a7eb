"""Short forms: the best set of items at each length."""
