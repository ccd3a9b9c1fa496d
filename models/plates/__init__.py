"""The `plates` theory: a beam whose section distorts and warps, because its walls are Kirchhoff plates."""
