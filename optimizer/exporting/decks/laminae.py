"""Walls ply by ply, so that the shell program does its own lamination theory."""

from dataclasses import dataclass, replace

import numpy as np

from ...models.batch import Array, scalar
from ...models.materials import Material
from ...models.walls import Sandwich, Wall
from ...models.walls.base import shear_moduli
from ...models.walls.cure import cured

# Of each graded face of a sandwich, and the samples that give each slice's mean.
_SLICES, _SAMPLES = 10, 200


@dataclass(frozen=True)
class Lamina:
    """`stiffness` is Q11, Q22, Q12, Q66, and G13 and G23 with the shear correction, Pa. `angle` is in degrees.

    `materials` are those that it is a mix of, any of which may fail. `locked_in` is the strain that stresses it
    before any load, in its own axes. `density` is in kg/m³.
    """

    stiffness: tuple[float, ...]
    angle: float
    thickness: float
    materials: tuple[Material, ...]
    density: float
    locked_in: tuple[float, ...] = (0.0, 0.0, 0.0)


Stack = tuple[Lamina, ...]


def stacks_along(wall: Wall, xi: Array, temperature: float) -> list[Stack]:
    """At each of the places x/L and a temperature in K, outermost lamina first."""
    stacks = [_uniform(part, temperature) for part in wall.parts]
    shares = np.array([np.broadcast_to(share, (1, len(xi)))[0] for share in wall.shares(xi[None])]).T
    return [stacks[row.argmax()] if row.max() == 1 else _blended(stacks, row) for row in shares]


def _uniform(wall: Wall, temperature: float) -> Stack:
    if isinstance(wall, Sandwich):
        return _sliced(wall)
    merged: list[Lamina] = []
    # Held flat: whether it curls is for the shell to find.
    cure = cured(wall, temperature, curls=False)
    for layer in wall.layers():
        lamina = _mixed((layer.material,), np.ones(1), scalar(layer.angle), scalar(layer.upper - layer.lower))
        if cure:
            lamina = replace(lamina, locked_in=tuple(cure.locked_in(layer, np.zeros((1, 1))).ravel().tolist()))
        if merged and merged[-1].materials == lamina.materials and merged[-1].angle == lamina.angle:
            lamina = replace(lamina, thickness=lamina.thickness + merged.pop().thickness)
        merged += [lamina] * (lamina.thickness > 0)
    return tuple(merged)


def _sliced(wall: Sandwich) -> Stack:
    half = np.unique(np.linspace(scalar(wall.core_ratio) / 2, 0.5, _SLICES + 1))
    faces = np.unique(np.r_[-half, half])
    inside = faces[:-1, None] + np.diff(faces)[:, None] * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    slices = zip(wall.core_share(inside).mean(axis=1), np.diff(faces) * scalar(wall.thickness), strict=True)
    return tuple(_mixed((wall.skin, wall.core), np.array([1 - core, core]), 0.0, size) for core, size in slices)


def _blended(stacks: list[Stack], shares: Array) -> Stack:
    """Only walls of one material blend into each other."""
    parts = [stack[0] for stack, share in zip(stacks, shares, strict=True) if share]
    return (_mixed(tuple(part.materials[0] for part in parts), shares[shares > 0], 0.0, parts[0].thickness),)


def _mixed(materials: tuple[Material, ...], shares: Array, angle: float, thickness: float) -> Lamina:
    each = [np.concatenate([material.plane_stress()[0], *shear_moduli(material)]) for material in materials]
    density = float(shares @ [scalar(material.density) for material in materials])
    return Lamina(tuple((shares @ np.array(each)).tolist()), angle, thickness, materials, density)
