"""A load's sizes that cannot fit its member. checks/fit.py refuses them with the member's own."""

from collections.abc import Iterator

import numpy as np

from ..batch import Array, side_by_side, vector
from ..member import Member
from .actions import Actions
from .base import Loads

LONG_ARM = 3
"""A load further from the section than this many times its size is more likely a slip in the unit than a bracket."""
# No train has a gap of this many times the length of the member that it crosses.
_LONGEST_GAP = 20


def load_size_conflicts(member: Member, loads: Loads) -> Iterator[tuple[str, str, Array]]:
    """Each key with its problem, and the designs (n,) that have it."""
    length = vector(member.length)
    # Load cases may hold copies of the loads, which then no longer count as the file's do.
    is_numbered = all(load.case is None for load in loads)
    for number, load in enumerate(loads, 1):
        actions, table = load.actions(), f"load[{number}]" if is_numbered else "load"
        for point in (*actions.points, *(train.wheel for train in actions.trains)):
            if point.bearing is not None:
                yield f"{table}.bearing", "is longer than the member; check its unit", vector(point.bearing) > length
        for name, arm in arms(actions):
            if (is_longer := arm > length).any():
                problem = "is longer than the member, and far outside its section; check its unit"
                yield f"{table}.{name}", problem, is_longer & (arm > LONG_ARM * reach(member))
        for train in actions.trains:
            gaps = np.diff(np.sort(side_by_side(*train.axles), axis=1)).max(axis=1, initial=0)
            problem = f"lie over {_LONGEST_GAP} times the member's length apart; check their unit"
            yield f"{table}.axles", problem, gaps > _LONGEST_GAP * length


def arms(actions: Actions) -> list[tuple[str, Array]]:
    """Each height or offset that is a length, by its key: (n,), m."""
    forces = (*actions.points, *actions.lines, *(train.wheel for train in actions.trains))
    found = [("height", force.height) for force in forces] + [("offset", force.offset) for force in forces]
    for thrust in actions.thrusts:
        name = "height" if thrust.eccentricity[0] is thrust.eccentricity[1] else "eccentricity"
        found += [*((name, height) for height in thrust.eccentricity), ("offset", thrust.offset)]
    return [(name, np.abs(vector(arm))) for name, arm in found if not isinstance(arm, str)]


def reach(member: Member) -> Array:
    """The section's size, (n,), m; or its distance from y = 0, where an offset counts from, if that is more."""
    outline = member.outline(member.stations)
    return np.asarray(np.maximum(np.ptp(outline, axis=2).max(axis=(1, 2)), np.abs(outline[..., 0]).max(axis=(1, 2))))
