"""A section's modes from the beam-frame eigenproblem of Nguyen, Nguyen, Le and Le (2021), Eq. 9 to 15.

Together they span exactly the displacements that the solver uses with one interior node an edge. The solver keeps
them all, so it works in the frame's own unknowns, which also hold where the section varies along the member.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import eigh, null_space

from ..batch import Array, scalar
from ..members import Beam, Tube
from .across import SectionBasis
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


def section_modes(member: Beam | Tube, at: float = 0.0) -> SectionModes:
    """Of one design, at x/L = `at`."""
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
        xi = np.array([at])
        self.shown_points = np.array([shell.points(strip, xi, _SHOWN)[0] for strip in shell.strips])
        self.axis = shell.axis[shell.segment(xi)][0] / np.linalg.norm(shell.axis[shell.segment(xi)])
        lines = shell.section(xi)[0] - shell.section(xi)[0].mean(axis=0)
        lines -= np.outer(lines @ self.axis, self.axis)
        lines /= (size := np.abs(lines).max())
        self.prism = replace(shell, at=np.array([0.0, 1.0]), lines=np.array([lines, lines + self.axis]))
        self.basis = SectionBasis.of(self.prism, None)
        s, weights = self.basis.strips[0].quadrature
        self.moves, self.slopes, curvatures = (self._sampled(s, order) for order in range(3))
        points = np.concatenate([self.prism.points(strip, np.zeros(1), s)[0] for strip in shell.strips])
        self.planes = np.c_[np.ones(len(points)), points @ _satisfying(self.axis[None])]

        def form(rows: Array, entry: int, power: int) -> Array:
            """∫ rows² times one diagonal entry of the walls' stiffness."""
            walls = [
                scalar(strip.wall.along(lambda wall: wall.abd[:, entry, entry], xi[None])) * self._width(i) * weights
                for i, strip in enumerate(shell.strips)
            ]
            return np.asarray(rows.T * np.concatenate(walls) @ rows / size**power)

        self.bending, self.stretching = form(curvatures[:, 2], 4, 2), form(self.slopes[:, 1], 1, 0)
        self.shearing = form(self.slopes[:, 0], 2, 0)
        self.norm = np.sum([form(self.moves[:, direction], 0, 0) for direction in range(3)], axis=0)

    def kinks(self) -> Array:
        """Rows that are zero where the walls of each junction turn together."""
        turns = self._sampled(np.array([0.0, 1.0]), 1)[:, 2]
        ends = np.array([line for strip in self.prism.strips for line in (strip.a, strip.b)])
        return np.concatenate([np.diff(turns[ends == line], axis=0) for line in self.prism.junctions])

    def ordered(self, space: Array, stiffness: Array) -> Array:
        return np.asarray(space @ eigh(space.T @ stiffness @ space, space.T @ self.norm @ space)[1])

    def apart(self, space: Array, taken: Array) -> Array:
        """What is left of `space` orthogonal to `taken`."""
        return np.asarray(space @ _satisfying(taken.T @ self.norm @ space))

    def shown(self, modes: Array) -> Array:
        moves = np.einsum("wsxu,um->mwsx", [self.basis.displacement(s, _SHOWN) for s in self.prism.strips], modes)
        return np.asarray(moves / np.linalg.norm(moves, axis=3, keepdims=True).max(axis=(1, 2), keepdims=True))

    def _width(self, strip: int) -> float:
        return float(self.prism.width(self.prism.strips[strip], np.zeros(1))[0])

    def _sampled(self, s: Array, order: int) -> Array:
        """(points, along or across or normal, unknowns), differentiated by arc length."""
        return np.concatenate(
            [
                own.frame @ self.basis.displacement(own.strip, s, order) / self._width(i) ** order
                for i, own in enumerate(self.basis.strips)
            ]
        )


def _satisfying(rows: Array) -> Array:
    return np.asarray(null_space(rows, rcond=1e-9))
