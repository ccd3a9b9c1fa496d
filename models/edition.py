"""Which state of the mechanics gave a figure."""

EDITION = 3
"""Raise it in any release that changes a figure. Stored studies then have their best designs solved again."""
