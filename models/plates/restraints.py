"""Supports and braces, as stiff springs on the section's unknowns."""

import numpy as np

from ..batch import Array, scalar
from ..loads import height_at
from ..supports import FIXED, Brace, End, Supports
from .across import SectionBasis
from .band import BandBuilder
from .cut import Cut, sampled
from .joints import clamp_walls
from .shell import Shell

_STIFFER = 1e4


def restrain(builder: BandBuilder, shell: Shell, section: SectionBasis, supports: Supports) -> None:
    ends = ((0.0, 0, supports.start), (1.0, builder.splines.count - 1, supports.end))
    rigid = _STIFFER * max(builder.largest_diagonal(spline) for _, spline, _ in ends)
    for xi, spline, end in ends:
        cut, moves = sampled(shell, section, xi)
        builder.add_springs(spline, end_rows(cut, moves, end, slides=xi == 1)[:, None], rigid)
        if end == FIXED:
            clamp_walls(builder, shell, section, xi)
    for brace in shell.braces:
        first, values = builder.splines.local(np.array([scalar(brace.at)]))
        row = np.zeros(section.size)
        row[: 3 * shell.lines.shape[1]] = brace_row(shell, brace).ravel()
        stiffness = rigid / float(row @ row)
        if brace.stiffness is not None:
            stiffness = min(stiffness, scalar(brace.stiffness))
        builder.add_springs(int(first[0]), values[:, :, None] * row, stiffness)


def end_rows(cut: Cut, moves: Array, end: End, slides: bool) -> Array:
    """The combinations of unknowns that an end holds at zero. `moves` is (points, xyz, unknowns)."""
    return np.concatenate([_in_section(cut, moves, end), _along_member(cut, moves, end, slides)])


def brace_row(shell: Shell, brace: Brace) -> Array:
    """What a brace resists, per unit displacement of each line, (lines, 3).

    It grips the junctions through a stiff link, and does not stiffen the walls between them.
    """
    junctions = shell.section(np.array([scalar(brace.at)]))[0, shell.junctions]
    _, y, z = (junctions - junctions.mean(axis=0)).T
    row = np.zeros(shell.lines.shape[1:])
    row[shell.junctions, 1:] = np.c_[-z, y] / (y @ y + z @ z)
    if brace.kind == "lateral":
        row *= -scalar(height_at(brace.height, np.array([[np.ptp(z)]])))
        row[shell.junctions, 1] += 1 / len(z)
    return row


def _in_section(cut: Cut, moves: Array, end: End) -> Array:
    """A support that holds the section anywhere also keeps its shape, as an end plate does."""
    held = np.array([end.lateral_deflection, end.deflection, end.twist])
    if not held.any():
        return np.zeros((0, moves.shape[2]))
    one, y, z = cut.planes.T
    rigid = np.array([np.r_[one, 0 * one], np.r_[0 * one, one], np.r_[-z, y]]).T
    root = np.sqrt(np.tile(cut.stiffness / cut.stiffness.sum(), 2))[:, None]
    return _outside(root * np.r_[moves[:, 1], moves[:, 2]], root * rigid[:, ~held])


def _along_member(cut: Cut, moves: Array, end: End, slides: bool) -> Array:
    held = np.array([not slides, end.lateral_rotation, end.rotation])
    root = np.sqrt(cut.stiffness / cut.stiffness.sum())[:, None]
    axial, planes = root * moves[:, 0], root * cut.planes
    if end.warping:
        return _outside(axial, planes[:, ~held])
    return np.asarray((np.linalg.lstsq(planes, axial)[0] * np.linalg.norm(planes, axis=0)[:, None])[held])


def _outside(values: Array, allowed: Array) -> Array:
    """What is left of each column once the `allowed` patterns are taken out."""
    patterns = np.linalg.qr(allowed)[0]
    return np.asarray(values - patterns @ (patterns.T @ values))
