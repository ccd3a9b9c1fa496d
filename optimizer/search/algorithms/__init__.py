"""The search algorithms, each of which yields one evaluated generation at a time."""
