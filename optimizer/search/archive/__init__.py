"""The stored trials of a study, with its incumbent or Pareto archive."""
