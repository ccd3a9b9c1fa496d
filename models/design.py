"""A batch of designs with everything a solver needs."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from .batch import Array, Values, batch_size, vector
from .errors import InputError
from .loads import Load, Loads, split
from .materials import Isotropic
from .member import Member
from .walls.cure import ROOM_TEMPERATURE

Theory = Literal["published", "beam", "plates"]
Criterion = Literal["tsai-wu", "max-strain"]
ResidualStress = Literal["none", "rolled", "welded"]


@dataclass(frozen=True)
class Amplitude:
    """An imperfection's largest displacement: `size` in m, or if `relative` as a share of the length or width."""

    size: Values
    relative: bool = False

    def of(self, reference: Values) -> Array:
        return vector(self.size) * vector(reference if self.relative else 1.0)


@dataclass(frozen=True, kw_only=True)
class Imperfections:
    """`bow` is relative to the member's length, and `local` to the width of the wall that buckles."""

    bow: Amplitude = Amplitude(1 / 1000, relative=True)
    local: Amplitude = Amplitude(1 / 200, relative=True)
    residual_stress: ResidualStress = "none"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a `Design` is solved and judged.

    Parameters
    ----------
    modes : int
        How many buckling modes to find.
    grid_points : int
        The collocation points of a `published` column.
    refinement : float
        Scales the resolution of the other solvers; 2 is about twice as fine each way.
    criterion : {"tsai-wu", "max-strain"}
        The failure criterion of fiber plies.
    safety_factor : float
        The factor that divides strengths. It does not touch the buckling load.
    imperfections : Imperfections
        The sizes of the bow and the local wave: L/1000 and b/200 by default.
    temperature : float
        The temperature in service, K.
    unrated_strain : float, optional
        If given, failure is this strain in the materials that have no strength, and the others are passed over.

    Examples
    --------
    >>> from critload.models import Settings
    >>> Settings(modes=3, refinement=2).criterion
    'tsai-wu'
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
class Combination:
    """One load case in full: its factored `loads`, and its `temperature` in K if that is not the design's.

    `numbers` has, for each load, the place among the design's own of the one that it comes from, counted from 1.
    """

    loads: Loads
    numbers: tuple[int, ...]
    temperature: Values | None = None


@dataclass(frozen=True, eq=False)
class Design:
    """A member with its loads and the theory to solve it by. Where its numbers are arrays, it is a batch of designs.

    Parameters
    ----------
    member : IBeam, Box, Tube or Panel
    loads : tuple of loads
        A load with no `case` acts in every case.
    theory : {"plates", "beam", "published"}
        A shell model that sees every mode, a Vlasov beam with a rigid section, or a paper's own formulas.
    settings : Settings
    case_names : tuple of str
        Adds load cases that have no load of their own.
    combinations : dict, optional
        If given, these are the load cases, by name, and `loads` only lists what they are made of.

    Raises
    ------
    InputError
        If every load of a case is held, or the first load that scales is zero.

    Examples
    --------
    >>> import numpy as np
    >>> from critload.models import Axial, Design, IBeam, Solid, built_in
    >>> wall = Solid(built_in("al"), 0.003)
    >>> Design(IBeam(np.array([2.0, 3.0]), 0.1, 0.06, wall, wall), (Axial(1e3),), "beam").size
    2
    """

    member: Member
    loads: Loads
    theory: Theory = "plates"
    settings: Settings = field(default=Settings(), kw_only=True)
    case_names: tuple[str, ...] = field(default=(), kw_only=True)
    combinations: dict[str, Combination] = field(default_factory=dict, kw_only=True)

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
        if self.combinations:
            return {name: own.loads for name, own in self.combinations.items()}
        names = [*self.case_names, *(load.case for load in self.loads if load.case is not None)] or [""]
        found: dict[str, list[Load]] = {name: [] for name in names}
        for load in self.loads:
            for name in found if load.case is None else (load.case,):
                found[name].append(load)
        return {name: tuple(loads) for name, loads in found.items()}

    def of_case(self, name: str) -> "Design":
        """The design under one of its load cases alone."""
        if self.is_one_case:
            return self
        temperature = self.combinations[name].temperature if self.combinations else None
        settings = self.settings if temperature is None else replace(self.settings, temperature=temperature)
        return replace(self, loads=self.cases[name], settings=settings, case_names=(name,), combinations={})

    @cached_property
    def softens_before_yield(self) -> bool:
        """Whether it was given a rounded stress-strain curve or a residual stress, and so may collapse early."""
        metals = (own.material for wall in self.member.walls.values() for own in wall.layers())
        return self.settings.imperfections.residual_stress != "none" or any(
            isinstance(own, Isotropic) and own.ramberg_osgood is not None and not own.has_typical_curve
            for own in metals
        )

    @property
    def is_one_case(self) -> bool:
        """Whether its `loads` and `settings` are those of its only load case."""
        return len(self.cases) == 1 and not self.combinations

    def numbered_loads(self, case: str) -> dict[int, Load]:
        """Those that act in a case, each by the place in `loads` of the one that it comes from, counted from 1."""
        if self.combinations:
            return dict(zip(self.combinations[case].numbers, self.cases[case], strict=True))
        return {number: load for number, load in enumerate(self.loads, 1) if load.case in (None, case)}

    @property
    def reference_size(self) -> Array:
        """The size of the first load that scales; with combinations, in the first of them."""
        return split(next(iter(self.cases.values())) if self.combinations else self.loads)[1][0].size
