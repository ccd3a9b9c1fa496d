"""Writes a study or one of its designs back as plain values."""
