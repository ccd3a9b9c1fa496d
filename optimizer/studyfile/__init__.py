"""From the text of a study file to batches of designs."""
