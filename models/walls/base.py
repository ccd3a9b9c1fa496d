"""What every wall kind provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..batch import Array, Values, vector
from ..materials import Material, Orthotropic

SHEAR_CORRECTION = 5 / 6


@dataclass(frozen=True, eq=False)
class WallStiffness:
    """`abd` is (n, 6, 6): it turns (εx, εy, γxy, κx, κy, κxy) into (Nx, Ny, Nxy, Mx, My, Mxy), in SI.

    The rest are (n,): m, kg/m², cost per m² (NaN where a material has no price), N/m, and m of isotropic material.
    """

    abd: Array
    thickness: Array
    areal_mass: Array
    areal_cost: Array
    transverse_shear: Array
    metal_thickness: Array
    offset: Array = field(default_factory=lambda: np.zeros(1))
    """From the plane that `abd` is about to the wall's own mid-plane, m."""

    @cached_property
    def axial(self) -> Array:
        """The force per unit strain at its own mid-plane if it is free to curl, N/m: 1/a11."""
        flexibility, arm = self.compliance, self.offset
        return np.asarray(1 / (flexibility[:, 0, 0] + arm * (2 * flexibility[:, 0, 3] + arm * flexibility[:, 3, 3])))

    @cached_property
    def scale(self) -> Array:
        """(n, 6, 6) powers of the thickness that bring B and D to the size of A."""
        powers = np.ones((len(self.thickness), 6))
        powers[:, 3:] = 1 / self.thickness[:, None]
        return powers[:, :, None] * powers[:, None, :]

    @cached_property
    def compliance(self) -> Array:
        """The inverse of `abd`, by blocks; LAPACK takes several times as long over matrices this small."""
        stretching, b, d = inverse(self.abd[:, :3, :3]), self.abd[:, :3, 3:], self.abd[:, 3:, 3:]
        shift = stretching @ b
        bending = inverse(d - b @ shift)
        coupling = -shift @ bending
        compliance = join(stretching - coupling @ shift.swapaxes(1, 2), coupling, bending)
        compliance[:, 3:, :3] = coupling.swapaxes(1, 2)
        return compliance

    @cached_property
    def bending(self) -> Array:
        """D - B A⁻¹ B, (n, 3, 3): the bending stiffness of a wall that is free to stretch."""
        return inverse(self.compliance[:, 3:, 3:])

    def coupling(self, row: int, col: int) -> Array:
        """The size of one entry of `abd` against its two diagonal entries: 0 to 1."""
        size: Array = np.abs(self.abd[:, row, col]) / np.sqrt(self.abd[:, row, row] * self.abd[:, col, col])
        return size

    @cached_property
    def unsymmetry(self) -> Array:
        largest: Array = np.max([self.coupling(row, col) for row in range(3) for col in range(3, 6)], axis=0)
        return largest


@dataclass(frozen=True, eq=False)
class Layer:
    """One layer at an angle in degrees, between two distances (m) from the mid-plane."""

    material: Material
    angle: Values
    lower: Values
    upper: Values


