"""The design variables of a study, including free plies and blended stacks."""
