"""One design and what it carries, as the user gets it."""

import math
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from .display import Displayed
from .models.batch import Array
from .models.bays import governing_part
from .models.design import Design
from .models.errors import InputError
from .models.figures import ALWAYS, at
from .models.mode_shapes import mode_shape
from .models.moving import stopped
from .models.plates.signature import Signature, signature
from .studyfile.serialization.writer import fixed_document
from .studyfile.study import Study

_SOONEST = 3


@dataclass(frozen=True, kw_only=True)
class Analysis(Displayed):
    """A design and what it carries, in SI. docs/results.md explains each field.

    Attributes
    ----------
    load_factor, critical_load, strength, reserve_factor, deflection, strain, twist, mass : float or None
        These and the other responses, the study's own too. None is "no such load", or "not known".
    mode : str
        The kind of the lowest buckling mode.
    cases, governing_cases : dict or None
        Each load case's own responses and `limits`, and the case that each response is of.
    limits : dict
        Each limit with its margin.
    governing_limit : str or None
        Where there are load cases, the key in `limits` that is nearest to being missed, or furthest past that.
    warnings : list of str
    member, section, walls : dict
        The resolved design.

    Examples
    --------
    >>> import critload
    >>> design = critload.analyze({
    ...     "units": "SI", "theory": "beam", "member": {"length": 3, "depth": 0.2, "width": 0.1},
    ...     "walls": {"material": "steel", "thickness": 0.005}, "load": [{"type": "axial"}],
    ... })
    >>> design.mode, round(design.mass, 1)
    ('flexural', 47.1)
    """

    name: str
    theory: str
    load_factor: float | None
    critical_load: float | None
    mode: str
    mode_detail: str | None = None
    case: str | None = None
    position: float | None = None
    by_mode: dict[str, float]
    modes: list[dict[str, Any]]
    mass: float
    cost: float | None = None
    metal_fraction: float = np.nan
    failure_load: float | None = None
    capacity: float | None = None
    deflection: float | None = None
    strain: float | None = None
    twist: float | None = None
    load_per_mass: float | None = None
    strength: float | None = None
    reserve_factor: float | None = None
    collapse_load: float | None = None
    collapse_factor: float | None = None
    frequency: float | None = None
    strength_detail: str | None = None
    strength_case: str | None = None
    reserve_detail: str | None = None
    strength_path: list[list[float]] | None = None
    collapse_detail: str | None = None
    collapse_path: list[list[float]] | None = None
    imperfections: dict[str, float] | None = None
    cases: dict[str, dict[str, Any]] | None = None
    governing_cases: dict[str, str] | None = None
    limits: dict[str, dict[str, Any]]
    governing_limit: str | None = None
    warnings: list[str]
    member: dict[str, Any]
    section: dict[str, float] | None = None
    walls: dict[str, dict[str, Any]]
    bays: dict[str, dict[str, Any]] | None = None
    braces: list[dict[str, Any]] | None = None
    stiffeners: list[dict[str, Any]] | None = None
    displacements: list[list[list[float]]] | None = None
    wall_stresses: dict[str, dict[str, list[float]]] | None = None
    trial: int | None = None
    values: dict[str, float | int | str] | None = None
    sensitivities: dict[str, dict[str, float]] | None = None
    catalogue: dict[str, Any] | None = None
    _study: Study = field(repr=False, compare=False)
    _x: Array = field(repr=False, compare=False)
    _positions: dict[str, float] = field(default_factory=dict, repr=False, compare=False)
    _yielded: dict[str, list[float]] | None = field(default=None, repr=False, compare=False)
    _undeclared: dict[str, Any] = field(default_factory=dict, repr=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> float | None:
            """A response needs no field here; those that have one are known to type checkers."""
            if name not in vars(self).get("_undeclared", ()):
                raise AttributeError(f"a result has no '{name}'")
            return self._undeclared[name]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints.

        Returns
        -------
        dict
            In JSON's types and SI, without the fields that are None.

        Raises
        ------
        InputError
            Only within a user's function, if the rest of the design cannot be worked out.

        Examples
        --------
        >>> import critload
        >>> design = critload.analyze({
        ...     "units": "SI", "theory": "beam", "member": {"length": 3, "depth": 0.2, "width": 0.1},
        ...     "walls": {"material": "steel", "thickness": 0.005}, "load": [{"type": "axial"}],
        ... })
        >>> design.to_dict()["theory"]
        'beam'
        """
        public = {f.name: getattr(self, f.name) for f in fields(self) if not f.name.startswith("_")}
        public |= {name: value for name, value in self._undeclared.items() if name.isidentifier()}
        return {name: value for name, value in public.items() if value is not None or name in ALWAYS}

    def to_study(self) -> Study:
        """This one design as a study with no ranges, to `replace` values in.

        Returns
        -------
        Study

        Raises
        ------
        InputError
            If the design is from a study that an earlier release stored, and is refused today.

        Examples
        --------
        >>> import critload
        >>> design = critload.analyze({
        ...     "units": "SI", "theory": "beam", "member": {"length": 3, "depth": 0.2, "width": 0.1},
        ...     "walls": {"material": "steel", "thickness": 0.005}, "load": [{"type": "axial"}],
        ... })
        >>> critload.analyze(design.to_study().replace({"member.length": 6})).member["length"]
        6.0
        """
        return Study(fixed_document(self._study, self._x, self.name))

    def shape(self, mode: int = 0) -> tuple[Array, Array]:
        """The shape of a buckling mode.

        Parameters
        ----------
        mode : int
            Its place in `modes`.

        Returns
        -------
        points, movements : array
            Points on the walls, in m, and how they move; each (walls, along, across, xyz). The largest movement is 1.

        Raises
        ------
        InputError
            If the design has no such mode.

        Examples
        --------
        >>> import critload
        >>> design = critload.analyze({
        ...     "units": "SI", "theory": "beam", "member": {"length": 3, "depth": 0.2, "width": 0.1},
        ...     "walls": {"material": "steel", "thickness": 0.005}, "load": [{"type": "axial"}],
        ... })
        >>> design.shape()[0].shape[-1]
        3
        """
        if not self.load_factor or not 0 <= mode < len(self.modes):
            raise InputError("solver.modes", f"this design has no buckling mode {mode}; ask for more modes")
        return mode_shape(model_of(self), self.case or "", mode)

    def signature(self, case: str | None = None) -> Signature:
        """The signature curve: the section's buckling load against the half-wavelength.

        Parameters
        ----------
        case : str, optional
            The load case; by default the one that governs.

        Returns
        -------
        Signature
            With `half_wavelengths` in m, `loads` in the unit of the critical load, and their `minima`.

        Raises
        ------
        InputError
            For a panel, a nonlocal member, or an unknown case.

        Examples
        --------
        >>> import critload
        >>> design = critload.analyze({
        ...     "units": "SI", "theory": "beam", "member": {"length": 3, "depth": 0.2, "width": 0.1},
        ...     "walls": {"material": "steel", "thickness": 0.005}, "load": [{"type": "axial"}],
        ... })
        >>> design.signature().minima[0].mode
        'local'
        """
        case = (self.case or "") if case is None else case
        design = model_of(self, case)
        if not design.member.has_straight_axis or np.any(design.member.nonlocal_mu):
            raise InputError("member.section", "a signature curve is for a straight beam or column of local material")
        if case not in design.cases:
            raise InputError("case", f"'{case[:40]}' is not a load case; use one of: " + ", ".join(design.cases))
        own = design.of_case(case)
        return signature(own.member, own.loads, own.settings, load_size(self, case))


def model_of(analysis: Analysis, *cases: str) -> Design:
    """With each case's moving loads where they are worst. Of bays, it is the one that buckles first.

    Of a long load table it has the `leading_rows`, and these `cases`.
    """
    study, x = origin(analysis)
    study = study.under(
        name for name in dict.fromkeys([*leading_rows(analysis), *cases]) if name in study.optional_cases
    )
    positions = {name: at for name, at in analysis._positions.items() if name in study.cases}
    return stopped(governing_part(study.design(study.one(x))), positions)


def leading_rows(analysis: Analysis) -> list[str]:
    """The study's `optional_cases`; or of a long load table, those that govern a response or buckle soonest."""
    study, cases = origin(analysis)[0], analysis.cases or {}
    if not study.has_long_table:
        return list(study.optional_cases)
    soonest = sorted(study.optional_cases, key=lambda name: cases[name]["load_factor"] or math.inf)[:_SOONEST]
    wanted = dict.fromkeys([*soonest, *(analysis.governing_cases or {}).values()])
    return [name for name in wanted if name in study.optional_cases]


def load_size(analysis: Analysis, case: str | None) -> float:
    """The size of a load case's first load that scales, in SI. That case's loads are its factors times this."""
    study, x = origin(analysis)
    if study.table.case_table:
        loads = study.combination(case or next(iter(study.cases)), study.one(x)).loads
        return at(next(load for load in loads if not load.held).size, 0)
    return at(study.design(study.one(x)).of_case(case or next(iter(study.cases))).reference_size, 0)


def load_per_factor(analysis: Analysis, response: str) -> float:
    """A load such as "strength" over its least factor in any case: what turns another model's factor into its like."""
    cases = (analysis.cases or {}).items()
    factors = [own[response] / load_size(analysis, name) for name, own in cases if own.get(response)]
    load = getattr(analysis, response)
    return float(load / min(factors)) if load and factors else load_size(analysis, None)


def yielded_shares(analysis: Analysis) -> dict[str, list[float]]:
    """By wall, the share of its area that has yielded or cracked at collapse, in equal pieces along the member."""
    return analysis._yielded or {}


def origin(analysis: Analysis) -> tuple[Study, Array]:
    """The study that a design belongs to, and its row of values."""
    return analysis._study, analysis._x
