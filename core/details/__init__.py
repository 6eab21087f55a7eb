"""The tables behind each coefficient: one module for each paper or family of methods."""
