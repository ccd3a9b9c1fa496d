"""The designs that a search may propose, and their coordinates."""
