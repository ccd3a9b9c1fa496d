"""Residual stresses along the member, by the patterns of ECCS Publication 33 (1984).

Each is a function of the distance from the nearest junction, over the width of the plate, and is in equilibrium in
every plate by itself.
"""

import numpy as np

from ..batch import Array, scalar
from ..design import ResidualStress
from ..errors import InputError
from ..geometry.section import Section, cross
from ..materials import Isotropic
from ..member import Member
from ..plates.across import SectionBasis

_KEY = "imperfections.residual_stress"
# Rolling leaves the same stress in every grade of steel: a share of this yield strength, Pa. The share is the
# greater one in a section that is at most this many times as deep as it is wide.
_ROLLED_STRENGTH, _ROLLED_SHARES, _SQUAT = 235e6, (0.5, 0.3), 1.2
_PATTERNS: dict[str, tuple[list[float], list[float]]] = {
    "rolled": ([0, 0.5], [1, -1]),
    "welded": ([0, 0.075, 0.125, 0.5], [1, 1, -0.25, -0.25]),
}
_SLICES = 32


def require_pattern(member: Member, kind: ResidualStress) -> None:
    """Raises `InputError` unless the member is one that has a published pattern of this kind."""
    if kind == "none":
        return
    layers = [part.layers() for wall in member.walls.values() for part in wall.parts]
    if not all(len(own) == 1 and isinstance(own[0].material, Isotropic) for own in layers):
        raise InputError(_KEY, f'"{kind}" needs walls of one metal; use "none". A laminate has its cure stress instead')
    junctions, free = ([], []) if member.is_panel else _junctions(member.section)
    shape = sorted(len(member.section.meeting[point]) for point in junctions), len(free)
    if not (shape == ([3, 3], 4) or (shape == ([2] * 4, 0) and kind == "welded")):
        shapes = "an I-section" + " or a box with sharp corners" * (kind == "welded")
        raise InputError(_KEY, f'there is no published "{kind}" pattern for this shape, only for {shapes}; use "none"')


def residual_shares(basis: SectionBasis, kind: ResidualStress) -> Array:
    """The pattern's mean over the width that each quadrature point of the section stands for, (s,), from -1 to 1."""
    section, (probe, weights) = basis.shell.section, basis.sampled
    if kind == "none":
        return np.zeros(len(weights))
    points, junctions, found = section.points[0], _junctions(section)[0], np.zeros(len(weights))
    for index, strip in enumerate(section.strips):
        own, way = probe.strips == index, section.spans[0, index] / section.widths[0, index]
        offsets = points - points[strip.a]
        in_line = np.abs(cross(offsets, way)) < 1e-9 * section.size[0]
        along = offsets @ way
        slices = np.cumsum(weights[own])[:, None] - np.outer(weights[own], (np.arange(_SLICES) + 0.5) / _SLICES)
        welds = along[[point for point in junctions if in_line[point]]]
        distance = np.abs(slices[..., None] * section.widths[0, index] - welds).min(axis=2)
        found[own] = np.interp(distance / np.ptp(along[in_line]), *_PATTERNS[kind]).mean(axis=1)
    return found


def peak_stress(section: Section, material: Isotropic, kind: ResidualStress) -> float:
    """That of a share of 1, Pa."""
    strength, (width, depth) = scalar(material.yield_strength or 0.0), np.ptp(section.points[0], axis=0)
    if kind == "rolled":
        return _ROLLED_SHARES[int(depth > _SQUAT * width)] * min(strength, _ROLLED_STRENGTH)
    return strength


def _junctions(section: Section) -> tuple[list[int], list[int]]:
    """The points where plates meet at an angle, and the free edges."""
    ways = section.spans[0] / section.widths[0, :, None]
    meeting = list(enumerate(section.meeting))
    folds = [point for point, strips in meeting if np.abs(cross(ways[strips], ways[strips[0]])).max() > 1e-9]
    return folds, [point for point, strips in meeting if len(strips) == 1]
