"""Loads that act on a member's end sections."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..batch import Array, Values, side_by_side
from ..errors import InputError
from .actions import Actions, Direction, EndCouples, Height, Thrust, TipForce
from .base import Load, LoadWords, Wording
from .keys import DIRECTIONS, HEIGHT_TEXT, Given, Key, LoadType


@dataclass(frozen=True, eq=False)
class EndMoments(Load):
    """A bending moment that is linear between the ends, whatever the supports.

    Parameters
    ----------
    start, end : float
        N·m at x = 0 and at x = L. The load's size is the larger.
    direction : {"z", "y"}
        A positive moment bends the member as a positive load in this direction does between forks.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Has no effect on this kind of load.

    Examples
    --------
    >>> from critload.models import EndMoments
    >>> EndMoments(1e3, -2e3).size
    array([2000.])
    """

    start: Values = 1.0
    end: Values = 1.0
    direction: Direction = field(default="z", kw_only=True)

    magnitudes = ("start", "end")
    study_type = LoadType(
        "moment",
        "A bending moment, linear between the ends.",
        "moment",
        (
            Key(
                "value",
                "moment",
                "At x = 0, or at both ends; positive sags.",
                1.0,
                also="magnitude M",
                count=(2, 2),
                may_be_one=True,
            ),
            Key("ratio", "number", "The moment at x = L over that at x = 0. Default: 1."),
            Key("direction", DIRECTIONS, "z bends the member downward; y sideways, by a moment about z.", "z"),
        ),
        "bending bending_moment end_moment end_moments",
    )

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> Load:
        value, ratio = given["value"], given["ratio"]
        if isinstance(value, tuple) and ratio is not None:
            raise InputError("ratio", "cannot go with two values; keep one of them")
        start, end = value if isinstance(value, tuple) else (value, value * (1.0 if ratio is None else ratio))
        return cls(start, end, direction=given["direction"], **common)

    def actions(self) -> Actions:
        return Actions(couples=(EndCouples(self.start, self.end, self.direction),))

    def words(self, say: Wording) -> LoadWords:
        size = say.amounts("moment", self.start, self.end, between=" to ")
        return LoadWords("end moments", size, "about z" if self.direction == "y" else "about y")


@dataclass(frozen=True, eq=False)
class Axial(Load):
    """A force along the member, on a straight line of thrust.

    Parameters
    ----------
    value : float
        N; positive is compression.
    eccentricity : tuple
        The line's heights at x = 0 and x = L, each a name or m above the centroid, as for `Distributed`.
    offset : float
        m along y from the stiffness centroid.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Has no effect on this kind of load.

    Examples
    --------
    >>> from critload.models import Axial
    >>> Axial(1e4, ("top", "centroid")).actions().is_axial
    True
    """

    value: Values = 1.0
    eccentricity: tuple[Height, Height] = ("centroid", "centroid")
    offset: Values = field(default=0.0, kw_only=True)

    study_type = LoadType(
        "axial",
        "A force along the member.",
        "force",
        (
            Key("value", "force", "The force; positive is compression.", 1.0, also="magnitude P"),
            Key("height", "height", HEIGHT_TEXT),
            Key(
                "eccentricity",
                "height",
                "The heights of the line of thrust at both ends, in place of height.",
                count=(2, 2),
                may_be_one=True,
            ),
            Key("offset", "offset", "How far along y from the centroid it acts.", 0.0),
        ),
        "compression axial_load axial_force",
    )

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> Load:
        heights = [own for own in (given["eccentricity"], given["height"]) if own is not None] or ["centroid"]
        if len(heights) > 1:
            raise InputError("height", "says the same as eccentricity; keep one of them")
        start, end = heights[0] if isinstance(heights[0], tuple) else heights * 2
        return cls(given["value"], (start, end), offset=given["offset"], **common)

    def actions(self) -> Actions:
        return Actions(thrusts=(Thrust(self.value, self.eccentricity, self.offset),))

    def words(self, say: Wording) -> LoadWords:
        heights = " to ".join(dict.fromkeys(map(say.height, self.eccentricity)))
        return LoadWords("axial", say.amounts("force", self.value), f"at {heights}{say.offset(self.offset)}")


@dataclass(frozen=True, eq=False)
class Tip(Load):
    """A force at x = L.

    Parameters
    ----------
    force : tuple
        (Fx, Fy, Fz) in N, along the global axes. The load's size is its length.
    corner : int, optional
        The corner of a box that it acts on, 0 to 3. By default it is spread round the section.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Has no effect on this kind of load.

    Examples
    --------
    >>> from critload.models import Tip
    >>> Tip((0.0, 3.0, -4.0)).size
    array([5.])
    """

    force: tuple[Values, ...]
    corner: int | None = None

    magnitudes = ("force",)
    study_type = LoadType(
        "tip",
        "A force at x = L.",
        "force",
        (
            Key("force", "force", "[Fx, Fy, Fz] along the axes.", ..., count=(3, 3)),
            Key("corner", "corner", "The box's corner that it acts on. Default: spread round."),
        ),
        needs_free_end=True,
    )

    @property
    def size(self) -> Array:
        return np.asarray(np.linalg.norm(side_by_side(*self.force), axis=1))

    def actions(self) -> Actions:
        return Actions(tips=(TipForce(self.force, self.corner),))

    def words(self, say: Wording) -> LoadWords:
        corner = "" if self.corner is None else f", on corner {self.corner}"
        return LoadWords("tip", say.components("force", *self.force), f"along x, y, z{corner}")
