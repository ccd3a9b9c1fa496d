"""Charts as plain data. `interactive` draws them in a page, and `static` into PNG and SVG."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..models.batch import Array

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#f0e442", "#333333")
GREY = "#b4bcc4"
SHADES = ("#a9c6dc", "#f0e442", "#d55e00")


@dataclass(frozen=True)
class Series:
    """NaN breaks a line or an area. `bars` run along x, one for each of the chart's categories.

    Choosing one of the `points` shows its trial among `trials`.
    """

    kind: Literal["line", "steps", "points", "dots", "area", "bars"]
    x: Sequence[float] | Array
    y: Sequence[float] | Array = ()
    name: str = ""
    colour: str = COLOURS[0]
    dash: int = 0
    trials: Sequence[int] = ()


@dataclass(frozen=True)
class Chart:
    """With `to_scale`, a unit is as long on both axes. An empty `y_label` hides that axis."""

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    categories: Sequence[str] = ()
    to_scale: bool = False
    log_x: bool = False
    wide: bool = False
    notes: list[tuple[float, float, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Surfaces:
    """`points` is (surfaces, along, across, xyz), and `shade` their colour from 0 to 1."""

    title: str
    points: Array
    shade: Array
    wide: bool = True

    @property
    def eye(self) -> tuple[float, float, float]:
        """A direction to look from that shows the brightest spot."""
        surface, along, _ = np.unravel_index(self.shade.argmax(), self.shade.shape)
        _, y, z = self.points[surface, along].mean(axis=0) - self.points[:, along].mean(axis=(0, 1))
        return -1.0, 1.3 if y > 2 * abs(z) else -1.3, -0.7 if z < -abs(y) else 0.7


Charts = dict[str, Chart | Surfaces]


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]
