"""Laminates by classical lamination theory."""

from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from ..batch import Array, Values, column, require_fraction, require_positive, side_by_side, vector
from ..errors import InputError
from ..layup import Ply, parse_layup
from ..library import built_in
from ..materials import Isotropic, Material
from .base import SHEAR_CORRECTION, Layer, Wall, WallStiffness, join, price, shear_moduli, transverse_shear
from .shear_flow import layered_flexibility


@dataclass(frozen=True, eq=False)
class Laminate(Wall):
    """A stack of plies and metal sheets, outermost first. `from_layup` makes one from the usual notation.

    Parameters
    ----------
    materials : tuple of Isotropic or Orthotropic
        One for each ply.
    angles : array (n, plies)
        From the member's axis, in degrees.
    thicknesses : array (n, plies)
        m. A ply of zero thickness is absent, which lets the designs of one batch differ in their ply count.
    cure_temperature : float, optional
        At which the plies are free of stress, K.

    Raises
    ------
    InputError
        If a ply's thickness is negative, or all are zero.

    Examples
    --------
    >>> import numpy as np
    >>> from critload.models import Laminate, built_in
    >>> al, glass = built_in("al"), built_in("glass")
    >>> Laminate((al, glass, al), np.array([[0, 90, 0]]), np.array([[3e-4, 4e-4, 3e-4]])).metal_fraction
    array([0.6])
    """

    materials: tuple[Material, ...]
    angles: Array
    thicknesses: Array
    cure_temperature: Values | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        require_positive("thickness", self.thicknesses.sum(axis=1))
        if np.any(self.thicknesses < 0):
            raise InputError("thickness", "a ply cannot be thinner than zero")

    @classmethod
    def from_layup(cls, layup: str, *, fiber: Material, thickness: Values, metal_fraction: Values = 0.0) -> "Laminate":
        """Makes a laminate from a fixed lay-up.

        Parameters
        ----------
        layup : str
            Such as "[al/0/±45]s". Any material that it names is the library's.
        fiber : Orthotropic
            The material of the plies that name none.
        thickness : float
            Of the whole wall, m.
        metal_fraction : float
            The share of the thickness that the metal sheets divide equally. The plies divide the rest.

        Returns
        -------
        Laminate

        Raises
        ------
        InputError
            If the lay-up cannot be read or names an unknown material, or a size is out of its range.

        Examples
        --------
        >>> from critload.models import Laminate, built_in
        >>> Laminate.from_layup("[0/±45]s", fiber=built_in("carbon"), thickness=0.0012).angles
        array([[  0.,  45., -45., -45.,  45.,   0.]])
        """
        plies = parse_layup(layup).plies()
        materials = []
        for ply in plies:
            material = fiber if ply.material is None else built_in(ply.material)
            if material is None:
                raise InputError("layup", f"'{ply.material}' is not in the material library")
            materials.append(material)
        present = np.ones((1, len(plies)), dtype=bool)
        sizes = shared_thickness(present, is_sheet(tuple(materials)), thickness, metal_fraction)
        return cls(tuple(materials), np.array([[ply.angle for ply in plies]]), sizes)

    @cached_property
    def _faces(self) -> tuple[Array, Array]:
        upper = np.cumsum(self.thicknesses, axis=1)
        upper -= upper[:, -1:] / 2
        return upper - self.thicknesses, upper

    @cached_property
    def stiffness(self) -> WallStiffness:
        t = self.thicknesses
        centre = self._faces[1] - t / 2
        moments = np.stack([t, t * centre, t * (centre * centre + t * t / 12)], axis=1)
        doubled = self.angles * (np.pi / 90)
        cos, sin = np.cos(doubled), np.sin(doubled)
        harmonics = np.stack([np.ones_like(cos), cos, sin, cos * cos - sin * sin, 2 * sin * cos], axis=2)
        blocks = mass = cost = shear = np.zeros(1)
        for material in dict.fromkeys(self.materials):
            own = np.array([other is material for other in self.materials], dtype=float)
            blocks = blocks + (moments * own) @ harmonics @ _invariants(material)
            share = t @ own
            mass = mass + share * vector(material.density)
            shear = shear + share * transverse_shear(material)
            cost = cost + np.where(share > 0, share * price(material), 0)
        a, b, d = blocks.reshape(-1, 3, 3, 3).transpose(1, 0, 2, 3)
        return WallStiffness(join(a, b, d), t.sum(axis=1), mass, cost, shear, t @ is_sheet(self.materials))

    @cached_property
    def shear_flexibility(self) -> Array:
        cos = np.cos(np.radians(self.angles)[:, None] + np.array([[0], [np.pi / 2]])) ** 2
        sin = 1 - cos
        constants = {m: side_by_side(*m.plane_stress().T, *shear_moduli(m)) for m in dict.fromkeys(self.materials)}
        by_ply = np.stack(np.broadcast_arrays(*(constants[material] for material in self.materials)), axis=2)
        q11, q22, q12, q66, along, across = by_ply.swapaxes(0, 1)[:, :, None]
        modulus = q11 * cos**2 + q22 * sin**2 + 2 * (q12 + 2 * q66) * cos * sin
        shear_modulus = 1 / (cos / along + sin / across) / SHEAR_CORRECTION
        return layered_flexibility(self.thicknesses[:, None], modulus, shear_modulus)

    def layers(self) -> list[Layer]:
        lower, upper = self._faces
        return [Layer(m, self.angles[:, i], lower[:, i], upper[:, i]) for i, m in enumerate(self.materials)]

    def extreme_layers(self) -> list[Layer]:
        lower, upper = self._faces
        angles, sizes = np.broadcast_arrays(self.angles, self.thicknesses)
        found = []
        for material in dict.fromkeys(self.materials):
            own = (sizes > 0) & [other is material for other in self.materials]
            for angle in np.unique(angles[own]):
                same = own & (angles == angle)
                faces = np.where(same, lower, np.inf).min(axis=1), np.where(same, upper, -np.inf).max(axis=1)
                found.append(Layer(material, angle, *np.where(same.any(axis=1), faces, 0)))
        return found

    def plies(self, row: int = 0) -> list[tuple[Ply, float]]:
        """The plies that one design has, each with its thickness. Sheets have no angle."""
        angles, sizes = (values[row % len(values)].tolist() for values in (self.angles, self.thicknesses))
        rows = zip(self.materials, angles, sizes, strict=True)
        return [(Ply(angle, m.name, isinstance(m, Isotropic)), t) for m, angle, t in rows if t > 0]

    @property
    def metal_fraction(self) -> Array:
        fraction: Array = self.thicknesses @ is_sheet(self.materials) / self.thicknesses.sum(axis=1)
        return fraction


