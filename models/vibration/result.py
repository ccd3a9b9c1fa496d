"""What a vibration solver returns for one load case."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array

MOTIONS = {"v": "sideways bending", "w": "bending in the upright plane", "t": "twist"}
"""How a section can move without changing its shape."""
SECTION = "section"
"""The kind of any mode that changes its shape."""
BUCKLED = "The held loads alone buckle the member, so its natural frequency is 0."


@dataclass(frozen=True)
class Vibration:
    """One design's lowest natural `frequency`, Hz, and in `detail` how it moves.

    `by_kind` has the lowest frequency met of each kind of mode: one of `MOTIONS`, or `SECTION`. Any kind that it
    lacks vibrates at `others` or above.
    """

    frequency: float
    detail: str | None
    by_kind: dict[str, float]
    others: float
    warnings: list[str]


def hertz(squared: Array) -> Array:
    """From the square of a circular frequency."""
    return np.asarray(np.sqrt(squared) / (2 * np.pi))
