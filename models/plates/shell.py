"""One design as ruled walls between lines that run along the member."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array, scalar
from ..errors import InputError
from ..members import IBeam, Member, Panel, Tube
from ..supports import FIXED, FREE, Brace, Supports
from ..walls import Wall


@dataclass(frozen=True, eq=False)
class Strip:
    """A wall from line `a` (s = 0) to line `b` (s = 1). Its first ply faces away from its normal, x × s.

    A `flipped` strip has its first ply on the normal's side.
    """

    a: int
    b: int
    name: str
    wall: Wall
    flipped: bool = False


@dataclass(frozen=True, eq=False)
class Shell:
    """`lines` is (stations, lines, 3), m, at the stations x/L = `at`; each line is straight between them."""

    at: Array
    lines: Array
    strips: tuple[Strip, ...]
    supports: Supports
    braces: tuple[Brace, ...]

    @classmethod
    def of(cls, member: Member) -> "Shell":
        if isinstance(member, Panel):
            lines = np.array([[[x, y, 0.0] for y in (0, scalar(member.width))] for x in (0, scalar(member.length))])
            return cls(np.array([0.0, 1.0]), lines, (Strip(0, 1, "walls", member.wall),), Supports(), ())
        if isinstance(member, Tube):
            at, lines = np.array(member.at), member.points[0]
        else:
            at = np.unique(np.round(np.r_[member.depths.positions[0], member.widths.positions[0]], 9))
            y, z = _I_LINES if isinstance(member, IBeam) else _BOX_LINES
            width, depth = member.widths(at[None]).T, member.depths(at[None]).T
            lines = np.stack(np.broadcast_arrays(at[:, None] * scalar(member.length), width * y, depth * z), axis=2)
        walls = member.walls
        layout = _I_STRIPS if isinstance(member, IBeam) else _BOX_STRIPS
        strips = tuple(Strip(a, b, name, walls[name], flipped) for a, b, name, flipped in layout)
        shell = cls(at, lines, strips, member.supports, member.braces)
        if member.supports != Supports(FIXED, FREE):
            shell.require_square_ends("member.supports", "supports other than a cantilever")
        return shell

    @cached_property
    def junctions(self) -> list[int]:
        """The lines where walls meet."""
        ends = [line for strip in self.strips for line in (strip.a, strip.b)]
        return [line for line in range(self.lines.shape[1]) if ends.count(line) > 1]

    @cached_property
    def webs(self) -> list[Strip]:
        return [strip for strip in self.strips if strip.name == "web"]

    def free_edge(self, strip: Strip) -> float | None:
        """The coordinate s of an outstand's free edge."""
        return 0.0 if strip.a not in self.junctions else 1.0 if strip.b not in self.junctions else None

    @property
    def closed(self) -> bool:
        return len(self.webs) == 2

    @cached_property
    def axis(self) -> Array:
        """The centre line's rate of change with x/L on each segment, (segments, 3)."""
        rate: Array = np.diff(self.lines.mean(axis=1), axis=0) / np.diff(self.at)[:, None]
        return rate

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(self.axis, axis=1) @ np.diff(self.at))

    def segment(self, xi: Array) -> Array:
        return np.clip(np.searchsorted(self.at, xi, side="right") - 1, 0, len(self.at) - 2)

    def rates(self, xi: Array) -> Array:
        """Each line's rate of change with x/L, (points, lines, 3)."""
        rates: Array = (np.diff(self.lines, axis=0) / np.diff(self.at)[:, None, None])[self.segment(xi)]
        return rates

    def section(self, xi: Array) -> Array:
        """The lines' positions, (points, lines, 3)."""
        segment = self.segment(xi)
        positions: Array = self.lines[segment] + (xi - self.at[segment])[:, None, None] * self.rates(xi)
        return positions

    def points(self, strip: Strip, xi: Array, s: Array) -> Array:
        """(len(xi), len(s), 3)."""
        section = self.section(xi)
        positions: Array = section[:, None, strip.a] * (1 - s[:, None]) + section[:, None, strip.b] * s[:, None]
        return positions

    def width(self, strip: Strip, xi: Array) -> Array:
        section = self.section(xi)
        return np.asarray(np.linalg.norm(section[:, strip.b] - section[:, strip.a], axis=1))

    def upward(self, web: Strip, share: Array) -> Array:
        """The web's own coordinate s at a share of its height."""
        return share if web.a < web.b else 1 - share

    def frame(self, strip: Strip) -> tuple[Array, bool]:
        """Rows along, across and normal to the strip at x = 0, and whether all of it lies in that plane."""
        across = self.lines[0, strip.b] - self.lines[0, strip.a]
        normal = np.cross(self.lines[1, strip.a] - self.lines[0, strip.a], across)
        rows = np.array([np.cross(across, normal), across, normal])
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        off_plane = np.ptp(self.lines[:, [strip.a, strip.b]] @ rows[2])
        return rows, bool(off_plane < 1e-3 * scalar(strip.wall.stiffness.thickness))

    def require_square_ends(self, key: str, what: str) -> None:
        if np.ptp(self.lines[[0, -1], :, 0], axis=1).max() > 1e-9 * self.length:
            raise InputError(key, f"{what} need both end sections square to the x axis")


_I_LINES = np.array([[0, 0, -0.5, 0.5, -0.5, 0.5], [-0.5, 0.5, -0.5, -0.5, 0.5, 0.5]])
_I_STRIPS = (
    (0, 1, "web", False),
    (2, 0, "flange", False),
    (0, 3, "flange", False),
    (4, 1, "flange", True),
    (1, 5, "flange", True),
)
_BOX_LINES = np.array([[-0.5, 0.5, 0.5, -0.5], [-0.5, -0.5, 0.5, 0.5]])
_BOX_STRIPS = ((0, 1, "flange", False), (1, 2, "web", False), (2, 3, "flange", False), (3, 0, "web", False))
