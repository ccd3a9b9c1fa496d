"""Reads a study file, checks it, and builds batches of designs from it."""
