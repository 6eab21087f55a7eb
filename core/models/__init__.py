"""Fitting only: each module finds the maximum likelihood parameters of one model."""
