"""The HTTP API, its queue, and the web page."""
