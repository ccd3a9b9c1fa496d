"""Isotropic and orthotropic materials in plane stress."""

from dataclasses import dataclass, field

import numpy as np

from .batch import Array, Values, require_positive, side_by_side
from .errors import InputError


@dataclass(frozen=True, eq=False)
class Isotropic:
    """A metal or a ceramic.

    Parameters
    ----------
    name : str
    E : float
        Young's modulus, Pa.
    nu : float
        Poisson's ratio.
    density : float
        kg/m³.
    yield_strength : float, optional
        Pa. Without it, the material is not checked for failure.
    cost : float, optional
        The price of a kg.
    source : str
        Where the values come from. Reports quote it.
    alpha : float, optional
        The thermal expansion, 1/K.
    ramberg_osgood : float, optional
        The power n of the curve ε = σ/E + 0.002 (σ/yield_strength)ⁿ, for collapse. Without it, the metal is
        elastic and then perfectly plastic.
    tensile_strength : float, optional
        Pa. The member has collapsed once the metal reaches it.
    has_typical_curve : bool
        Whether `ramberg_osgood` is only the library's. Such a curve does not lower `strength`.

    Raises
    ------
    InputError
        If `E` or `density` is not positive, or `nu` is not above -1 and at most 0.5.

    Examples
    --------
    >>> from critload.models import Isotropic
    >>> Isotropic("S355", 210e9, 0.3, 7850, yield_strength=355e6).has_strength
    True
    """

    name: str
    E: Values
    nu: Values
    density: Values
    yield_strength: Values | None = field(default=None, kw_only=True)
    cost: Values | None = field(default=None, kw_only=True)
    source: str = field(default="", kw_only=True)
    alpha: Values | None = field(default=None, kw_only=True)
    ramberg_osgood: Values | None = field(default=None, kw_only=True)
    tensile_strength: Values | None = field(default=None, kw_only=True)
    has_typical_curve: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        require_positive(f"materials.{self.name}.E", self.E)
        require_positive(f"materials.{self.name}.density", self.density)
        if not np.all((np.asarray(self.nu) > -1) & (np.asarray(self.nu) <= 0.5)):
            raise InputError(f"materials.{self.name}.nu", "must lie above -1 and at most at 0.5; metals have about 0.3")
        given = self.tensile_strength is not None and self.yield_strength is not None
        if given and np.any(np.asarray(self.tensile_strength) < np.asarray(self.yield_strength)):
            raise InputError(f"materials.{self.name}.tensile_strength", "is below yield_strength; give at least that")

    def plane_stress(self) -> Array:
        """Q11, Q22, Q12, Q66: (n, 4), Pa."""
        direct = self.E / (1 - self.nu**2)
        return side_by_side(direct, direct, self.nu * direct, self.E / (2 + 2 * self.nu))

    @property
    def has_strength(self) -> bool:
        return self.yield_strength is not None

    @property
    def expansion(self) -> Array | None:
        """Along and across, (n, 2), 1/K; None if it is not known."""
        return None if self.alpha is None else side_by_side(self.alpha, self.alpha)


@dataclass(frozen=True, eq=False)
class Orthotropic:
    """A fiber ply, with direction 1 along the fibers.

    Parameters
    ----------
    name : str
    E1, E2, G12 : float
        Young's moduli along and across the fibers, and the shear modulus, Pa.
    nu12 : float
        The major Poisson's ratio.
    density : float
        kg/m³.
    strength : tuple, optional
        (Xt, Xc, Yt, Yc, S), all positive, Pa.
    strain_limits : tuple, optional
        The allowable strains: along, across, and in engineering shear.
    cost : float, optional
        The price of a kg.
    source : str
        Where the values come from. Reports quote it.
    alpha1, alpha2 : float, optional
        The thermal expansion along and across, 1/K.

    Raises
    ------
    InputError
        If a modulus or the density is not positive, or `nu12` is not below √(E1/E2) in size.

    Examples
    --------
    >>> from critload.models import Orthotropic
    >>> Orthotropic("tape", 135e9, 9e9, 5e9, 0.3, 1580, strain_limits=(0.008, 0.005, 0.015)).has_strength
    True
    """

    name: str
    E1: Values
    E2: Values
    G12: Values
    nu12: Values
    density: Values
    strength: tuple[Values, ...] | None = field(default=None, kw_only=True)
    strain_limits: tuple[Values, ...] | None = field(default=None, kw_only=True)
    cost: Values | None = field(default=None, kw_only=True)
    source: str = field(default="", kw_only=True)
    alpha1: Values | None = field(default=None, kw_only=True)
    alpha2: Values | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for key in ("E1", "E2", "G12", "density"):
            require_positive(f"materials.{self.name}.{key}", getattr(self, key))
        if not np.all(self.nu12**2 * self.E2 < self.E1):
            raise InputError(f"materials.{self.name}.nu12", "is impossible: keep its size below √(E1/E2)")

    def plane_stress(self) -> Array:
        """Q11, Q22, Q12, Q66: (n, 4), Pa."""
        scale = 1 / (1 - self.nu12**2 * self.E2 / self.E1)
        return side_by_side(scale * self.E1, scale * self.E2, scale * self.nu12 * self.E2, self.G12)

    @property
    def has_strength(self) -> bool:
        return self.strength is not None or self.strain_limits is not None

    @property
    def expansion(self) -> Array | None:
        """Along and across, (n, 2), 1/K; None if it is not known."""
        return None if self.alpha1 is None or self.alpha2 is None else side_by_side(self.alpha1, self.alpha2)


Material = Isotropic | Orthotropic
