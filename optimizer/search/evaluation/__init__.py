"""Evaluates designs, here or on other processes, and scores them against the goals and limits."""
