"""Genetic operators: selection, variation and repair."""
