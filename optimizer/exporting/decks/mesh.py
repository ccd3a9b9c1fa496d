"""Eight-node shell elements over a member's walls."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...models.batch import Array, Values, scalar
from ...models.errors import InputError
from ...models.loads import Loads
from ...models.member import Member

# Elements across the widest wall. Eight leave the local load of a thin web up to 12 % high.
ACROSS = 12
# Some 100 MB of text, and more than CalculiX solves in 64 GB.
MAX_ELEMENTS = 250_000

# (along, across) steps of an element's nodes: corners, then mid-sides.
_NODES = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)])
_ASPECT = 1.5
# A narrow wall gets more than its share of elements, since it bends as sharply as a wide one.
_NARROW_SHARE = 0.75
# Elements at a wall's edges, where it is loaded and held, are this much narrower than the mean.
_EDGE_GRADING = 0.3
# An outstand buckles in waves as long as those of a held wall this many times as wide.
_OUTSTAND = 3
# From half their length at a load or a support, elements grow by this much of the distance from it.
_GROWTH = 0.25
# Places nearer than this share of an element have one row between them, so that there are no slivers.
_SLIVER = 0.1
# A round tube buckles in waves as short as those of a flat that is this many √(radius × thickness) wide.
_TUBE_AS_FLAT = 10
_SAMPLES = np.linspace(0, 1, 4001)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes lie on a grid of rows at x/L = `xi`, and columns; each strip has its places `s` and its `columns`.

    The first columns are the section's points. Elements span two steps each way, and have no node at their centre.
    """

    member: Member
    xi: Array
    s: list[Array]
    columns: list[Array]

    @classmethod
    def of(cls, member: Member, loads: Loads, across: int) -> "Mesh":
        """With `across` elements over the widest wall."""
        widths = _strip_widths(member, _SAMPLES)
        spans = wall_spans(member, _SAMPLES)
        share = spans.max(axis=0) / min(spans.max(), scalar(member.length))
        wanted = across * np.maximum(share, share**_NARROW_SHARE) * widths.max(axis=0) / spans.max(axis=0)
        counts = np.ceil(wanted - 1e-9).astype(int)
        # The facets of a curved skin follow its buckles, and may be finer than was asked for.
        sizes = _ASPECT * np.minimum(_wave_width(member, spans) / across, _facet_width(member, widths / counts))
        xi = _rows(sizes / scalar(member.length), _marks(member, loads), int(counts.sum()))
        s, columns, used = [], [], len(member.section.meeting)
        for strip, count, is_whole in zip(member.section.strips, counts, (spans == widths)[0], strict=True):
            even = np.linspace(0, 1, count + 1)
            s.append(_with_midpoints(even - is_whole * _EDGE_GRADING * np.sin(2 * np.pi * even) / (2 * np.pi)))
            columns.append(np.r_[strip.a, used + np.arange(2 * count - 1), strip.b])
            used += 2 * count - 1
        return cls(member, xi, s, columns)

    @cached_property
    def points(self) -> Array:
        """(rows, columns, 3), m. Those of a curved skin or a round tube lie on its arc, not on its facets."""
        lines, skin = self.member.lines(self.xi[None])[0], self.member.skin
        points = np.zeros((len(self.xi), 1 + max(columns.max() for columns in self.columns), 3))
        for s, columns in zip(self.s, self.columns, strict=True):
            points[:, columns] = lines[:, columns[:1]] * (1 - s[:, None]) + lines[:, columns[-1:]] * s[:, None]
        if skin and skin.radius is not None:
            centre = np.array([scalar(skin.width) / 2, scalar(skin.radius)])
            outward = points[:, self.skin, 1:] - centre
            points[:, self.skin, 1:] = centre + centre[1] * outward / np.linalg.norm(outward, axis=2, keepdims=True)
        if (radius := self.member.section.radius) is not None:
            scale = np.linalg.norm(lines[:, :1, 1:], axis=2) / np.linalg.norm(lines[0, 0, 1:])
            points[..., 1:] *= (scalar(radius) * scale / np.linalg.norm(points[..., 1:], axis=2))[..., None]
        return points

    @cached_property
    def numbers(self) -> Array:
        """Each grid point's node, counted from 0; (rows, columns)."""
        return np.arange(self.points[..., 0].size).reshape(self.points.shape[:2])

    @cached_property
    def skin(self) -> Array:
        """The columns of a panel's skin, from one edge to the other."""
        return np.array([0, *(column for strip in self.member.skin_strips for column in self.columns[strip][1:])])

    @cached_property
    def corner_columns(self) -> Array:
        """Those that have a node in every row."""
        return np.unique(np.concatenate([columns[::2] for columns in self.columns]))

    def columns_in(self, row: int) -> Array:
        return self.corner_columns if row % 2 else np.arange(self.points.shape[1])

    def elements(self, strip: int) -> Array:
        """Nodes (along, across, 8), ordered so that the normal is the strip's."""
        grid = self.numbers[:, self.columns[strip]]
        return np.stack([grid[i : len(grid) - 2 + i : 2, j : grid.shape[1] - 2 + j : 2] for i, j in _NODES], axis=2)

    def row(self, xi: Values) -> int:
        """The nearest row between elements."""
        return 2 * int(np.abs(self.xi[::2] - scalar(xi)).argmin())

    def spot(self, strip: int, xi: float, s: float) -> dict[int, float]:
        """The nodes whose displacements give that of one point of a wall, with their weights."""
        (row, u), (place, v) = _within(self.xi, xi), _within(self.s[strip], s)
        p, q = (_NODES - 1).T
        corner = (1 + p * u) * (1 + q * v) * (p * u + q * v - 1) / 4
        side = np.where(p, 1 + p * u, 1 - u * u) * np.where(q, 1 + q * v, 1 - v * v) / 2
        nodes = self.numbers[row + _NODES[:, 0], self.columns[strip][place + _NODES[:, 1]]]
        weights = np.where(p * q, corner, side)
        return {
            node: weight for node, weight in zip(nodes.tolist(), weights.tolist(), strict=True) if abs(weight) > 1e-6
        }

    def stretch(self, start: Values, end: Values, kinks: tuple[Values, ...] = ()) -> tuple[Array, Array]:
        """Places x/L and weights that integrate over a stretch, element by element."""
        low, high, edges = scalar(start), scalar(end), self.xi[::2]
        xi = _with_midpoints(np.unique(np.clip(np.r_[edges, low, high, [scalar(at) for at in kinks]], low, high)))
        return xi, simpson(xi)

    def shares(self, row: int, per_strip: Array | float = 1.0) -> Array:
        """Each column's part of the integral of a quantity round the section, (columns,)."""
        shares, points = np.zeros(self.points.shape[1]), self.points[row]
        for s, columns, value in zip(self.s, self.columns, np.broadcast_to(per_strip, len(self.s)), strict=True):
            shares[columns] += value * simpson(s) * np.linalg.norm(np.diff(points[columns], axis=0), axis=1).sum()
        return shares

    def stiffness(self, row: int) -> Array:
        """Each column's part of the section's axial stiffness, N."""
        member, xi = self.member, self.xi[None, [row]]
        by_wall = {name: wall.along(lambda s: s.axial, xi) for name, wall in member.walls.items()}
        return self.shares(row, np.array([scalar(by_wall[strip.wall]) for strip in member.section.strips]))

    def require_square_ends(self, key: str, what: str) -> None:
        if np.ptp(self.points[[0, -1], :, 0], axis=1).max() > 1e-9 * scalar(self.member.length):
            raise InputError(key, f"{what} need both end sections square to the x axis")


