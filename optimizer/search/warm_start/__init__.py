"""Starts a search from given designs or from stored studies."""
