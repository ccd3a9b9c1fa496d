"""One design as ruled walls between lines that run along the member."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, scalar
from ..errors import InputError
from ..geometry.curves import Curve, curves, joined_runs
from ..geometry.section import Section, cross
from ..member import Member
from ..supports import FIXED, FREE, Supports
from ..walls import Wall

# Strips that turn by less than this, in radians, hardly stiffen each other, and may buckle as one plate.
_SHALLOW = 0.16


@dataclass(frozen=True, eq=False)
class Shell:
    """`lines` is (stations, lines, 3), m, at the stations x/L = `at`; each line is straight between them."""

    member: Member
    at: Array
    lines: Array

    @classmethod
    def of(cls, member: Member) -> "Shell":
        at = np.unique(np.round(member.stations[0], 9))
        shell = cls(member, at, member.lines(at[None])[0])
        if member.supports != Supports(FIXED, FREE):
            shell.require_square_ends("member.supports", "supports other than a cantilever")
        return shell

    def prism(self, at: float) -> "Shell":
        """A unit length of the section at x/L = `at`, square to its axis."""
        xi = np.array([at])
        axis = self.axis[self.segment(xi)][0] / np.linalg.norm(self.axis[self.segment(xi)])
        lines = self.positions(xi)[0]
        lines = lines - np.outer((lines - lines.mean(axis=0)) @ axis, axis)
        return Shell(self.member, np.array([0.0, 1.0]), np.array([lines, lines + axis]))

    @property
    def section(self) -> Section:
        return self.member.section

    @cached_property
    def walls(self) -> list[Wall]:
        """Each strip's."""
        return [self.member.walls[strip.wall] for strip in self.section.strips]

    @cached_property
    def is_prismatic(self) -> bool:
        return len(self.at) == 2 and bool(np.ptp(self.lines[1] - self.lines[0], axis=0).max() < 1e-12 * self.length)

    @cached_property
    def free_edges(self) -> list[float | None]:
        """For each strip, the coordinate s of an edge that nothing holds."""
        return self.member.free_edges

    @cached_property
    def curves(self) -> list[Curve]:
        """The walls that buckle as cylinders do. A panel's skin is meshed as one plate, and is not among them."""
        return [] if self.member.is_panel else curves(self.section)

    def radii(self, curve: Curve, xi: Array) -> Array:
        """Of a curve at each of its facets, (xi, facets), m."""
        return np.asarray(self.widths(xi)[:, curve.strips] / np.maximum(curve.turns, 1e-9))

    @cached_property
    def plates(self) -> list[list[int]]:
        """The strips, in runs that are flat, shallow or one curve."""
        ways = self.section.spans[0] / self.section.widths[0, :, None]
        facets = {strip for curve in self.curves for strip in curve.strips}
        pairs = [(curve.strips[0], strip) for curve in self.curves for strip in curve.strips[1:]]
        for meeting in self.section.meeting:
            is_joint = len(meeting) == 2 and facets.isdisjoint(meeting)
            if is_joint and abs(cross(*ways[meeting])) < _SHALLOW < np.dot(*ways[meeting]):
                pairs.append((meeting[0], meeting[1]))
        return joined_runs(len(ways), pairs)

    @cached_property
    def folds(self) -> list[int]:
        """The lines where plates meet, which stay put when a wall buckles alone."""
        plate_of = {strip: index for index, run in enumerate(self.plates) for strip in run}
        return [point for point, strips in enumerate(self.section.meeting) if len({plate_of[i] for i in strips}) > 1]

    @cached_property
    def axis(self) -> Array:
        """The member's own direction on each segment, per unit x/L: (segments, 3)."""
        if self.member.taper:
            return np.outer(np.diff(self.lines[:, 0, 0]) / np.diff(self.at), [1, 0, 0])
        return np.asarray(self._rates.mean(axis=1))

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(self.axis, axis=1) @ np.diff(self.at))

    @cached_property
    def _rates(self) -> Array:
        return np.asarray(np.diff(self.lines, axis=0) / np.diff(self.at)[:, None, None])

    def segment(self, xi: Array) -> Array:
        return np.asarray(np.searchsorted(self.at[1:-1], xi, side="right"))

    def rates(self, xi: Array) -> Array:
        """Each line's rate of change with x/L, (points, lines, 3)."""
        return np.asarray(self._rates[self.segment(xi)])

    def positions(self, xi: Array) -> Array:
        """Of the lines, (points, lines, 3)."""
        segment = self.segment(xi)
        return np.asarray(self.lines[segment] + (xi - self.at[segment])[:, None, None] * self._rates[segment])

    def points(self, xi: Array, strips: Array, s: Array) -> Array:
        """The places s on these strips at each xi, (xi, places, 3)."""
        lines, (a, b) = self.positions(xi), self.section.ends[:, strips]
        return np.asarray(lines[:, a] * (1 - s[:, None]) + lines[:, b] * s[:, None])

    def widths(self, xi: Array) -> Array:
        """(xi, strips)."""
        lines, (a, b) = self.positions(xi), self.section.ends
        spans = lines[:, b] - lines[:, a]
        return np.asarray(np.sqrt(np.einsum("xsi,xsi->xs", spans, spans)))

    @cached_property
    def frames(self) -> Array:
        """Rows along, across and normal to each strip at x = 0, (strips, 3, 3)."""
        a, b = self.section.ends
        across = self.lines[0, b] - self.lines[0, a]
        normal = np.cross(self.lines[1, a] - self.lines[0, a], across)
        rows = np.stack([np.cross(across, normal), across, normal], axis=1)
        return np.asarray(rows / np.linalg.norm(rows, axis=2, keepdims=True))

    @cached_property
    def is_flat(self) -> Array:
        """Whether all of each strip lies in the plane of its frame."""
        heights = np.einsum("kesi,si->kes", self.lines[:, self.section.ends], self.frames[:, 2])
        return np.asarray(np.ptp(heights, axis=(0, 1)) < 1e-3 * self.thicknesses)

    @cached_property
    def thicknesses(self) -> Array:
        """Each strip's least."""
        by_name = {name: scalar(wall.thinnest) for name, wall in self.member.walls.items()}
        return np.array([by_name[strip.wall] for strip in self.section.strips])

    def require_square_ends(self, key: str, what: str) -> None:
        if np.ptp(self.lines[[0, -1], :, 0], axis=1).max() > 1e-9 * self.length:
            raise InputError(key, f"{what} need both end sections square to the x axis")
