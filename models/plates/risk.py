"""How near each strip is to buckling by itself, from the long-plate formulas. It decides where elements are short."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array
from ..checks.cylinder import axial_buckling
from ..checks.long_plate import LongPlate
from .model import ShellModel, StaticState
from .wall_model import WallModel

# A long plate takes six times the peak stress in pure bending that it takes in even compression.
_BENDING = 6
# With most of the strip in tension, the compressed part counts by this share of its mean over the whole.
_PARTLY_COMPRESSED = 0.65
# In shear, a long outstand takes about this share of what a plate between two junctions does.
_OUTSTAND_SHEAR = 1 / 8
# A curved wall with a free edge may buckle at this share of a whole cylinder's load.
_FREE_CURVE = 0.3


@dataclass(frozen=True, eq=False)
class Estimates:
    """The load factor at which each strip may buckle at the stations xi, (xi, strips). It is usually low."""

    xi: Array
    factors: Array

    @classmethod
    def of(cls, model: ShellModel) -> "Estimates":
        used = model.splines.weights > 0
        room = 1 if model.held is None else np.maximum(1 - usage(model, model.held), 0)
        return cls(model.splines.xi[used], (room / np.maximum(usage(model, model.scaled), 1e-300))[used])

    def at(self, xi: Array) -> "Estimates":
        """At other stations, each taking the nearest one's."""
        return Estimates(xi, self.factors[np.searchsorted((self.xi[1:] + self.xi[:-1]) / 2, xi)])


def usage(model: ShellModel, state: StaticState) -> Array:
    """The state's forces over what each strip can take, (xi, strips)."""
    shell = model.shell
    widths, is_outstand = shell.widths(model.splines.xi), np.zeros(len(shell.walls), dtype=bool)
    for run in shell.plates:
        widths[:, run] = widths[:, run].sum(axis=1, keepdims=True)
        is_outstand[run] = any(shell.free_edges[strip] is not None for strip in run)
    as_plate, as_cylinder = np.empty((2, len(model.splines.xi), len(shell.walls)))
    for wall, forces in zip(model.walls, state.forces, strict=True):
        strips = wall.family.strips
        as_plate[:, strips] = _per_width_squared(wall, forces, is_outstand[strips])
        if shell.curves:
            compression = -forces[0].reshape(forces.shape[1], len(strips), -1) @ wall.family.weights
            as_cylinder[:, strips] = compression / wall.wall.along(axial_buckling, wall.xi[None]).T
    found = as_plate * widths**2
    for curve in shell.curves:
        own, xi = curve.strips, model.splines.xi
        curved = as_cylinder[:, own] * shell.radii(curve, xi) / np.where(is_outstand[own], _FREE_CURVE, 1)
        # A curve is at least as strong as if it were flat, and at most as strong as one of its facets.
        found[:, own] = np.clip(curved, as_plate[:, own] * shell.widths(xi)[:, own] ** 2, found[:, own])
    return np.asarray(found)


def _per_width_squared(wall: WallModel, forces: Array, is_outstand: Array) -> Array:
    family, plate = wall.family, LongPlate(wall.wall, wall.xi[None])
    along, across, shear = -forces.reshape(3, forces.shape[1], len(family.strips), -1)
    mean, compressed = along @ family.weights, np.maximum(along, 0) @ family.weights
    direct = np.maximum(mean + (along.max(axis=2) - mean) / _BENDING, _PARTLY_COMPRESSED * compressed)
    # An outstand's deflection grows towards its free edge, where a stress therefore counts most.
    weighted = [3 * along @ (family.weights * reach**2) for reach in (family.nodes, 1 - family.nodes)]
    direct = np.where(
        is_outstand, np.max([*weighted, compressed], axis=0) / plate.outstand.T, direct / plate.compression.T
    )
    direct = direct + np.maximum(across @ family.weights, 0) / plate.transverse.T
    sheared = np.abs(shear @ family.weights) / plate.shear.T / np.where(is_outstand, _OUTSTAND_SHEAR, 1)
    return np.asarray((direct + np.hypot(direct, 2 * sheared)) / 2)
