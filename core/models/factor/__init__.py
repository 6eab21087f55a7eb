"""The factor models, of one factor and of several."""
