"""Chooses the polynomials across each strip."""

import numpy as np

from ..batch import Array, scalar
from ..geometry.places import bearers
from ..geometry.section import Section
from ..loads import Loads, actions_of
from .shell import Shell

# By how wide or slender a strip is beside the first of the section: the degrees along, across and normal to it,
# between two junctions and as an outstand. Normal degree 7 follows a buckle in bending; a facet stays cubic.
_BY_PROMINENCE = (
    (0.7, (3, 3, 7), (3, 2, 5)),
    (0.4, (3, 2, 6), (2, 2, 4)),
    (0.15, (2, 2, 4), (2, 2, 4)),
    (0.0, (1, 1, 3), (1, 1, 3)),
)
# A strip that spans this share of the section, the way it runs, bends in its own plane. However narrow it is, it
# then needs these degrees, or it cannot contract by Poisson's ratio and is too stiff.
_SPANNING, _BENT_IN_PLANE = 0.25, (2, 2, 3)
# The most for a facet of a curved plate that has this many facets or more.
_FACETS = ((6, (2, 2, 3)), (3, (2, 2, 4)))
# A facet of a curved wall; and one wider than this many √(radius × thickness), which may buckle by itself.
_OF_FACET, _OF_WIDE_FACET, _WIDE_FACET = (2, 1, 3), (2, 2, 4), 1.7
# Across a strip whose transverse stress jumps or peaks under a load.
_LOADED = 5
_MOST_HALF_WAVES = 12
# A load on less than this share of the length counts as a point load.
_SHORT = 0.1
# D16 and D26 of up to this share of their neighbours need no finer model.
_HARMLESS_COUPLING = 0.35


def degrees(shell: Shell, loads: Loads, refinement: float) -> Array:
    """Along, across and normal to each strip, (strips, 3)."""
    widths = shell.widths(shell.at).max(axis=0)
    slenderness = widths / shell.thicknesses
    prominence = np.maximum(widths / widths.max(), slenderness / slenderness.max())
    found = np.array(
        [
            next(row for row in _BY_PROMINENCE if share >= row[0])[1 if edge is None else 2]
            for share, edge in zip(prominence.tolist(), shell.free_edges, strict=True)
        ]
    )
    found = np.maximum(found, np.outer(_spanned(shell.section) >= _SPANNING, _BENT_IN_PLANE))
    for run in shell.plates:
        facets = [strip for strip in run if widths[strip] < widths[run].sum() / 2]
        for least, most in _FACETS:
            found[facets] = np.minimum(found[facets], most) if len(run) >= least else found[facets]
    for curve in shell.curves:
        own = curve.strips
        is_wide = widths[own] * curve.turns > _WIDE_FACET**2 * shell.thicknesses[own]
        found[own] = np.where(is_wide[:, None], _OF_WIDE_FACET, _OF_FACET)
    actions = actions_of(loads)
    lines = [(line, scalar(line.end - line.start) < _SHORT) for line in actions.lines]
    for load, is_sharp in (*((point, True) for point in actions.points), *lines):
        for bearer in bearers(shell.member, np.array([0.5]), load.height, load.offset):
            strip, s = int(bearer.strip[0]), float(bearer.s[0])
            if 1e-6 < s < 1 - 1e-6:
                found[strip, 1] = _LOADED
            elif is_sharp:
                found[_deepest_near(shell, int(shell.section.ends[round(s), strip])), 1] = _LOADED
    found[:, 2] += 2 * _further_half_waves(shell, widths)
    return np.asarray(found + round(3 * (refinement - 1)))


def _spanned(section: Section) -> Array:
    """Each strip's width over the section's extent in its direction."""
    return np.asarray(section.widths[0] ** 2 / np.ptp(section.points[0] @ section.spans[0].T, axis=0))


def _deepest_near(shell: Shell, line: int) -> list[int]:
    """The strips that a load on this line goes into, which may lie past the facets of a rounded fold."""
    section, near = shell.section, set(shell.section.meeting[line])
    depths = np.abs(section.spans[0, :, 1])
    while not (deep := [strip for strip in near if depths[strip] >= depths.max() / 4]):
        near |= {other for end in section.ends[:, list(near)].ravel() for other in section.meeting[end]}
    return deep


def _further_half_waves(shell: Shell, widths: Array) -> Array:
    """A strip that is wider than the bay between two things that hold its shape has several half-waves across it."""
    bending = np.array([wall.stiffness.bending[0].diagonal() for wall in shell.walls])
    half_waves = widths / (np.diff(shell.member.holds).max() * shell.length) * (bending[:, 0] / bending[:, 1]) ** 0.25
    return np.asarray(np.clip(np.ceil(half_waves) - 1, 0, _MOST_HALF_WAVES).astype(int))


def skew_allowance(shell: Shell) -> float:
    """A factor on the resolution: strong bend-twist coupling makes buckles short and skewed, and corners singular."""
    parts = [part for wall in shell.member.walls.values() for part in wall.parts]
    coupling = max(scalar(part.stiffness.coupling(k, 5)) for part in parts for k in (3, 4))
    return 1 + 2 * max(coupling - _HARMLESS_COUPLING, 0)
