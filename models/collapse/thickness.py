"""Where a wall's metals are sampled through its thickness."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array, scalar
from ..materials import Isotropic
from ..plates.across import gauss
from ..walls import Layer, Sandwich, Wall

# Gauss points through a wall of one metal. Each side of the mid-plane has its own, so the plastic moment is exact.
_POINTS = 6
# A graded wall is cut into this many pieces, and each is summed over this many slices.
_PIECES, _SLICES = 6, 100


@dataclass(frozen=True, eq=False)
class Samples:
    """Of one metal, as in `layer`: distances `z` from the mid-plane, and the `thickness` that each stands for, m."""

    layer: Layer
    z: Array
    thickness: Array


def metal_samples(wall: Wall) -> list[Samples]:
    """For one design's uniform wall."""
    whole, by_metal = scalar(wall.stiffness.thickness), dict[object, list[Samples]]()
    if isinstance(wall, Sandwich):
        return _of_mixture(wall, whole)
    for layer in wall.layers():
        lower, upper = scalar(layer.lower), scalar(layer.upper)
        for start, stop in ((lower, min(upper, 0)), (max(lower, 0), upper)):
            if isinstance(layer.material, Isotropic) and stop - start > 1e-9 * whole:
                nodes, weights = gauss(max(2, round(_POINTS * (stop - start) / whole)))
                own = Samples(layer, start + nodes * (stop - start), weights * (stop - start))
                by_metal.setdefault(layer.material, []).append(own)
    return [
        Samples(parts[0].layer, np.concatenate([p.z for p in parts]), np.concatenate([p.thickness for p in parts]))
        for parts in by_metal.values()
    ]


def _of_mixture(wall: Sandwich, whole: float) -> list[Samples]:
    """Both phases have the same strain. Two points a piece have the area, centroid and inertia of a phase in it."""
    depth = ((np.arange(_PIECES * _SLICES) + 0.5) / (_PIECES * _SLICES) - 0.5).reshape(_PIECES, _SLICES)
    core, found = wall.core_share(depth), []
    for layer, share in zip(wall.layers(), (1 - core, core), strict=True):
        present = share.sum(axis=1) > 1e-9
        z, sizes = whole * depth[present], whole * share[present] / depth.size
        area = sizes.sum(axis=1)
        middle = (sizes * z).sum(axis=1) / area
        radius = np.sqrt((sizes * (z - middle[:, None]) ** 2).sum(axis=1) / area)
        if present.any():
            found.append(Samples(layer, np.r_[middle - radius, middle + radius], np.tile(area / 2, 2)))
    return found
