"""The version of the solvers, which every stored generation records."""

SOLVER_VERSION = 3
"""Raise it in any release that changes a figure. Stored studies then have their best designs solved again."""
