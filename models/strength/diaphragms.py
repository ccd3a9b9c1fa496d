"""What keeps a section's shape at large rotations: a transverse stiffener, or a support.

Both are linear in the `plates` model, and a linear plate takes a finite rotation for a stretch: a section that turns
by θ looks θ²/2 narrower along the member's axis. A fork that held it at its width would fight the end as it turns, and
a slender strut would carry more than its Euler load. So each is also one point of membrane, with the section's mean
displacement gradient, whose Green strain is zero in any rigid rotation.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from ..batch import Array, scalar
from ..plates.cut import Cut
from ..plates.fittings import fitting_places
from ..plates.model import ShellModel
from ..plates.ribs import Rib
from ..plates.splines import SUPPORT
from ..supports import FIXED
from .grid import Grid

# A diaphragm's own axes are z, y and -x, as a rib's are.
_AXES = np.array([[0.0, 0, 1], [0, 1, 0], [-1, 0, 0]])
# The displacement per unit of position in a uniform strain along its first axis, along its second, and in shear.
_UNIFORM_STRAINS = np.array([np.diag([1, 0, 0]), np.diag([0, 1, 0]), [[0, 0.5, 0], [0.5, 0, 0], [0, 0, 0]]])
# Against the largest, a singular value this small is rounding: a flat bar has no width to stretch.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Diaphragm:
    """`gradient` (2, 3, unknowns) is per unit of the flat `unknowns`; `stretching` is (3, 3), N/m, over `area`, m²."""

    unknowns: Array
    gradient: Array
    stretching: Array
    area: float


@dataclass(frozen=True, eq=False)
class _Held:
    """Some of a section's sampled `points`, which turn as one about `pivot` (xyz, m), and their own `axes` (3, xyz).

    `strains` (3,) marks the uniform strains that the support resists.
    """

    points: Array
    pivot: Array
    axes: Array
    strains: Array


def diaphragms_of(grid: Grid) -> list[Diaphragm]:
    model = grid.model
    found = [_of_stiffener(grid, rib) for rib in model.ribs]
    for at in _turning_supports(model):
        cut = Cut.of(model.unknowns, model.section, at)
        springs, points = _springs_at(model, at), grid.points(np.array([at]))[0]
        for held in _held_parts(grid, cut, points) if springs.shape[0] else ():
            found.append(_of_support(grid, cut, points, held, springs))
    return found


def _of_stiffener(grid: Grid, rib: Rib) -> Diaphragm:
    plate, area, size = rib.plate, float(rib.plate.area.sum()), grid.model.section.size
    uniform = grid.fitted(grid.points(np.array([rib.at]))[0] @ _AXES.T @ _UNIFORM_STRAINS @ _AXES)
    forces = uniform @ plate.stiffness[:size]
    stiffness = forces[:, :size] @ uniform.T
    gradient = np.einsum("af,ifu->aiu", plate.area @ plate.slopes / area, rib.follow)
    return _with_strains(rib.unknowns, gradient, stiffness, forces @ rib.to_section, area)


def _of_support(grid: Grid, cut: Cut, points: Array, held: _Held, springs: csr_array) -> Diaphragm:
    model, places = grid.model, (points - held.pivot) @ held.axes.T * held.points[:, None]
    uniform = grid.fitted(places @ _UNIFORM_STRAINS @ held.axes) * held.strains[:, None]
    uniform[np.abs(uniform) < _ROUNDING * np.abs(uniform).max()] = 0
    extensions = springs @ np.tile(uniform, model.splines.count).T
    forces = (springs.T @ extensions).T

    weights = np.sqrt(cut.stiffness * held.points / cut.stiffness.sum())
    centred = places[:, :2] - np.average(places[:, :2], axis=0, weights=weights**2)
    slopes = np.linalg.pinv(centred * weights[:, None], rcond=np.sqrt(_ROUNDING)) * weights
    fitted = cut.mixed((slopes[:, None, :, None] * held.axes[:, None]).reshape(6, -1, 3))
    gradient = np.array([model.unknowns.spread(fitted, row).ravel() for row in np.eye(6)])

    sizes = np.abs(np.r_[gradient, forces])
    moving = np.flatnonzero((sizes > _ROUNDING * sizes.max(axis=1, keepdims=True)).any(axis=0))
    area = float(cut.widths * held.points @ model.shell.thicknesses[cut.probe.strips])
    stiffness = extensions.T @ extensions
    return _with_strains(moving, gradient[:, moving].reshape(2, 3, -1), stiffness, forces[:, moving], area)


def _with_strains(unknowns: Array, gradient: Array, stiffness: Array, forces: Array, area: float) -> Diaphragm:
    """Makes the gradient's strains those that give the linear model's `forces` (3, unknowns), and keeps its rotation.

    The nonlinear energy then adds to the linear one without counting any part of it twice.
    """
    strains = np.array([gradient[0, 0], gradient[1, 1], gradient[0, 1] + gradient[1, 0]])
    missing = np.linalg.pinv(stiffness, rcond=_ROUNDING, hermitian=True) @ (forces - stiffness @ strains)
    corrected = gradient + np.einsum("kai,ku->aiu", _UNIFORM_STRAINS[:, :2], missing)
    return Diaphragm(unknowns, corrected, stiffness / area, area)


def _turning_supports(model: ShellModel) -> list[float]:
    """x/L of each support that is not a clamp, and of each fitting that a torque enters through."""
    member = model.shell.member
    if member.skin:
        ends = ((0.0, member.skin.edges.x0), (1.0, member.skin.edges.x1))
        return [at for at, edge in ends if edge == "simply-supported"]
    held = member.ends.items()
    holding = [at for at, end in held if end != FIXED and (end.deflection or end.lateral_deflection or end.twist)]
    holding += fitting_places(member, model.loads)
    return holding + [scalar(support.at) for support in member.interior_supports]


def _springs_at(model: ShellModel, at: float) -> csr_array:
    """The restraints that act on this section alone, a brace among them if one stands there, (springs, unknowns).

    Each row is scaled by the root of its stiffness.
    """
    first, values = model.splines.local(np.array([at]))
    here, size = (first + np.arange(SUPPORT))[values[0] != 0], model.section.size
    count = model.splines.count * size
    found = [csr_array((0, count))]
    for rows, stiffness in model.restraints:
        own = np.flatnonzero((np.isin(rows.unknowns // size, here) | (rows.values == 0)).all(axis=1))
        scaled = rows.values[own] * np.sqrt(stiffness[own, None])
        starts = np.arange(len(own) + 1) * scaled.shape[1]
        found.append(csr_array((scaled.ravel(), rows.unknowns[own].ravel(), starts), (len(own), count)))
    return csr_array(vstack(found))


def _held_parts(grid: Grid, cut: Cut, points: Array) -> Iterator[_Held]:
    """A member's section turns about its centroid. On a panel each stringer turns by itself, about its foot."""
    shell = grid.model.shell
    member, section = shell.member, shell.section
    if not member.is_panel:
        yield _Held(np.ones(len(points), dtype=bool), points[0] - cut.offsets[0], _AXES, np.ones(3))
        return
    on_skin = np.isin(np.arange(len(section.strips)), member.skin_strips)
    for strips in section.connected(np.flatnonzero(~on_skin).tolist()):
        feet = np.intersect1d(section.ends[:, strips], section.ends[:, on_skin])
        normal = shell.frames[on_skin & np.isin(section.ends, feet).any(axis=0), 2].mean(axis=0)
        normal /= np.linalg.norm(normal)
        axes = np.array([normal, np.cross(normal, [1, 0, 0]), [-1, 0, 0]])
        yield _Held(np.isin(cut.probe.strips, strips), shell.lines[0, feet].mean(axis=0), axes, np.array([1.0, 0, 0]))
