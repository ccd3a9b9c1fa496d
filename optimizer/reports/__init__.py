"""Designs for people to read: words, charts and pages."""
