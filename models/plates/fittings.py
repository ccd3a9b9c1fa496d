"""A torque on the walls. It enters through a section that keeps its shape and may warp, as through an end fitting."""

import numpy as np

from ..batch import Array, scalar
from ..loads import Loads, actions_of
from ..member import Member
from .assembly import Builder, Rows
from .cut import Cut

# Places nearer than this in x/L share one fitting.
_SAME_PLACE = 1e-6


def fitting_places(member: Member, loads: Loads) -> list[float]:
    """x/L of each section that a torque acts on, unless a support keeps its shape already."""
    kept = [at for at, end in member.ends.items() if end.deflection or end.lateral_deflection or end.twist]
    kept += [scalar(support.at) for support in member.interior_supports]
    places = sorted(scalar(torque.at) for torque in actions_of(loads).torques)
    return [at for i, at in enumerate(places) if all(abs(at - other) > _SAME_PLACE for other in (*kept, *places[:i]))]


def rigid_motions(offsets: Array) -> Array:
    """The motions along y and z that keep the shape of points at these offsets (points, xyz): (motions, points, xyz).

    The first is a unit turn about x. A section that is not square to x also moves that way as it tilts.
    """
    x, y, z = offsets.T
    shifts = [np.ones(len(x)), *[x] * bool(np.ptp(x) > 1e-9 * np.abs(offsets).max())]
    return np.array([np.c_[0 * x, -z, y], *(np.outer(shift, way) for shift in shifts for way in np.eye(3)[1:])])


def turn_and_growth(offsets: Array, weights: Array) -> Array:
    """What the points' displacements are weighted by to give the section's turn about x and its uniform growth.

    It is (2, points, xyz), by least squares. As forces, the first is a unit torque with no other resultant.
    """
    turn, *others = rigid_motions(offsets)
    root = np.sqrt(weights / weights.sum())[:, None]
    motions = np.array([turn, offsets * [0, 1, 1], *others]) * root
    return np.asarray(np.linalg.pinv(motions.reshape(len(motions), -1).T)[:2].reshape(2, -1, 3) * root)


FOLLOWING = ((np.array([1.0, 1]), -1 / 6), (np.array([1.0, -1]), 1 / 6))
"""What keeps a torque at its size as the section turns: two mixes of the turn and the growth, and their stiffnesses.

A section that has turned by θ shows a turn of sin θ and a growth of cos θ - 1, so fixed forces would lose the share
1 - cos θ of their torque. To third order θ = turn - turn × growth / 3, and these springs, per unit torque, do the work
of that second term.
"""


def torque_vector(cut: Cut, torque: float) -> Array:
    """The load vector, (splines, size)."""
    return cut.loaded(torque * turn_and_growth(cut.offsets, cut.stiffness)[0])


def add_following(builder: Builder, cut: Cut, torque: float) -> None:
    """The torque's load stiffness, which counts only at large rotations."""
    measures = turn_and_growth(cut.offsets, cut.stiffness)
    rows: Rows = cut.mixed(np.array([np.tensordot(mix, measures, 1) for mix, _ in FOLLOWING]))
    builder.add_springs(rows, torque * np.array([stiffness for _, stiffness in FOLLOWING]))
