"""The largest strain in a wall's plies, which a strain allowable limits."""

import numpy as np

from ..batch import Array, side_by_side
from ..loads import Loads
from ..materials import Isotropic
from ..member import Member
from ..panel import edge_loads
from ..walls import Wall
from ..walls.base import into_ply_axes


def largest_strain(wall: Wall, strains: Array) -> Array:
    """Along any ply's fibers, or principal in an isotropic layer, in tension or compression; (n,).

    `strains` are those of the mid-plane with the curvatures, (n, points, 6). Cure is left out.
    """
    largest = np.zeros(1)
    for layer in (layer for part in wall.parts for layer in part.extreme_layers()):
        z = side_by_side(layer.lower, layer.upper)[:, :, None, None]
        faces = strains[:, None, :, :3] + z * strains[:, None, :, 3:]
        if isinstance(layer.material, Isotropic):
            x, y, shear = np.moveaxis(faces, 3, 0)
            own = (np.abs(x + y) + np.hypot(x - y, shear)) / 2
        else:
            own = np.abs(faces @ into_ply_axes(layer.angle)[:, None, :, :1])[..., 0]
        largest = np.maximum(largest, np.where(layer.upper > layer.lower, own.max(axis=(1, 2)), 0))
    return largest


def plate_strain(plate: Member, loads: Loads) -> Array:
    """That of a flat, uniform plate under its edge loads as given, which stays flat unless its wall curls."""
    (wall,) = plate.walls.values()
    return largest_strain(wall, (edge_loads(loads) * [-1, -1, 1])[:, None] @ wall.stiffness.compliance[:, :3])
