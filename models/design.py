"""A batch of designs with everything a solver needs."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from .batch import Array, Values, batch_size, vector
from .errors import InputError
from .loads import Load, Loads, split
from .member import Member
from .walls.cure import ROOM_TEMPERATURE

Theory = Literal["published", "beam", "plates"]
Criterion = Literal["tsai-wu", "max-strain"]


@dataclass(frozen=True)
class Flaw:
    """An imperfection's largest displacement: `size` in m, or if `relative` as a share of the length or width."""

    size: Values
    relative: bool = False

    def of(self, reference: Values) -> Array:
        return vector(self.size) * vector(reference if self.relative else 1.0)


@dataclass(frozen=True, kw_only=True)
class Imperfections:
    """`bow` is relative to the member's length, and `local` to the width of the wall that buckles."""

    bow: Flaw = Flaw(1 / 1000, relative=True)
    local: Flaw = Flaw(1 / 200, relative=True)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`grid_points` is for `published` columns; `refinement` scales the resolution of the other solvers.

    `temperature` is that in service, K. With an `unrated_strain`, failure is that strain in a material that has no
    strength, and the others are passed over.
    """

    modes: int = 1
    grid_points: int = 40
    refinement: float = 1.0
    criterion: Criterion = "tsai-wu"
    safety_factor: float = 1.0
    imperfections: Imperfections = Imperfections()
    temperature: Values = ROOM_TEMPERATURE
    unrated_strain: float | None = None


@dataclass(frozen=True, eq=False)
class Design:
    """A load with no case acts in every case. `case_names` adds cases that have no load of their own."""

    member: Member
    loads: Loads
    theory: Theory = "plates"
    settings: Settings = field(default=Settings(), kw_only=True)
    case_names: tuple[str, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        for name, loads in self.cases.items():
            if not split(loads)[1]:
                where = f" of case '{name}'" if name else ""
                raise InputError("load", f"no load{where} scales; add one, or set held = false on one")
        if np.any(self.reference_size == 0):
            raise InputError("load", "the first load that scales is zero; give it a size")

    @cached_property
    def size(self) -> int:
        return batch_size(self)

    @cached_property
    def cases(self) -> dict[str, Loads]:
        names = [*self.case_names, *(load.case for load in self.loads if load.case is not None)] or [""]
        found: dict[str, list[Load]] = {name: [] for name in names}
        for load in self.loads:
            for name in found if load.case is None else (load.case,):
                found[name].append(load)
        return {name: tuple(loads) for name, loads in found.items()}

    def of_case(self, name: str) -> "Design":
        """The design under one of its load cases alone."""
        return self if len(self.cases) == 1 else replace(self, loads=self.cases[name], case_names=(name,))

    @property
    def reference_size(self) -> Array:
        """The size of the first load that scales."""
        return split(self.loads)[1][0].size
