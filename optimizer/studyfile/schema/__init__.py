"""Declares the keys of a study file, one module for each table."""
