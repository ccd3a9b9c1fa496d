"""Gradient-based local search on the continuous variables."""