def simpson(places: Array) -> Array:
    """The share of a uniform line load that each node takes."""
    weights, sizes = np.zeros(len(places)), np.diff(places[::2])
    weights[1::2] = 2 * sizes / 3
    weights[:-1:2] += sizes / 6
    weights[2::2] += sizes / 6
    return weights


def outstands(member: Member) -> Array:
    """Which strips have a free edge."""
    return np.asarray(~np.isin(member.section.ends, member.section.junctions).all(axis=0))


def wall_spans(member: Member, xi: Array) -> Array:
    """The strips' widths (stations, strips), but with each facet of a skin as wide as the bay that it is part of."""
    spans, section, skin = _strip_widths(member, xi), member.section, member.skin_strips
    if section.radius is not None:
        (wall,), radii = member.walls.values(), spans * len(section.strips) / (2 * np.pi)
        return np.asarray(_TUBE_AS_FLAT * np.sqrt(radii * scalar(wall.thinnest)))
    bays = np.cumsum([len(section.meeting[section.strips[strip].a]) != 2 for strip in skin])
    for bay in np.unique(bays):
        facets = np.array(skin)[bays == bay]
        spans[:, facets] = spans[:, facets].sum(axis=1, keepdims=True)
    return spans


def _strip_widths(member: Member, xi: Array) -> Array:
    lines, (a, b) = member.lines(xi[None])[0], member.section.ends
    return np.asarray(np.linalg.norm(lines[:, b] - lines[:, a], axis=2))


