"""Declares the keys of [[support]], [[brace]] and [[stiffener]]."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ...models.supports import MAX_STIFFENERS
from ..builders.places import Place
from ..quantities import units
from .fields import REQUIRED, Level, Position, Table, key, one_or_list, typed
from .special_values import Stiffness, Whole
from .values import NOT_NEGATIVE, Number, Word
from .walls import WallTable

MAX_BRACES = 50
BRACE_TYPES = ("lateral", "torsional")
BracePlace = Annotated[Any, Place(word="continuous")]
Positions: Any = one_or_list(Position, 1, MAX_STIFFENERS)
_AT = 'Its place, or "continuous" for sheeting or a deck.'


class SupportTable(Table):
    """A fork within the span."""

    at: Position = key("Its place.", REQUIRED, also="position location")
    bearing: Annotated[Any, Number(units.SECTION_SIZE, NOT_NEGATIVE)] = key(
        "The length over which its reaction enters.", 0.0, also="bearing_length"
    )


class LateralBraceTable(Table):
    """A brace against moving sideways."""

    type: Literal["lateral"] = key("A brace against moving sideways.", "lateral")
    at: BracePlace = key(_AT, REQUIRED, also="position location")
    height: Level = key("The point that it holds: top, bottom, or a length above the centroid.", "centroid")
    stiffness: Annotated[Any, Stiffness(units.LINE_LOAD, NOT_NEGATIVE, per_length=units.FORCE_PER_AREA)] = key(
        "Force per deflection, and per length if continuous. Default: rigid."
    )


class TorsionalBraceTable(Table):
    """A brace against twisting."""

    type: Literal["torsional"] = key("A brace against twisting.", REQUIRED)
    at: BracePlace = key(_AT, REQUIRED, also="position location")
    stiffness: Annotated[Any, Stiffness(units.MOMENT, NOT_NEGATIVE, per_length=units.MOMENT_PER_LENGTH)] = key(
        "Moment per radian, and per length if continuous. Default: rigid."
    )
    height: Level = key("The flat that it is fixed to. With none, it grips the whole section.")


BraceTable = LateralBraceTable | TorsionalBraceTable
Brace = Annotated[
    BraceTable, Field(discriminator="type"), typed(Word(BRACE_TYPES, {"torsional": "twist torsion"}), "lateral")
]


class StiffenerTable(WallTable):
    """Transverse plates that fill the section: stiffeners, diaphragms or ribs. [walls] gives the keys they lack."""

    at: Positions = key("Its place, or a list of places.", also="position location")
    count: Annotated[Any, Whole(0, MAX_STIFFENERS)] = key("How many, equally spaced between the ends.", also="number")
