"""Loads that act along a member's span."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..batch import Array, Values, require_fraction, require_positive, scalar, vector
from ..errors import InputError, UnbuildableError
from ..geometry.profile import Profile
from .actions import Actions, Direction, Height, LineForce, PointForce, SectionTorque, Train, TransverseForce
from .base import Load, Loads, LoadWords, Wording
from .keys import DIRECTIONS, HEIGHT_TEXT, MASS, Given, Key, LoadType

MAX_VALUES = 50
MAX_AXLES = 12
_HEIGHT = Key("height", "height", HEIGHT_TEXT, "centroid")
_DIRECTION = Key("direction", DIRECTIONS, "z acts downward; y acts sideways, towards +y.", "z")
_OFFSET = Key("offset", "offset", "How far along y it acts.", 0.0)


@dataclass(frozen=True, eq=False)
class Distributed(Load):
    """A load along the span.

    Parameters
    ----------
    value : float or Profile
        N/m. A `Profile` runs from `start` to `end`, and the load's size is its largest value.
    height : str or float
        "top", "middle", "centroid", "shear-center", "bottom", or m above the centroid.
    offset : float
        m along y.
    direction : {"z", "y"}
        A positive load acts downward, or towards +y.
    start, end : float
        x/L.
    elliptic : bool
        Whether it falls from `value` at its start to nothing at its end, as a wing's lift does.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Whether it is a weight, whose mass vibrates with the member.

    Raises
    ------
    InputError
        If `start` and `end` do not rise within 0 to 1.

    Examples
    --------
    >>> from critload.models import Distributed, Profile
    >>> Distributed(Profile((2e3, -3e3)), "top", end=0.5).size
    array([3000.])
    """

    value: Values | Profile = 1.0
    height: Height = "centroid"
    offset: Values = field(default=0.0, kw_only=True)
    direction: Direction = field(default="z", kw_only=True)
    start: Values = field(default=0.0, kw_only=True)
    end: Values = field(default=1.0, kw_only=True)
    elliptic: bool = field(default=False, kw_only=True)

    study_type = LoadType(
        "distributed",
        "A load along the span.",
        "line load",
        (
            Key(
                "value",
                "line load",
                "Force per length; a list is linear between equal spacings.",
                1.0,
                also="magnitude q w",
                count=(2, MAX_VALUES),
                may_be_one=True,
            ),
            _HEIGHT,
            Key("from", "place", "Where it starts.", 0.0, also="start"),
            Key("to", "place", "Where it ends.", 1.0, also="end"),
            Key(
                "shape",
                {"linear": "uniform", "elliptic": "elliptical"},
                "An elliptic load falls from its value to nothing, as a wing's lift does.",
                "linear",
            ),
            _DIRECTION,
            _OFFSET,
            MASS,
        ),
        "udl uniform uniformly_distributed line line_load distributed_load",
    )

    def __post_init__(self) -> None:
        require_fraction("load.from", self.start)
        require_fraction("load.to", self.end)
        if np.any(self.start >= self.end):
            raise UnbuildableError("load.to", "must lie past `from`; swap them")

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> Load:
        value, elliptic = given["value"], given["shape"] == "elliptic"
        if elliptic and isinstance(value, tuple):
            raise InputError("value", "takes one value for an elliptic load, that at its start")
        if np.any(given["from"] >= given["to"]):
            raise UnbuildableError("to", "must lie past `from`; swap them")
        value = Profile(value) if isinstance(value, tuple) else value
        return cls(value, start=given["from"], end=given["to"], elliptic=elliptic, **_across(given), **common)

    @property
    def size(self) -> Array:
        return np.asarray(np.abs(Profile.of(self.value).sizes).max(axis=1))

    def actions(self) -> Actions:
        where: dict[str, Any] = {"height": self.height, "offset": self.offset, "direction": self.direction}
        return Actions(lines=(LineForce(Profile.of(self.value), self.start, self.end, self.elliptic, **where),))

    def words(self, say: Wording) -> LoadWords:
        (line,) = self.actions().lines
        is_whole = scalar(self.start) == 0 and scalar(self.end) == 1
        stretch = "" if is_whole else f"from {say.place(self.start)} to {say.place(self.end)}, "
        size = say.amounts("line load", *line.profile.sizes[0], between=" to ")
        return LoadWords(
            "elliptic, falling to 0" if self.elliptic else "distributed", size, stretch + _entry(line, say)
        )


@dataclass(frozen=True, eq=False)
class Point(Load):
    """A load at one place.

    Parameters
    ----------
    value : float
        N.
    at : float
        x/L.
    height, offset, direction
        As for `Distributed`; lengths are in m.
    bearing : float, optional
        The length over which it enters, m. What would overhang an end bears on the rest.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Whether it is a weight, whose mass vibrates with the member.

    Raises
    ------
    InputError
        If `at` is outside 0 to 1, or `bearing` is not positive.

    Examples
    --------
    >>> from critload.models import Point
    >>> Point(5e3, 0.25, "top", bearing=0.1).times(1.5).value
    7500.0
    """

    value: Values = 1.0
    at: Values = 0.5
    height: Height = "centroid"
    offset: Values = field(default=0.0, kw_only=True)
    direction: Direction = field(default="z", kw_only=True)
    bearing: Values | None = field(default=None, kw_only=True)

    study_type = LoadType(
        "point",
        "A load at one place.",
        "force",
        (
            Key("value", "force", "The force; positive is down.", 1.0, also="magnitude P"),
            Key(
                "at",
                "place or moving",
                """Its place, or "moving" for the worst. Default: mid-span, or a cantilever's tip.""",
                also="position location",
            ),
            _HEIGHT,
            _DIRECTION,
            _OFFSET,
            Key("bearing", "size", "The length over which it enters.", also="bearing_length"),
            Key(
                "axles",
                "length",
                "A moving load acts at each of these distances from its first axle, such as 0 m and 2.5 m.",
                also="wheels",
                count=(1, MAX_AXLES),
            ),
            MASS,
        ),
        "concentrated point_load",
    )

    def __post_init__(self) -> None:
        require_fraction("load.at", self.at)
        if self.bearing is not None:
            require_positive("load.bearing", self.bearing)

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> Load:
        moves, bearing = isinstance(given["at"], str), given["bearing"]
        if given["axles"] and not moves:
            raise InputError("axles", 'are for a load that moves; set at = "moving", or remove them')
        if given["mass"] and moves:
            raise InputError("mass", "is for a load that stands still; give its place as `at`, or remove it")
        at = (1.0 if given.on_cantilever else 0.5) if given["at"] is None or moves else given["at"]
        bearing = None if isinstance(bearing, float) and not bearing else bearing
        point = cls(given["value"], at, bearing=bearing, **_across(given), **common)
        return Moving(point, given["axles"] or (0.0,), **common) if moves else point

    def actions(self) -> Actions:
        where: dict[str, Any] = {"height": self.height, "offset": self.offset, "direction": self.direction}
        return Actions(points=(PointForce(self.value, self.at, self.bearing, **where),))

    def words(self, say: Wording) -> LoadWords:
        place = f"at {say.place(self.at)}, {_entry(self.actions().points[0], say, self.bearing)}"
        return LoadWords("point", say.amounts("force", self.value), place)


