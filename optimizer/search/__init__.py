"""Finds the best designs: proposes generations, evaluates them in batches, and stores them."""
