"""A bow and a local wave, shaped like CalculiX's own modes."""

from dataclasses import dataclass, replace

import numpy as np

from ...models.batch import Array, scalar
from ...models.checks.cylinder import cylinder_of
from ...models.design import Amplitude
from ...models.geometry.section import cross
from ...models.loads import actions_of
from .buckling import Mode, lowest_modes
from .calculix import NoModeError
from .mesh import Mesh, outstands, wall_spans
from .model import ShellModel
from .motions import Y, Z, confined
from .panel_edges import SkinFrame, stringer_webs
from .restraints import rigid_patterns

# How many modes are searched for a local one, at first and at most. One that lies higher has no say in the strength.
_SEARCHED = (4, 30)
# A mode is local or distortional if this much of it is a change of the section's shape.
_DEFORMED = 0.5
# A search drives global modes together, and which is lowest is then chance. So the next is tried if this near.
_RIVAL = 1.15
# Of the polynomial in which a panel bends across its width; a higher one could follow the skin between its stringers.
_MOST_DEGREE = 4


@dataclass(frozen=True, eq=False)
class Imperfection:
    """`offsets` (nodes, 3), m, are the mode at this load `factor`, scaled so that the largest is `size`."""

    factor: float
    size: float
    offsets: Array


def bows(model: ShellModel, critical: float) -> list[Imperfection]:
    """Like the lowest global mode, and like the next if it is near. `critical` is the lowest load factor of all.

    Hundreds of local modes may lie below them, so they are found with every section made to keep its shape.
    """
    mesh, member = model.mesh, model.mesh.member
    if member.is_bare_plate:
        return []
    restraints = list(model.restraints)
    for row, nodes in enumerate(mesh.numbers):
        restraints += confined(nodes[mesh.columns_in(row)], (Y, Z), _overall_patterns(mesh, row))
    try:
        modes = [mode for mode in lowest_modes(replace(model, restraints=restraints), critical) if _is_long(mesh, mode)]
    except NoModeError:
        return []
    size = scalar(model.design.settings.imperfections.bow.of(member.length))
    return [_scaled(mode, size) for mode in modes[:2] if mode.factor < _RIVAL * modes[0].factor]


def wave(model: ShellModel, critical: float) -> Imperfection | None:
    """Like the lowest local or distortional mode."""
    mesh, imperfection = model.mesh, model.design.settings.imperfections.local
    for count in _SEARCHED:
        for mode in lowest_modes(model, critical, count):
            if deformation(mesh, mode.shape) > _DEFORMED:
                return _scaled(mode, _depth(model, imperfection, mode.shape))
    return None


def _depth(model: ShellModel, imperfection: Amplitude, shape: Array) -> float:
    """A round tube's is that of Koiter's ripples, or in torsion a share of its radius."""
    mesh = model.mesh
    row = np.linalg.norm(shape[mesh.numbers, 1:], axis=2).max(axis=1).argmax()
    if (tube := cylinder_of(mesh.member, mesh.xi[None, [row]])) is None:
        return scalar(imperfection.of(_buckled_width(mesh, shape)))
    is_twisted = actions_of(model.design.cases[model.case]).torques
    return scalar(imperfection.of(tube.radius) if is_twisted else tube.ripple_depth(imperfection))


def deformation(mesh: Mesh, shape: Array) -> float:
    """The largest change of any section's shape, over the largest displacement of the walls."""
    if mesh.member.is_bare_plate:
        return 1.0
    moves, largest = shape[mesh.numbers, 1:], 0.0
    for row in range(0, len(mesh.xi), 2):
        patterns = _overall_patterns(mesh, row).reshape(-1, moves[row].size).T
        rest = moves[row].ravel() - patterns @ np.linalg.lstsq(patterns, moves[row].ravel())[0]
        largest = max(largest, np.linalg.norm(rest.reshape(-1, 2), axis=1).max())
    return float(largest / np.linalg.norm(moves, axis=2).max())


def _overall_patterns(mesh: Mesh, row: int) -> Array:
    """How a section may move in a global mode, (patterns, columns, y and z).

    It may also stretch, or the loads across it would pass into the restraints and lose their effect.
    """
    skin, columns = mesh.member.skin, mesh.columns_in(row)
    if skin is None:
        points = mesh.points[row, columns] - mesh.points[row, columns].mean(axis=0)
        stretches = [points[:, 1:] * way for way in np.eye(2)]
        if np.ptp(points[:, 0]) > 1e-9 * scalar(mesh.member.length):
            stretches += [points[:, :1] * way for way in np.eye(2)]
        return np.array([*rigid_patterns(points[:, 1:]), *stretches])
    frame, width = SkinFrame(mesh, skin), scalar(skin.width)
    powers = np.arange(int(np.clip(len(stringer_webs(mesh)) // 2 + 1, 2, _MOST_DEGREE)) + 1)[:, None, None]
    place = (frame.arc / width)[:, None]
    slopes = powers * place ** np.maximum(powers - 1, 0) / width
    bending = place**powers * frame.normal - slopes * frame.height[:, None] * frame.tangent
    return np.concatenate([bending, place**powers * frame.tangent])[:, columns]


def _is_long(mesh: Mesh, mode: Mode) -> bool:
    """Whether its half-waves are longer than the section is deep. Braces can leave a member no other global mode."""
    moves = mode.shape[mesh.numbers[::2], 1:]
    slopes = np.linalg.norm(np.diff(moves, axis=0), axis=2).max(axis=1) / np.diff(mesh.xi[::2])
    half_wave = np.pi * scalar(mesh.member.length) * np.linalg.norm(moves, axis=2).max() / max(slopes.max(), 1e-300)
    in_walls = np.abs(moves).max() > np.abs(mode.shape).max() / 10
    return bool(in_walls and half_wave > np.ptp(mesh.member.section.points[0], axis=0).min())


def _buckled_width(mesh: Mesh, shape: Array) -> float:
    """That of the wall that leaves its plane most. Two outstands in line are one wall."""
    section = mesh.member.section
    ways = section.spans[0] / section.widths[0, :, None]
    moves = (shape[mesh.numbers[:, columns], 1:] for columns in mesh.columns)
    leaving = np.array([np.abs(cross(way, own)).max(axis=1) for way, own in zip(ways, moves, strict=True)])
    strip, row = np.unravel_index(leaving.argmax(), leaving.shape)
    is_joined = np.isin(section.ends, section.ends[:, strip]).any(axis=0)
    is_twin = is_joined & outstands(mesh.member) & (np.abs(cross(ways[strip], ways)) < 1e-6)
    spans = wall_spans(mesh.member, mesh.xi[[row]])[0]
    return float(spans @ is_twin if is_twin[strip] else spans[strip])


def _scaled(mode: Mode, size: float) -> Imperfection:
    across = mode.shape * [0, 1, 1]
    return Imperfection(mode.factor, size, across * size / np.linalg.norm(across, axis=1).max())
