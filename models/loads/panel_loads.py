"""Loads that act on a panel."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..batch import Array, Values, side_by_side
from .actions import Actions, EdgeTractions
from .base import Load, LoadWords, Wording
from .keys import MASS, Given, Key, LoadType


@dataclass(frozen=True, eq=False)
class InPlane(Load):
    """Loads on a panel's edges. Its size is the first of nx, ny and nxy that is not zero.

    Parameters
    ----------
    nx, ny : float
        N/m along the length and across the width; positive is compression.
    nxy : float
        Shear, N/m; positive stretches the +45° diagonal.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Has no effect on this kind of load.

    Examples
    --------
    >>> from critload.models import InPlane
    >>> InPlane(ny=-2e3, nxy=5e3).size
    array([2000.])
    """

    nx: Values = 0.0
    ny: Values = 0.0
    nxy: Values = 0.0

    magnitudes = ("nx", "ny", "nxy")
    study_type = LoadType(
        "in-plane",
        "Loads on a plate's edges.",
        "line load",
        (
            Key("nx", "line load", "Along the length; positive is compression.", 0.0, also="nxx"),
            Key("ny", "line load", "Across the width; positive is compression.", 0.0, also="nyy"),
            Key("nxy", "line load", "Shear; positive stretches the +45° diagonal.", 0.0, also="nyx"),
        ),
    )

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> Load:
        nx = given["nx"] if given.named & set(cls.magnitudes) else 1.0
        return cls(nx, given["ny"], given["nxy"], **common)

    @property
    def size(self) -> Array:
        nx, ny, nxy = np.abs(side_by_side(self.nx, self.ny, self.nxy)).T
        return np.asarray(np.where(nx > 0, nx, np.where(ny > 0, ny, nxy)))

    def actions(self) -> Actions:
        return Actions(edges=(EdgeTractions(self.nx, self.ny, self.nxy),))

    def words(self, say: Wording) -> LoadWords:
        forces = {name: value for name in self.magnitudes if np.any(value := getattr(self, name))}
        return LoadWords("in-plane", ", ".join(f"{name} {say.amounts('line load', v)}" for name, v in forces.items()))


@dataclass(frozen=True, eq=False)
class Pressure(Load):
    """An even pressure on a panel's skin.

    Parameters
    ----------
    value : float
        Pa; positive towards the side that has no stringers, which is outward on a curved panel.
    held : bool
        Whether it keeps its value while the other loads scale.
    case : str, optional
        Its load case. With none, it acts in every case.
    mass : bool
        Whether it is a weight, whose mass vibrates with the skin.

    Examples
    --------
    >>> from critload.models import Pressure
    >>> Pressure(55e3, held=True).size
    array([55000.])
    """

    value: Values = 1.0

    study_type = LoadType(
        "pressure",
        "An even pressure on a plate's skin.",
        "pressure",
        (
            Key("value", "pressure", "Positive is towards the side that has no stringers.", 1.0, also="magnitude p"),
            MASS,
        ),
        "lateral_pressure surface_pressure",
    )

    @classmethod
    def from_keys(cls, given: Given, **common: Any) -> Load:
        return cls(given["value"], mass=bool(given["mass"]), **common)

    def actions(self) -> Actions:
        return Actions(pressures=(self.value,))

    def words(self, say: Wording) -> LoadWords:
        return LoadWords("pressure", say.amounts("pressure", self.value), "on the skin, from above")
