"""Checks on a study that its schema cannot express."""
