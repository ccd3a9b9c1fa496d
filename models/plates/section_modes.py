"""A section's modes from the beam-frame eigenproblem of Nguyen, Nguyen, Le and Le (2021), Eq. 9 to 15.

Together they span exactly the displacements that the solver uses with one interior node an edge. The solver keeps
them all, so it works in the frame's own unknowns, which also hold where the section varies along the member.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh, null_space

from ..batch import Array
from ..member import Member
from .across import Probe, SectionBasis
from .shell import Shell

_SHOWN = np.linspace(0, 1, 9)


@dataclass(frozen=True, eq=False)
class SectionModes:
    """`points` is (walls, across, xyz), m. Each family is (modes, walls, across, xyz), softest first, at most 1."""

    points: Array
    rigid: Array
    distortion: Array
    poisson: Array
    warping: Array


def section_modes(member: Member, at: float = 0.0) -> SectionModes:
    """Finds the deformation modes of one design's cross-section, as generalized beam theory uses them.

    Parameters
    ----------
    member : IBeam, Box, Tube or Panel
    at : float
        The section's place, x/L.

    Returns
    -------
    SectionModes
        `points` is (walls, across, xyz), m. The families `rigid`, `distortion`, `poisson` and `warping` are each
        (modes, walls, across, xyz), softest first, and scaled to a largest movement of 1.

    Examples
    --------
    >>> from critload.models import Box, Solid, built_in, section_modes
    >>> wall = Solid(built_in("al"), 0.002)
    >>> len(section_modes(Box(2.0, 0.2, 0.1, wall, wall)).rigid)
    6
    """
    frame = _Frame(Shell.of(member), at)
    axial, within = frame.moves[:, 0], frame.moves[:, 1:].reshape(-1, frame.basis.size)
    in_plane = _satisfying(np.r_[axial, frame.kinks()])
    unstretched = frame.ordered(in_plane @ _satisfying(frame.slopes[:, 1] @ in_plane), frame.bending)
    poisson = frame.ordered(frame.apart(in_plane, unstretched), frame.bending + frame.stretching)
    lengthwise = _satisfying(within)
    plane_sections = lengthwise @ np.linalg.lstsq(axial @ lengthwise, frame.planes)[0]
    warping = frame.ordered(frame.apart(lengthwise, plane_sections), frame.shearing)
    # A frame that does not stretch has three motions that do not bend it either.
    families = np.c_[unstretched[:, :3], plane_sections], unstretched[:, 3:], poisson, warping
    return SectionModes(frame.shown_points, *map(frame.shown, families))


class _Frame:
    """The section as a plane frame of unit size. Rows are quadrature points, and directions each wall's own."""

    def __init__(self, shell: Shell, at: float) -> None:
        xi, strips = np.array([at]), np.arange(len(shell.walls))
        shown = shell.points(xi, strips.repeat(len(_SHOWN)), np.tile(_SHOWN, len(strips)))
        self.shown_points = shown.reshape(len(strips), len(_SHOWN), 3)
        (start, end) = shell.prism(at).lines
        size, axis = np.abs(start - start.mean(axis=0)).max(), (end - start)[0]
        lines = (start - start.mean(axis=0)) / size
        self.prism = Shell(shell.member, np.array([0.0, 1.0]), np.array([lines, lines + axis]))
        self.basis, self.widths = SectionBasis(self.prism, None), self.prism.widths(np.zeros(1))[0]
        probe, weights = self.basis.sampled
        self.moves, self.slopes, curvatures = (self._sampled(probe, order) for order in range(3))
        points = self.prism.points(np.zeros(1), probe.strips, probe.s)[0]
        self.planes = np.c_[np.ones(len(points)), points @ _satisfying(axis[None])]

        def form(rows: Array, entry: int, power: int) -> Array:
            """∫ rows² times one diagonal entry of the walls' stiffness."""
            walls = np.array([wall.along(lambda w: w.abd[:, entry, entry], xi[None])[0, 0] for wall in shell.walls])
            return np.asarray(rows.T * ((walls * self.widths)[probe.strips] * weights) @ rows / size**power)

        self.bending, self.stretching = form(curvatures[:, 2], 4, 2), form(self.slopes[:, 1], 1, 0)
        self.shearing = form(self.slopes[:, 0], 2, 0)
        self.norm = np.sum([form(self.moves[:, direction], 0, 0) for direction in range(3)], axis=0)

    def kinks(self) -> Array:
        """Rows that are zero where the walls of each junction turn together."""
        turns, section = self._sampled(self.basis.on_each(np.array([0.0, 1.0])), 1)[:, 2], self.prism.section
        return np.concatenate([np.diff(turns[section.ends.T.ravel() == line], axis=0) for line in section.junctions])

    def ordered(self, space: Array, stiffness: Array) -> Array:
        return np.asarray(space @ eigh(space.T @ stiffness @ space, space.T @ self.norm @ space)[1])

    def apart(self, space: Array, taken: Array) -> Array:
        """What is left of `space` orthogonal to `taken`."""
        return np.asarray(space @ _satisfying(taken.T @ self.norm @ space))

    def shown(self, modes: Array) -> Array:
        probe = self.basis.on_each(_SHOWN)
        moves = np.moveaxis(probe.dense(probe.moves, self.basis.size) @ modes, 2, 0).reshape(
            -1, *self.shown_points.shape
        )
        return np.asarray(moves / np.linalg.norm(moves, axis=3, keepdims=True).max(axis=(1, 2), keepdims=True))

    def _sampled(self, probe: Probe, order: int) -> Array:
        """(points, along or across or normal, unknowns), differentiated by arc length."""
        return probe.dense(probe.local[order] / self.widths[probe.strips, None, None] ** order, self.basis.size)


def _satisfying(rows: Array) -> Array:
    return np.asarray(null_space(rows, rcond=1e-9))
