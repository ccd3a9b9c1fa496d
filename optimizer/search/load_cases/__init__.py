"""Constraint generation: only the governing rows of a load table are searched, and the answer is checked in all."""
