"""Dimensions, units, and numbers typed with their units."""
