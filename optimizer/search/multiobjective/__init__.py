"""Pareto fronts, and their scalarization into single goals."""
