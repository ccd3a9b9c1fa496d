"""Collapse: geometrically and materially nonlinear analysis with imperfections (GMNIA) of the `plates` model."""