def _wave_width(member: Member, spans: Array) -> Array:
    """The width that elements must be short against: the widest wall's, or twice that of the first to buckle."""
    section = member.section
    held = spans * np.where(outstands(member), _OUTSTAND, 1)
    slenderest = np.argmax(held.max(axis=0) / [scalar(member.walls[strip.wall].thinnest) for strip in section.strips])
    return np.asarray(np.minimum(spans.max(axis=1), 2 * held[:, slenderest]).clip(max=scalar(member.length)))


def _facet_width(member: Member, element_widths: Array) -> float:
    is_curved = member.skin and member.skin.radius is not None
    return float(element_widths[:, member.skin_strips].max()) if is_curved else np.inf


def _marks(member: Member, loads: Loads) -> Array:
    """Where something starts, ends or is fixed; those that most need a row of their own come first."""

    def places() -> Iterator[Values]:
        yield from (0.0, 1.0, *(stiffener.at for stiffener in member.stiffeners))
        for support in member.interior_supports:
            yield from (support.at + way * support.bearing / member.length / 2 for way in (0, -1, 1))
        yield from member.breaks[0]
        yield from (brace.place for brace in member.braces if brace.place is not None)
        yield from (mark for load in loads for mark in load.actions().spread(member.length).marks)

    return np.clip([scalar(place) for place in places()], 0, 1)


def _rows(sizes: Array, wanted: Array, per_row: int) -> Array:
    """`sizes` are the elements' lengths over the member's, at the samples."""
    marks = wanted[:2].tolist()
    for mark in wanted[2:]:
        if np.abs(mark - np.array(marks)).min() > _SLIVER * np.interp(mark, _SAMPLES, sizes):
            marks.append(mark)
    sizes = np.minimum(sizes, sizes / 2 + _GROWTH * np.abs(_SAMPLES[:, None] - marks).min(axis=1))
    count = np.r_[0, np.cumsum(np.diff(_SAMPLES) * 2 / (sizes[1:] + sizes[:-1]))]
    require_size((count[-1] + len(marks)) * per_row)
    edges = [np.zeros(1)]
    for start, stop in pairwise(sorted(marks)):
        low, high = np.interp([start, stop], _SAMPLES, count)
        inner = np.linspace(low, high, int(np.ceil(high - low)) + 1)[1:-1]
        edges += [np.interp(inner, count, _SAMPLES), np.array([stop])]
    return _with_midpoints(np.concatenate(edges))


def require_size(elements: float) -> None:
    if elements > MAX_ELEMENTS:
        raise InputError(
            "mesh", f"gives about {elements:,.0f} elements, and a deck has at most {MAX_ELEMENTS:,}; make it smaller"
        )


def _with_midpoints(edges: Array) -> Array:
    return np.asarray(np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges))


def _within(places: Array, place: float) -> tuple[int, float]:
    """Where the element round a place starts, and the place in it from -1 to 1."""
    first = 2 * int(np.clip(np.searchsorted(places[::2], place) - 1, 0, len(places) // 2 - 1))
    return first, float((place - places[first + 1]) / (places[first + 1] - places[first]))
