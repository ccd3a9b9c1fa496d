"""Checks beside the buckling solvers: strength, wall buckling, ignored couplings, lay-up rules."""
