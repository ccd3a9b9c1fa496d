"""The responses that a study defines for itself under [responses]: formulas and Python functions."""
