"""Builds the mechanical model of each table for a batch of designs."""