@dataclass(frozen=True, eq=False)
class Moving(Load):
    """A `wheel` at each of `axles`, m ahead of where the train stands. moving.py finds its worst position."""

    wheel: Point
    axles: tuple[Values, ...] = (0.0,)

    magnitudes = ("wheel",)

    @property
    def size(self) -> Array:
        return self.wheel.size

    def actions(self) -> Actions:
        return Actions(trains=(Train(self.wheel.actions().points[0], self.axles),))

    def placed(self, length: Values, position: Values) -> Loads:
        """An axle that is off the member is left out, or has no value in the designs where it is off."""
        places = (vector(position) + vector(axle) / vector(length) for axle in self.axles)
        return tuple(
            replace(self.wheel, value=self.wheel.value * is_on, at=np.clip(at, 0, 1), held=self.held, case=self.case)
            for at in places
            if (is_on := is_on_member(at)).any()
        )

    def words(self, say: Wording) -> LoadWords:
        size, count = say.amounts("force", self.wheel.value), len(self.axles)
        spacing = f"axles at {say.amounts('length', *self.axles)}, " if count > 1 else ""
        entry = _entry(self.actions().trains[0].wheel, say, self.wheel.bearing)
        return LoadWords("moving", f"{count} × {size}" if count > 1 else size, spacing + entry)


