"""What every kind of load has."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Protocol, Self, TypeAlias

import numpy as np

from ..batch import Array, Values, side_by_side
from ..geometry.profile import Profile
from .actions import Actions, Height
from .keys import Given, LoadType, Quantity


class Wording(Protocol):
    """Puts one design's numbers into words, in the units of its study file."""

    def amounts(self, quantity: Quantity, *values: Values, between: str = ", ") -> str:
        """With their unit. Equal values are given once."""

    def components(self, quantity: Quantity, *values: Values) -> str:
        """A vector, with its unit."""

    def place(self, xi: Values) -> str:
        """A place along the member, as a length."""

    def height(self, height: Height) -> str:
        """Such as "the top"."""

    def offset(self, offset: Values) -> str:
        """A clause that starts with a comma, or nothing for no offset."""


@dataclass(frozen=True)
class LoadWords:
    """A load as a report's table has it."""

    kind: str
    size: str
    place: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.kind, self.size, self.place)))


class _OfTheKind:
    """What all loads of one class share. It stands apart, so that a batch does not take it for a field."""

    study_type: ClassVar[LoadType]
    """Its table in a study file. A class that declares none of its own has no `type` there."""
    magnitudes: ClassVar[tuple[str, ...]] = ("value",)
    """The fields that grow with the load."""


@dataclass(frozen=True, eq=False)
class Load(_OfTheKind):
    """What every kind of load has. Any number may be an array with one entry a design.

    Parameters
    ----------
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Whether it is a weight, whose mass vibrates with the member.
    """

    held: bool = field(default=False, kw_only=True)
    case: str | None = field(default=None, kw_only=True)
    mass: bool = field(default=False, kw_only=True)

    def actions(self) -> Actions:
        """What it applies to the member, which is also what a drawing shows of it."""
        raise NotImplementedError

    def words(self, say: Wording) -> LoadWords:
        raise NotImplementedError

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> "Load":
        """From its table. An InputError names the key alone, without the table's."""
        return cls(**given.values, **common)

    @property
    def size(self) -> Array:
        """What the load factor multiplies to give the critical load, (n,)."""
        return np.asarray(np.abs(side_by_side(*(getattr(self, name) for name in self.magnitudes))).max(axis=1))

    def times(self, factor: Values) -> Self:
        """The same load, that many times as large."""
        return replace(self, **{name: _times(getattr(self, name), factor) for name in self.magnitudes})

    def placed(self, length: Values, position: Values) -> "Loads":
        """The fixed loads that it comes to, on a member of this length, with the train at x/L = `position`."""
        return (self,)

    @classmethod
    def study_types(cls) -> Iterator[type["Load"]]:
        """The subclasses that a study file can name."""
        for kind in cls.__subclasses__():
            yield from [kind] * ("study_type" in vars(kind))
            yield from kind.study_types()


Loads: TypeAlias = tuple[Load, ...]


def _times(magnitude: Any, factor: Values) -> Any:
    if isinstance(magnitude, Load):
        return magnitude.times(factor)
    if isinstance(magnitude, Profile):
        return Profile(_times(magnitude.values, factor), magnitude.at)
    return tuple(part * factor for part in magnitude) if isinstance(magnitude, tuple | list) else magnitude * factor


def actions_of(loads: Loads) -> Actions:
    """All that these loads apply together."""
    each = [load.actions() for load in loads] or [Actions()]
    return sum(each[1:], each[0])


def split(loads: Loads) -> tuple[Loads, Loads]:
    """The held loads, and the scaled ones."""
    return tuple(load for load in loads if load.held), tuple(load for load in loads if not load.held)
