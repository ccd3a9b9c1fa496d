"""Connects critload's search with Optuna's samplers and studies."""
