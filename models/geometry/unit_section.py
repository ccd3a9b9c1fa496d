"""A section scaled to unit width and depth, and the integrals over its strips that every rigidity is made of.

A taper only scales the section, and so do the main sizes of a named shape. Whole batches therefore share one unit
section, whose integrals are taken once and then weighted.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement

import numpy as np

from ..batch import Array
from .network import Network, network
from .section import COINCIDENT, Section, Strip, cross

ROUNDING = 1e-11
"""Against its natural scale, a quantity this small is what rounding leaves of a symmetry."""
STRETCHING = ("y", "z", "sectorial", "yz")
"""The functions across the section that stretch the walls."""
SQUARES = ("yy", "zz")
Pair = tuple[str, str]
CENTRED_PAIRS: list[Pair] = [
    *combinations_with_replacement(STRETCHING, 2),
    *((name, square) for name in STRETCHING for square in SQUARES),
]
_STRETCHING_PAIRS = [(name, "1") for name in ("1", *STRETCHING, *SQUARES)] + CENTRED_PAIRS
_BENDING_PAIRS = list(combinations_with_replacement(("dy", "dz", "y dy", "z dz"), 2))
# Three Gauss points on a strip integrate the product of two quadratics.
_NODES, _WEIGHTS = (1 + np.sqrt(0.6) * np.array([-1, 0, 1])) / 2, np.array([5, 8, 5]) / 18
# Designs whose unit sections agree to this many decimals share one.
_DECIMALS = 13


@dataclass(frozen=True, eq=False)
class Integrals:
    """`sums` (pairs, groups, n) has each pair's mean product, summed over the strips of each group. None is zero."""

    pairs: list[Pair]
    sums: Array

    def weighted(self, weights: Array) -> dict[Pair, Array]:
        """Over the section, each (n, stations), for weights (groups, n, stations)."""
        if self.sums.shape[2] == 1:
            found = (self.sums[..., 0] @ weights.reshape(len(weights), -1)).reshape(-1, *weights.shape[1:])
        else:
            found = np.ascontiguousarray((self.sums.transpose(2, 0, 1) @ weights.swapaxes(0, 1)).swapaxes(0, 1))
        return dict(zip(self.pairs, found, strict=True))


@dataclass(frozen=True, eq=False)
class UnitSection(Section):
    """Arrays by strip are (n, strips, 1)."""

    @cached_property
    def network(self) -> Network:
        return network(self.strips)

    @cached_property
    def groups(self) -> Array:
        """For each strip, its group: those of one wall that stay equally wide however the section is scaled."""
        sizes, numbers = np.round(np.abs(self.spans), _DECIMALS - 1), dict[tuple[str, bytes], int]()
        keys = [(strip.wall, sizes[:, index].tobytes()) for index, strip in enumerate(self.strips)]
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    @cached_property
    def representatives(self) -> list[int]:
        """The first strip of each group."""
        return [int(index) for index in np.unique(self.groups, return_index=True)[1]]

    @cached_property
    def swept(self) -> Array:
        """Twice the area between each strip and the origin."""
        return cross(self.points[:, self.ends[0]], self.spans)[..., None]

    def functions(self, s: Array, slip: Array | None = None) -> dict[str, Array]:
        """What every pattern of strain is made of, at the places s across each strip: (n, strips, places).

        `STRETCHING` names four; the others bend the wall, per unit distance from its mid-plane and times its width.
        `slip` (n, strips) is what the shear flow in the cells takes from each strip's rise in warping.
        """
        (a, b), (dy, dz) = self.ends, self.spans.transpose(2, 0, 1)[..., None]
        y, z = self.points[:, a, :1] + dy * s, self.points[:, a, 1:] + dz * s
        at_points = (self.swept[..., 0] - (0 if slip is None else slip)) @ self.network.inverse
        stretches = {
            "y": y,
            "z": z,
            "sectorial": at_points[:, a, None] * (1 - s) + at_points[:, b, None] * s,
            "yz": y * z,
        }
        return stretches | {"dy": dy + 0 * s, "dz": dz + 0 * s, "y dy": y * dy, "z dz": z * dz}

    def stretching(self, slip: Array | None) -> list[Integrals]:
        """Those that the walls' stretching stiffness weights. Only some depend on the slip."""
        if slip is None:
            return [self._open]
        return [self._unwarped, self._integrals([pair for pair in _STRETCHING_PAIRS if "sectorial" in pair], slip)]

    @cached_property
    def bending(self) -> Integrals:
        """Those that the walls' own bending stiffness weights."""
        return self._integrals(_BENDING_PAIRS)

    @cached_property
    def _open(self) -> Integrals:
        return self._integrals(_STRETCHING_PAIRS)

    @cached_property
    def _unwarped(self) -> Integrals:
        return self._integrals([pair for pair in _STRETCHING_PAIRS if "sectorial" not in pair])

    def _integrals(self, pairs: list[Pair], slip: Array | None = None) -> Integrals:
        sampled = self.functions(_NODES, slip)
        sampled |= {"yy": sampled["y"] ** 2, "zz": sampled["z"] ** 2, "1": np.ones_like(sampled["y"])}
        summing = np.kron(self.groups[:, None] == np.arange(len(self.representatives)), _WEIGHTS[:, None])
        sums = {(f, g): (sampled[f] * sampled[g]).reshape(-1, len(summing)) @ summing for f, g in pairs}
        kept = {pair: values.T for pair, values in sums.items() if np.abs(values).max() > ROUNDING}
        return Integrals(
            list(kept), np.array(np.broadcast_arrays(*kept.values()) if kept else np.zeros((0, summing.shape[1], 1)))
        )


def unit_section(section: Section) -> tuple[UnitSection, Array]:
    """And the width and the depth that it was divided by, (n, 2), m."""
    lines = np.ascontiguousarray(section.points.transpose(1, 2, 0))
    extents = lines.max(axis=0) - lines.min(axis=0)
    extents = np.maximum(extents, COINCIDENT**0.5 * extents.max(axis=0))
    scaled = lines / extents
    if np.abs(scaled - scaled[..., :1]).max() < 10.0**-_DECIMALS:
        return _shared(np.round(scaled[..., 0], _DECIMALS + 1).tobytes(), section.strips), extents.T
    return UnitSection(np.ascontiguousarray(scaled.transpose(2, 0, 1)), section.strips), extents.T


@lru_cache(maxsize=64)
def _shared(points: bytes, strips: tuple[Strip, ...]) -> UnitSection:
    return UnitSection(np.frombuffer(points).reshape(1, -1, 2), strips)