def is_sheet(materials: tuple[Material, ...]) -> Array:
    return np.array([isinstance(material, Isotropic) for material in materials])


def shared_thickness(present: Array, sheet: Array, thickness: Values, metal_fraction: Values) -> Array:
    """Ply thicknesses, (n, plies): the sheets share `metal_fraction` of the wall equally, the plies the rest."""
    require_positive("thickness", thickness)
    require_fraction("metal_fraction", metal_fraction)
    sheets, plies = present & sheet, present & ~sheet
    sheet_count, ply_count = sheets.sum(axis=1, keepdims=True), plies.sum(axis=1, keepdims=True)
    fraction = np.where(sheet_count == 0, 0, np.where(ply_count == 0, 1, column(metal_fraction)))
    shares = sheets * (fraction / np.maximum(sheet_count, 1)) + plies * ((1 - fraction) / np.maximum(ply_count, 1))
    sizes: Array = shares * column(thickness)
    return sizes


def _invariants(material: Material) -> Array:
    """(n, 5, 9): the rotated plane-stress matrix as a sum over 1, cos 2θ, sin 2θ, cos 4θ, sin 4θ."""
    return np.asarray(material.plane_stress() @ _per_modulus()).reshape(-1, 5, 9)


@cache
def _per_modulus() -> Array:
    """The same for a unit of each of Q11, Q22, Q12 and Q66, (4, 45)."""
    q11, q22, q12, q66 = np.eye(4)
    u1 = (3 * q11 + 3 * q22 + 2 * q12 + 4 * q66) / 8
    u2 = (q11 - q22) / 2
    u3 = (q11 + q22 - 2 * q12 - 4 * q66) / 8
    u4 = (q11 + q22 + 6 * q12 - 4 * q66) / 8
    u5, o = (u1 - u4) / 2, np.zeros_like(u1)
    terms = [
        [u1, u4, o, u4, u1, o, o, o, u5],
        [u2, o, o, o, -u2, o, o, o, o],
        [o, o, u2 / 2, o, o, u2 / 2, u2 / 2, u2 / 2, o],
        [u3, -u3, o, -u3, u3, o, o, o, -u3],
        [o, o, u3, o, o, -u3, u3, -u3, o],
    ]
    return np.array(terms).transpose(2, 0, 1).reshape(4, -1)