class Wall(ABC):
    @property
    @abstractmethod
    def stiffness(self) -> WallStiffness:
        """At x = 0."""

    @abstractmethod
    def layers(self) -> list[Layer]:
        """Outermost first."""

    def extreme_layers(self) -> list[Layer]:
        """Enough to find the first failure, which is always at an outermost face of one material and angle."""
        return self.layers()

    @property
    def shear_flexibility(self) -> Array:
        """Transverse shear strain per shear force, along and across the member, at x = 0; (n, 2), m/N."""
        return np.ones(2) / self.stiffness.transverse_shear[:, None]

    @property
    def far_end(self) -> "Wall":
        """The wall at x = L."""
        return self

    def blend(self, xi: Array) -> Array:
        """The share of `far_end` at x/L = xi."""
        return np.zeros((1, 1))

    @property
    def parts(self) -> "tuple[Wall, ...]":
        """The uniform walls that it is a mix or a sequence of along the member."""
        return (self,)

    def shares(self, xi: Array) -> list[Array]:
        """Of each of `parts` at the points xi; each broadcasts to (n, points), and they sum to 1."""
        return [np.ones((1, 1))]

    @property
    def steps(self) -> tuple[Values, ...]:
        """x/L wherever it changes abruptly."""
        return ()

    @property
    def thinnest(self) -> Array:
        """Its least thickness, (n,), m."""
        return np.asarray(np.min(np.broadcast_arrays(*(part.stiffness.thickness for part in self.parts)), axis=0))

    def along(self, quantity: Callable[[WallStiffness], Array], xi: Array) -> Array:
        """A quantity of the wall at the points xi, (n, points); it broadcasts to that if constant."""
        if len(self.parts) == 1:
            return quantity(self.parts[0].stiffness)[:, None]
        pairs = zip(self.parts, self.shares(xi), strict=True)
        return np.asarray(sum(quantity(part.stiffness)[:, None] * share for part, share in pairs))

    def integrals(self, quantity: Callable[[WallStiffness], Array], pieces: Array) -> Array:
        """Over each piece of x/L, ∫ q and ∫ q u, with u from -½ to ½ along the piece: (2, n, pieces)."""
        whole = quantity(self.stiffness)[:, None] * np.diff(pieces)
        return np.array([whole, np.zeros_like(whole)])


def unrotated(material: Material) -> Array:
    """The plane-stress matrix in the material's own axes, (n, 3, 3)."""
    q = material.plane_stress()
    matrix = np.zeros((len(q), 3, 3))
    matrix[:, 0, 0], matrix[:, 1, 1], matrix[:, 2, 2] = q[:, 0], q[:, 1], q[:, 3]
    matrix[:, 0, 1] = matrix[:, 1, 0] = q[:, 2]
    return matrix


def into_ply_axes(angle: Values) -> Array:
    """(n, 3, 3): row vectors of engineering strain times this are in the axes of a ply at this angle, in degrees."""
    c, s = np.cos(np.radians(vector(angle))), np.sin(np.radians(vector(angle)))
    rows = [[c * c, s * s, -2 * c * s], [s * s, c * c, 2 * c * s], [c * s, -c * s, c * c - s * s]]
    return np.ascontiguousarray(np.array(rows).transpose(2, 0, 1))


def shear_moduli(material: Material) -> tuple[Array, Array]:
    """G13 and G23, with the shear correction. A ply's are taken as G12, and as E2 / 2.8 at most."""
    along = material.plane_stress()[:, 3]
    across = np.minimum(along, vector(material.E2) / 2.8) if isinstance(material, Orthotropic) else along
    return SHEAR_CORRECTION * along, SHEAR_CORRECTION * across


def transverse_shear(material: Material) -> Array:
    """Per m of thickness, averaged over the directions."""
    along, across = shear_moduli(material)
    return np.asarray((along + across) / 2)


def price(material: Material) -> Array:
    """Cost per m³."""
    return vector(material.density) * vector(np.nan if material.cost is None else material.cost)


def join(a: Array, b: Array, d: Array) -> Array:
    """[[A, B], [B, D]] from three (n, 3, 3) blocks."""
    abd = np.empty((max(len(a), len(d)), 6, 6))
    abd[:, :3, :3], abd[:, 3:, 3:] = a, d
    abd[:, :3, 3:] = abd[:, 3:, :3] = b
    return abd


def inverse(symmetric: Array) -> Array:
    """Of (n, 3, 3), by cofactors."""
    a, b, c, _, d, e, _, _, f = symmetric.reshape(-1, 9).T
    first, second, third, corner = d * f - e * e, c * e - b * f, b * e - c * d, b * c - a * e
    cofactors = np.array([first, second, third, second, a * f - c * c, corner, third, corner, a * d - b * b])
    return np.ascontiguousarray((cofactors / (a * first + b * second + c * third)).T).reshape(-1, 3, 3)
