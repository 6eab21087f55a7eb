"""The item response models: their curves, their likelihood and their fits."""
