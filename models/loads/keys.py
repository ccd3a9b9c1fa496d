"""How a kind of load declares its table in a study file, as plain data. studyfile/schema/loads.py makes the schema."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

Quantity: TypeAlias = Literal["number", "force", "line load", "moment", "pressure", "length", "size"]
"""What sets a value's unit. A "length" is along the member, and a "size" within its section."""


@dataclass(frozen=True)
class Key:
    """One key of a [[load]] table.

    `holds` is a quantity, another sort of value, or the words that it takes, each with its synonyms. With a `count`
    of (least, most) it is a list of so many, unless it `may_be_one`. `also` has the key's own synonyms, and a
    `default` of `...` makes it required.
    """

    name: str
    holds: Quantity | Literal["place", "place or moving", "height", "offset", "corner", "switch"] | Mapping[str, str]
    text: str
    default: Any = None
    also: str = ""
    count: tuple[int, int] | None = None
    may_be_one: bool = False


@dataclass(frozen=True)
class LoadType:
    """A [[load]] table with `type = name`, or one of the `synonyms`. `quantity` is that of the load's size.

    One that `is_held` keeps its value by default while others scale. One that `needs_free_end` makes the member
    a cantilever by default.
    """

    name: str
    text: str
    quantity: Quantity
    keys: tuple[Key, ...]
    synonyms: str = ""
    is_held: bool = field(default=False, kw_only=True)
    needs_free_end: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class Given:
    """A table's values for a batch of designs, in SI and with places as x/L. The file itself has the keys `named`."""

    values: Mapping[str, Any]
    named: frozenset[str]
    on_cantilever: bool

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def only(self, *names: str) -> dict[str, Any]:
        return {name: self.values[name] for name in names}


HEIGHT_TEXT = "Where it acts: top, middle, centroid, shear-center, bottom, or a length above the centroid."
MASS = Key("mass", "switch", "It is a weight, whose mass vibrates with the member.")
DIRECTIONS = {"z": "vertical down", "y": "sideways lateral horizontal"}
