"""The keys of [[load]], which depend on their `type`."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from ..builders.places import Place
from ..quantities import units
from .fields import (
    REQUIRED,
    Coordinate,
    Force,
    Label,
    Level,
    LineLoad,
    Moment,
    Plain,
    Position,
    Switch,
    Table,
    key,
    one_or_list,
    typed,
)
from .values import NOT_NEGATIVE, Count, Number, Word

MAX_LOADS = 50
MAX_VALUES = 50
MAX_AXLES = 12
LineLoads: Any = one_or_list(LineLoad, 2, MAX_VALUES)
EndMoments: Any = one_or_list(Moment, 2, 2)
EndLevels: Any = one_or_list(Level, 2, 2)
Direction = Annotated[Any, Word(("z", "y"), {"z": "vertical down", "y": "sideways lateral horizontal"})]
Shape = Annotated[Any, Word(("linear", "elliptic"), {"linear": "uniform", "elliptic": "elliptical"})]
_HEIGHT = "Where it acts: top, middle, centroid, shear-center, bottom, or a length above the centroid."
_OFFSET = "How far along y it acts."
_DIRECTION = "z acts downward; y acts sideways, towards +y."


class _LoadTable(Table):
    held: Switch | None = key("Keep it as given while the others scale. Default: only self-weight is held.")
    case: Label | None = key("Its load case. With none, it acts in all.", also="load_case")


class DistributedTable(_LoadTable):
    """A load along the span."""

    type: Literal["distributed"] = key("A load along the span.", REQUIRED)
    value: LineLoads = key("Force per length; a list is linear between equal spacings.", 1.0, also="magnitude q w")
    height: Level = key(_HEIGHT, "centroid")
    start: Position = key("Where it starts.", 0.0, name="from", also="start")
    to: Position = key("Where it ends.", 1.0, also="end")
    shape: Shape = key("An elliptic load falls from its value to nothing, as a wing's lift does.", "linear")
    direction: Direction = key(_DIRECTION, "z")
    offset: Coordinate = key(_OFFSET, 0.0)


class PointTable(_LoadTable):
    """A load at one place."""

    type: Literal["point"] = key("A load at one place.", REQUIRED)
    value: Force = key("The force; positive is down.", 1.0, also="magnitude P")
    at: Annotated[Any, Place(word="moving")] = key(
        """Its place, or "moving" for the worst. Default: mid-span, or a cantilever's tip.""", also="position location"
    )
    height: Level = key(_HEIGHT, "centroid")
    direction: Direction = key(_DIRECTION, "z")
    offset: Coordinate = key(_OFFSET, 0.0)
    bearing: Annotated[Any, Number(units.SECTION_SIZE, NOT_NEGATIVE)] = key(
        "The length over which it enters.", also="bearing_length"
    )
    axles: Annotated[list[Annotated[Any, Number(units.SPAN)]], Field(min_length=1, max_length=MAX_AXLES)] | None = key(
        "A moving load acts at each of these distances along its train.", also="wheels"
    )


class MomentTable(_LoadTable):
    """A bending moment, linear between the ends."""

    type: Literal["moment"] = key("A bending moment, linear between the ends.", REQUIRED)
    value: EndMoments = key("At x = 0, or at both ends; positive sags.", 1.0, also="magnitude M")
    ratio: Plain = key("The moment at x = L over that at x = 0. Default: 1.")
    direction: Direction = key("z bends the member downward; y sideways, by a moment about z.", "z")


class AxialTable(_LoadTable):
    """A force along the member."""

    type: Literal["axial"] = key("A force along the member.", REQUIRED)
    value: Force = key("The force; positive is compression.", 1.0, also="magnitude P")
    height: Level = key(_HEIGHT)
    eccentricity: EndLevels = key("The heights of the line of thrust at both ends, in place of height.")
    offset: Coordinate = key("How far along y from the centroid it acts.", 0.0)


class SelfWeightTable(_LoadTable):
    """The member's own weight."""

    type: Literal["self-weight"] = key("The member's own weight.", REQUIRED)
    value: Plain = key("A multiple of gravity.", 1.0)


class TipTable(_LoadTable):
    """A force at x = L."""

    type: Literal["tip"] = key("A force at x = L.", REQUIRED)
    force: Annotated[list[Force], Field(min_length=3, max_length=3)] = key("[Fx, Fy, Fz] along the axes.", REQUIRED)
    corner: Annotated[int, Count(0, 3)] | None = key("The box's corner that it acts on. Default: spread round.")


class InPlaneTable(_LoadTable):
    """Loads on a plate's edges."""

    type: Literal["in-plane"] = key("Loads on a plate's edges.", REQUIRED)
    nx: LineLoad = key("Along the length; positive is compression.", 0.0, also="nxx")
    ny: LineLoad = key("Across the width; positive is compression.", 0.0, also="nyy")
    nxy: LineLoad = key("Shear; positive stretches the +45° diagonal.", 0.0, also="nyx")


LoadTable = DistributedTable | PointTable | MomentTable | AxialTable | SelfWeightTable | TipTable | InPlaneTable
LOAD_TYPES = tuple(get_args(table.model_fields["type"].annotation)[0] for table in get_args(LoadTable))


_LOAD_SYNONYMS = {
    "distributed": "udl uniform uniformly_distributed line line_load distributed_load",
    "point": "concentrated point_load",
    "moment": "bending bending_moment end_moment end_moments",
    "axial": "compression axial_load axial_force",
    "self-weight": "own_weight",
}
_UNLIKE_LOADS = {
    "tension": 'is not a type; write type = "axial" with a negative value',
    "torque torsion": "is not a type; a load with an offset twists the member",
}


Load = Annotated[LoadTable, Field(discriminator="type"), typed(Word(LOAD_TYPES, _LOAD_SYNONYMS, _UNLIKE_LOADS))]
