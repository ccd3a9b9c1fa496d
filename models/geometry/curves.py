"""Curved walls as flat facets: rounded folds and round tubes, and how to tell a curve in any section.

The facets of a curve are together as long as its arc, so that areas and masses are exact. Each design has the count
that its own sizes call for. In a batch, those with fewer have some facets cut in line, which changes no property.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ..batch import Array, Values, shared, side_by_side
from ..errors import UnbuildableError
from .section import Section, Strip, cross

FACET = 1.6
"""The widest facet, in √(radius × thickness). It buckles by itself at over twice the load of the cylinder."""
# A facet that is this narrow beside the flat at its fold has no buckle of its own, however thin it is.
_BESIDE_FLAT = 1 / 8
# How far a fold's facets may stray from their arc, as a share of the section's size.
_STRAY = 0.005
_MOST_PER_FOLD = 48
# Turns below this, rad, are no folds. Flats narrower than this share of the section's size are gone.
_STRAIGHT, _VANISHED = 1e-3, 1e-6
# A curve has at least this many facets and turns this far in all, rad, by at most this much at a point.
_FEWEST_FACETS, _LEAST_TURN, _GENTLE = 4, 0.5, 0.45
# A strip this many times as wide as its neighbours is a flat between curves.
_FLAT = 2.5


@dataclass(frozen=True, eq=False)
class RoundedSection(Section):
    """A section with an arc at each fold, where just two strips meet.

    Parameters
    ----------
    folded : Section
        The same section with sharp folds.
    radii, thicknesses : mapping
        The mid-line's radius and the least thickness, by wall, in m. A fold of two walls has the larger radius.

    Raises
    ------
    UnbuildableError
        If there is no fold, or the arcs leave nothing of a flat.
    """

    points: Array = field(init=False)
    strips: tuple[Strip, ...] = field(init=False)
    folded: Section
    radii: Mapping[str, Values]
    thicknesses: Mapping[str, Values]

    def __post_init__(self) -> None:
        folds = self.folds
        if not folds:
            raise UnbuildableError("member.corner_radius", "rounds folds, and this section has none; remove it")
        points, strips = list(self.folded.points.swapaxes(0, 1)), list(self.folded.strips)
        flats, setbacks = self.flats, []
        for fold in folds:
            count = self._half_count(fold, flats)
            halves, setback = fold.facets(count)
            setbacks.append(setback)
            points[fold.point] = halves[0][:, -1]
            for index, half in zip(fold.strips, halves, strict=True):
                strip, line = strips[index], [*range(len(points), len(points) + half.shape[1] - 1), fold.point]
                points += list(half.swapaxes(0, 1)[:-1])
                starts = strip.a == fold.point
                start, stop = (line[0], strip.b) if starts else (strip.a, line[0])
                strips[index] = Strip(start, stop, strip.wall, strip.flipped)
                ordered = line[::-1] if starts else line
                strips += [Strip(a, b, strip.wall, strip.flipped) for a, b in pairwise(ordered)]
        for index in np.flatnonzero(
            (self._left(setbacks) <= _VANISHED * self.folded.size[:, None]).any(axis=0)
        ).tolist():
            raise UnbuildableError(
                "member.corner_radius", f"leaves nothing flat of the wall '{strips[index].wall}'; make it smaller"
            )
        object.__setattr__(self, "points", np.stack(np.broadcast_arrays(*points), axis=1))
        object.__setattr__(self, "strips", tuple(strips))

    @property
    def sharp(self) -> Section:
        return self.folded

    @property
    def folds(self) -> list["_Fold"]:
        section, found = self.folded, []
        for point, meeting in enumerate(section.meeting):
            if len(meeting) == 2:
                away = [section.away(strip, point) for strip in meeting]
                turn = np.pi - np.arctan2(np.abs(cross(*away)), (away[0] * away[1]).sum(axis=1))
                radius = side_by_side(*(self.radii[section.strips[i].wall] for i in meeting)).max(axis=1)
                if not shared(turn < _STRAIGHT):
                    found.append(_Fold(point, meeting, section.points[:, point], away, turn, radius))
        return found

    @property
    def flats(self) -> Array:
        """What the true arcs leave of each sharp strip, (n, strips), m; negative where they do not fit."""
        return self._left([fold.radius * np.tan(fold.turn / 2) for fold in self.folds])

    def _left(self, setbacks: list[Array]) -> Array:
        left, strips = self.folded.widths, np.arange(len(self.folded.strips))
        for fold, setback in zip(self.folds, setbacks, strict=True):
            left = left - np.outer(setback, np.isin(strips, fold.strips))
        return left

    def _half_count(self, fold: "_Fold", flats: Array) -> Array:
        """The facets in each half of a fold, (n,)."""
        section, own = self.folded, flats[:, fold.strips]
        thickness = side_by_side(*(self.thicknesses[section.strips[i].wall] for i in fold.strips)).min(axis=1)
        widest = np.minimum(
            np.sqrt(8 * _STRAY * section.size * fold.radius),
            np.maximum(FACET * np.sqrt(fold.radius * thickness), _BESIDE_FLAT * own.max(axis=1)),
        )
        count = np.ceil(fold.radius * fold.turn / widest / 2).clip(1, _MOST_PER_FOLD // 2)
        # Two facets take less room than their arc, and earlier releases stored studies whose arcs did not fit.
        return np.where(flats.min(axis=1) < -_VANISHED * section.size, 1, count).astype(int)


@dataclass(frozen=True, eq=False)
class _Fold:
    """`away` has the directions of its two `strips` from the sharp `corner`; `turn` is in rad."""

    point: int
    strips: list[int]
    corner: Array
    away: list[Array]
    turn: Array
    radius: Array

    def facets(self, count: Array) -> tuple[list[Array], Array]:
        """For `count` facets a half: each half's points from its flat to the middle, and the flats' loss of width."""
        sharp = 2 * np.tan(self.turn / 2)
        # The circle whose chords cut as much off the corner as the arc does.
        radius = self.radius * (sharp - self.turn) / (sharp - 4 * count * np.sin(self.turn / 4 / count))
        along, inward = chord_points(count, self.turn / 2).transpose(2, 0, 1)[..., None] * radius[:, None, None]
        setback, halves = radius * sharp / 2, []
        for own, other in (self.away, self.away[::-1]):
            normal = (other + own * np.cos(self.turn)[:, None]) / np.sin(self.turn)[:, None]
            halves.append(
                self.corner[:, None] + (setback[:, None, None] - along) * own[:, None] + inward * normal[:, None]
            )
        return halves, setback


def chord_points(count: Array, turn: Values) -> Array:
    """The points (sin φ, 1 - cos φ) that cut an arc of unit radius into `count` equal chords, (n, points, 2).

    A design with fewer chords than the most has its spare points on them.
    """
    most, count = int(count.max()), count[:, None]
    places = np.arange(most + 1)
    chord = np.minimum(places * count // most, count - 1)
    first, last = (-(-(chord + end) * most // count) for end in (0, 1))
    share = ((places - first) / (last - first))[..., None]
    angles = [(chord + end) / count * np.reshape(turn, (-1, 1)) for end in (0, 1)]
    start, stop = (np.stack([np.sin(angle), 1 - np.cos(angle)], axis=2) for angle in angles)
    return np.asarray(start + share * (stop - start))


@dataclass(frozen=True, eq=False)
class Curve:
    """The `strips` that are facets of one curved wall, and the angle in rad that each stands for."""

    strips: list[int]
    turns: Array


def curves(section: Section) -> list[Curve]:
    """The curved walls of the first design, whether it was rounded here or given point by point."""
    widths, joints = section.widths[0], dict[tuple[int, int], float]()
    for point, meeting in enumerate(section.meeting):
        if len(meeting) == 2:
            first, second = (section.away(strip, point)[0] for strip in meeting)
            if (turn := float(np.arctan2(abs(cross(first, second)), -first @ second))) <= _GENTLE:
                joints[meeting[0], meeting[1]] = turn
    turns, beside, sides = np.zeros((3, len(widths)))
    for pair, turn in joints.items():
        both = list(pair)
        turns[both], sides[both] = turns[both] + turn, sides[both] + 1
        beside[both] = np.maximum(beside[both], widths[both[::-1]])
    is_facet = widths <= _FLAT * beside
    runs = joined_runs(len(widths), [pair for pair in joints if is_facet[list(pair)].all()])
    found = [Curve(run, turns[run] / sides[run]) for run in runs if len(run) >= _FEWEST_FACETS]
    return [curve for curve in found if curve.turns.sum() >= _LEAST_TURN]


def joined_runs(count: int, pairs: list[tuple[int, int]]) -> list[list[int]]:
    """The numbers below `count`, in the groups that these pairs join."""
    runs = {index: [index] for index in range(count)}
    for pair in pairs:
        first, second = (runs[index] for index in pair)
        runs |= dict.fromkeys(first + second, first if first is second else first + second)
    return [run for index, run in runs.items() if run[0] == index]
