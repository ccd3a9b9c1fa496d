"""A panel's edges: how they are held, and the loads on them."""

import numpy as np

from ..batch import Array, scalar
from ..supports import Skin
from .across import SectionBasis
from .assembly import Builder, Unknowns
from .cut import Cut
from .joints import cut_turns, edge_turns

_X = np.array([1.0, 0, 0])


def hold_edges(builder: Builder, section: SectionBasis, skin: Skin) -> None:
    """Each held edge cannot move normal to the skin, and slides along it."""
    unknowns, shell, edges = builder.unknowns, section.shell, skin.edges
    strips, xi = np.array(shell.member.skin_strips), unknowns.splines.centres
    normals = _normals(shell.lines[0], skin)
    for line, edge, strip in ((0, edges.y0, strips[:1]), (1, edges.y1, strips[-1:])):
        if edge != "free":
            builder.hold(unknowns.rows(xi, 3 * line + np.arange(3)[None], normals[[line]]))
        if edge == "clamped":
            builder.hold(edge_turns(unknowns, section, section.probe(strip, np.array([line * 1.0])), xi))
    for at, edge in ((0.0, edges.x0), (1.0, edges.x1)):
        if edge != "free":
            _hold_end(builder, section, at, normals)
        if edge == "clamped":
            builder.hold(cut_turns(unknowns, section, at))
            _keep_square(builder, section, at)
        # Only what stops the panel drifting in its own surface.
        drifts = [np.cross(normals[0], _X), *[_X] * (at == 0)]
        builder.hold(unknowns.rows(at, np.arange(3)[None], np.array(drifts)))


def _hold_end(builder: Builder, section: SectionBasis, at: float, normals: Array) -> None:
    """Every strip stays straight and keeps its direction, so a stringer's end moves sideways with its foot."""
    unknowns, probe = builder.unknowns, section.sampled[0]
    builder.hold(unknowns.rows(at, 3 * np.arange(len(normals))[:, None] + np.arange(3), normals))
    upright = (
        np.abs(np.einsum("pi,pi->p", probe.frames[:, 1], normals[section.shell.section.ends[0, probe.strips]])) > 0.5
    )
    builder.hold(unknowns.rows(at, probe.columns, probe.local[2, :, 2]))
    builder.hold(unknowns.rows(at, probe.columns, probe.local[1, :, 2])[upright])
    builder.hold(unknowns.rows(at, probe.columns, probe.local[0, :, 1])[upright])


def _keep_square(builder: Builder, section: SectionBasis, at: float) -> None:
    """A clamped stringer's end moves along x with its foot."""
    probe = section.sampled[0]
    stringer = ~np.isin(probe.strips, section.shell.member.skin_strips)
    builder.hold(builder.unknowns.rows(at, probe.columns, probe.local[1, :, 0])[stringer])


def edge_vector(unknowns: Unknowns, section: SectionBasis, skin: Skin, forces: Array) -> Array:
    """The load vector of (nx, ny, nxy). Each facet takes ny on both sides, which leaves a curved skin its pressure."""
    shell, strips, (nx, ny, nxy) = section.shell, section.shell.member.skin_strips, forces
    on_lines = np.zeros(shell.lines.shape[1:])
    for side, outward in ((0, -1), (1, 1)):
        on_lines[shell.section.ends[side, strips]] += outward * (nxy * _X - ny * shell.frames[strips, 1])
    splines = unknowns.splines
    vector = np.zeros((splines.count, unknowns.size))
    lengths = (splines.knots[-splines.count :] - splines.knots[: splines.count]) / (len(splines.knots) - splines.count)
    vector[:, : on_lines.size] = np.outer(lengths * shell.length, on_lines)
    for at, outward in ((0.0, -1), (1.0, 1)):
        cut = Cut.of(unknowns, section, at)
        shear = (nxy * cut.widths * np.isin(cut.probe.strips, strips))[:, None] * cut.probe.frames[:, 1]
        thrust = nx * scalar(skin.width) * cut.stiffness / cut.stiffness.sum()
        vector += outward * cut.loaded(shear - np.outer(thrust, _X))
        # A wall takes its thrust in its own mid-plane, which under a stringer's foot is not the skin's.
        arms = np.array([scalar(wall.along(lambda own: own.offset, np.array([[at]]))) for wall in shell.walls])
        if arms.any():
            normal = cut.probe.local[0, :, 2]
            slopes = unknowns.rows(at, cut.probe.columns, 0 * normal, normal / shell.length)
            vector += outward * unknowns.spread(slopes, thrust * arms[cut.probe.strips])
    return vector


def _normals(lines: Array, skin: Skin) -> Array:
    """Of the skin under each line, (lines, 3)."""
    if skin.radius is None:
        return np.tile([0.0, 0, 1], (len(lines), 1))
    inward = (np.array([0, scalar(skin.width) / 2, scalar(skin.radius)]) - lines) * [0, 1, 1]
    return np.asarray(inward / np.linalg.norm(inward, axis=1, keepdims=True))
