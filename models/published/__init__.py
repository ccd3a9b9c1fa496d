"""The `published` theory: each paper's formulas and method as printed."""
