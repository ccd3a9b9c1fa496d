"""Where in the section a load or a brace acts, and which walls take it."""

from dataclasses import dataclass

import numpy as np

from ..batch import Array, Values, column
from ..errors import InputError
from ..loads import Height
from ..member import Member
from .profile import PRISMATIC
from .rigidities import ZERO, Rigidities
from .section import COINCIDENT, Section

_SENSES = {"top": 1, "bottom": -1}
# A flange slopes by less than this, and starts at most this many times as far from y = 0 as its fold rises.
_LEVEL, _PAST_FOLD = 0.05, 1.5
# The sides of a box are flat over at least this share of its depth.
_FLAT_SIDE = 0.25


def centroid(member: Member, xi: Array) -> Array:
    """That of the axial stiffness at the stations xi, (n, stations, 2)."""
    # A free-form tube's outline is a rectangle about its centre.
    y, z = Rigidities(member, xi, xi).centroid if member.taper else (ZERO, ZERO)
    return np.stack(np.broadcast_arrays(y, z, xi)[:2], axis=2)


def locate(member: Member, xi: Array, height: Height, offset: Values = 0.0) -> Array:
    """y and z of `place` at the stations xi, (n, stations, 2)."""
    if member.taper:
        y, z = place(Rigidities(member, xi, xi), height, offset)
    elif isinstance(height, str):
        y, z = column(offset), _SENSES.get(height, 0) * member.outline(xi)[..., 1].max(axis=2)
    else:
        y, z = column(offset), column(height)
    return np.stack(np.broadcast_arrays(y, z, xi)[:2], axis=2)


def place(section: Rigidities, height: Height, offset: Values = 0.0) -> tuple[Array, Array]:
    """y and z along a straight member. `offset` counts from y = 0, but at the shear center from there."""
    y = column(offset)
    if not isinstance(height, str):
        return y, section.centroid[1] + column(height)
    if height == "centroid":
        return y, section.centroid[1]
    if height == "shear-center":
        return y + section.shear_center[0], section.shear_center[1]
    given = section.member.section
    heights = given.points[..., 1]
    low, high = heights.min(axis=1), heights.max(axis=1)
    z = np.clip(_face(given.sharp, _SENSES[height]), low, high) if height in _SENSES else (low + high) / 2
    deep = (section.member.taper or PRISMATIC).deep
    return y, column(z) * (deep(section.xi) if deep.slopes.any() else 1)


def _face(section: Section, sense: int) -> Array:
    """The level of `top` (1) or `bottom` (-1), (n,): the outermost wall on y = 0, or the flange that it turns into.

    Where y = 0 meets nothing on that side of mid-depth, as under a hat, it is the section's outermost level.
    """
    (y, z), (a, b) = section.points.transpose(2, 0, 1), section.ends
    y, z = np.where(np.abs(y) > COINCIDENT * section.size[:, None], y, 0), sense * z
    crosses = y[..., a] * y[..., b] < 0
    share = y[..., a] / np.where(crosses, y[..., a] - y[..., b], 1)
    crossings = np.where(crosses, z[..., a] + share * (z[..., b] - z[..., a]), -np.inf)
    on_axis = np.maximum(crossings.max(axis=1), np.where(y == 0, z, -np.inf).max(axis=1))
    if np.any(np.isinf(on_axis)):
        raise InputError("member.points", "do not reach y = 0, where `top` and `bottom` lie; shift them along y")
    outermost = z.max(axis=1)
    if np.array_equal(on_axis, outermost):
        return np.asarray(sense * on_axis)
    # A fold that is given point by point leaves y = 0 below its flange, by about as much as the flange starts aside.
    nearer = np.where(np.abs(y[..., a]) < np.abs(y[..., b]), a, b)
    aside, level = (np.take_along_axis(values, nearer, 1) for values in (np.abs(y), z))
    is_level = np.abs(section.spans[..., 1]) <= _LEVEL * section.widths
    flanges = np.where(is_level & (aside <= _PAST_FOLD * (level - on_axis[:, None])), level, -np.inf)
    face = np.maximum(on_axis, flanges.max(axis=1))
    is_beyond_middle = 2 * face - outermost - z.min(axis=1) > COINCIDENT * section.size
    return np.asarray(sense * np.where(is_beyond_middle, face, outermost))


@dataclass(frozen=True, eq=False)
class Bearer:
    """A wall's point that takes a `share` of a force; each is (stations,).

    `arm` (stations, 2), m, is a stiff bracket from there to where the force acts, which turns with the wall.
    """

    strip: Array
    s: Array
    share: Array
    arm: Array


def bearers(member: Member, xi: Array, height: Height, offset: Values = 0.0) -> list[Bearer]:
    """For one design at the stations xi (stations,).

    A place on a wall bears directly, except that a box always bears on its two sides. One between two walls
    is carried by both, as by a lever. Any other stands on a bracket from the nearest wall.
    """
    section, outline = member.section, member.outline(xi[None])[0]
    target = locate(member, xi[None], height, offset)[0]
    start, spans = outline[:, section.ends[0]], outline[:, section.ends[1]] - outline[:, section.ends[0]]
    stations, near = np.arange(len(xi)), COINCIDENT**0.5 * section.size[0]

    def point(strip: Array, s: Array) -> Array:
        return np.asarray(start[stations, strip] + s[:, None] * spans[stations, strip])

    nearest = np.clip(((target[:, None] - start) * spans).sum(axis=2) / (spans**2).sum(axis=2), 0, 1)
    gaps = np.linalg.norm(start + nearest[..., None] * spans - target[:, None], axis=2)
    strip = gaps.argmin(axis=1)
    direct = Bearer(strip, nearest[stations, strip], np.ones(len(xi)), target - point(strip, nearest[stations, strip]))
    # Each strip's place at the target's height, and how far to its side that is.
    rises = np.abs(spans[..., 1]) > near
    level = (target[:, 1:] - start[..., 1]) / np.where(rises, spans[..., 1], 1)
    level = np.where(np.abs(level - np.clip(level, 0, 1)) < COINCIDENT, np.clip(level, 0, 1), level)
    aside = start[..., 0] + np.clip(level, 0, 1) * spans[..., 0] - target[:, :1]
    if section.is_tube and np.abs(section.spans[0, :, 1]).max() >= _FLAT_SIDE * np.ptp(section.points[0, :, 1]):
        middle = (outline[..., 1].mean(axis=1, keepdims=True) - start[..., 1]) / np.where(rises, spans[..., 1], 1)
        across = np.where(rises & (middle >= 0) & (middle <= 1), start[..., 0] + middle * spans[..., 0], np.nan)
        sides, between = (np.nanargmin(across, axis=1), np.nanargmax(across, axis=1)), np.ones(len(xi), dtype=bool)
    else:
        reach = [
            np.where(rises & (level >= 0) & (level <= 1) & (way * aside > 0), way * aside, np.inf) for way in (-1, 1)
        ]
        sides = (reach[0].argmin(axis=1), reach[1].argmin(axis=1))
        between = (gaps.min(axis=1) > near) & np.isfinite(reach[0].min(axis=1) + reach[1].min(axis=1))
    if not between.any():
        return [direct]
    left, right = (aside[stations, side] for side in sides)
    lever = np.where(between, right / np.where(between, right - left, 1), 0)
    found = [] if between.all() else [Bearer(direct.strip, direct.s, 1.0 - between, direct.arm)]
    for side, share in zip(sides, (lever, between - lever), strict=True):
        s = np.clip(level[stations, side], 0, 1)
        found.append(Bearer(side, s, share, (target - point(side, s)) * [0, 1]))
    return found
