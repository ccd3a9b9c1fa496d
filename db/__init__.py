"""Studies and their trials, in Optuna's schema and two tables of our own."""