@dataclass(frozen=True, eq=False)
class Torque(Load):
    """A torque that enters through a section that keeps its shape and may warp, as through an end fitting.

    Parameters
    ----------
    value : float
        N·m, right-handed about +x.
    at : float
        x/L.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Has no effect on this kind of load.

    Raises
    ------
    InputError
        If `at` is outside 0 to 1.

    Examples
    --------
    >>> from critload.models import Torque
    >>> Torque(-800.0, at=1.0).size
    array([800.])
    """

    value: Values = 1.0
    at: Values = 0.5

    study_type = LoadType(
        "torque",
        "A torque at one place.",
        "moment",
        (
            Key("value", "moment", "The torque; positive is right-handed about +x.", 1.0, also="magnitude T Mx"),
            Key("at", "place", "Its place. On a cantilever the default is the tip.", also="position location"),
        ),
        "torsion twisting_moment torsional_moment",
    )

    def __post_init__(self) -> None:
        require_fraction("load.at", self.at)

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> Load:
        if given["at"] is None and not given.on_cantilever:
            raise InputError("at", 'is missing; give the place where the torque enters, such as "end" or "L/2"')
        return cls(given["value"], 1.0 if given["at"] is None else given["at"], **common)

    def actions(self) -> Actions:
        return Actions(torques=(SectionTorque(self.value, self.at),))

    def words(self, say: Wording) -> LoadWords:
        return LoadWords("torque", say.amounts("moment", self.value), f"at {say.place(self.at)}, about x")


@dataclass(frozen=True, eq=False)
class SelfWeight(Load):
    """The member's own weight.

    Parameters
    ----------
    value : float
        A multiple of gravity, which is also its size.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Has no effect on this kind of load.

    Examples
    --------
    >>> from critload.models import SelfWeight
    >>> SelfWeight(2.5, held=True).size
    array([2.5])
    """

    value: Values = 1.0

    study_type = LoadType(
        "self-weight",
        "The member's own weight.",
        "number",
        (
            Key("value", "number", "A multiple of gravity.", 1.0),
            Key("mass", "switch", "It changes nothing, since the member's own mass always vibrates."),
        ),
        "own_weight",
        is_held=True,
    )

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> Load:
        if given["mass"] is False:
            raise InputError("mass", "cannot be false, since the member's own mass always vibrates; remove it")
        return cls(given["value"], **common)

    def actions(self) -> Actions:
        return Actions(gravities=(self.value,))

    def words(self, say: Wording) -> LoadWords:
        return LoadWords("self-weight", f"{say.amounts('number', self.value)} g")


def is_on_member(xi: Array) -> Array:
    return np.asarray(np.abs(xi - 0.5) <= 0.5 + 1e-9)


def _across(given: Given) -> dict[str, Any]:
    if given["mass"] and given["direction"] != "z":
        raise InputError("mass", "is for a weight, which acts along z; remove it from a sideways load")
    return given.only("height", "offset", "direction") | {"mass": bool(given["mass"])}


def _entry(force: TransverseForce, say: Wording, bearing: Values | None = None) -> str:
    """Where in the section it acts."""
    over = "" if bearing is None else f", over {say.amounts('size', bearing)}"
    return "sideways " * (force.direction == "y") + f"at {say.height(force.height)}{say.offset(force.offset)}{over}"
