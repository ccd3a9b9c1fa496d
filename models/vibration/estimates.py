"""Quick, batched estimates of natural frequencies, in Hz. They guide the search and give warnings, never a result.

A flat vibrates as Navier's simply supported plate, an outstand as a cantilever on a spring (by Dunkerley's sum), and a
closed section or a curved panel as Donnell's cylinder.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..batch import Array, column
from ..checks.flats import Run, flats, is_free
from ..checks.nominal import NominalState, has_nominal_state
from ..checks.panel_estimates import PanelEstimates
from ..checks.wall_buckling import wall_estimates
from ..geometry.places import locate
from ..geometry.rigidities import Rigidities
from ..loads import GRAVITY, Loads, actions_of
from ..loads.actions import TransverseForce
from ..member import Member
from ..supports import Skin
from .beam import BeamFrequencies
from .loading import preloads, skin_mass, weights
from .result import hertz

# ω² m L⁴ / EI of a cantilever.
_CANTILEVER = 1.8751**4
# Counts of waves round a closed section, and of half-waves across a panel.
_ROUND, _ACROSS = np.arange(2, 12)[:, None, None], np.arange(1, 9)[:, None, None]
# A beam's lowest wave number, over π/L, by what holds its two ends. With neither held, it stands for a twist.
_WAVE_NUMBERS = {"cc": 1.506, "cs": 1.25, "ss": 1.0, "cf": 0.597, "fs": 0.4, "ff": 0.2}
# A weight at one point bends this length of wall, in sizes of the section.
_SPREAD = 1.5
# The estimate of a wall's buckling load is cautious, so held loads that reach it still leave this share of ω².
_LEFT_BY_HELD_LOADS = 0.05


@dataclass(frozen=True, eq=False)
class SectionEstimates:
    """The modes in which the section changes its shape. Results are (n,); other arrays broadcast to (n, stations)."""

    member: Member
    loads: Loads

    @cached_property
    def lowest(self) -> Array:
        """Inf for a panel that is one plate."""
        found = self._ovalling, *self._walls.values(), *self._stiffeners, *self._under_weights
        return np.asarray(np.min(np.broadcast_arrays(*found), axis=0))

    @cached_property
    def _walls(self) -> dict[str, Array]:
        """Each wall's own vibration; nothing for a panel that is one plate."""
        found: dict[str, Array] = {}
        for name, squared in () if self.member.is_bare_plate else self._runs():
            found[name] = np.minimum(found.get(name, np.inf), squared.min(axis=1))
        return {name: hertz(squared * self._left(name)) for name, squared in found.items()}

    @cached_property
    def _ovalling(self) -> Array:
        """Of a closed section as a whole; inf for any other."""
        if not self.member.section.is_tube:
            return np.full(1, np.inf)
        section = self._section
        perimeter = section.widths.sum(axis=1)
        stretching, mass, flexibility = (
            (own * section.widths).sum(axis=1) / perimeter
            for own in (section.stretching, self._masses, 1 / self._across)
        )
        mass = mass + sum(own for _, own in self._weights) / perimeter
        radius, n = perimeter / (2 * np.pi), _ROUND
        resistance = (n**2 - 1) ** 2 / (flexibility * radius**4) + stretching * (
            self._wave * radius / n
        ) ** 4 / radius**2
        return hertz((resistance / (mass * (1 + 1 / n**2))).min(axis=(0, 2)))

    @cached_property
    def _stiffeners(self) -> list[Array]:
        """Each as a simply supported rectangle round the section."""
        found = []
        for stiffener in self.member.stiffeners:
            wall, sides = stiffener.wall.stiffness, self.member.extents(column(stiffener.at))[:, 0]
            bending = np.minimum(wall.bending[:, 0, 0], wall.bending[:, 1, 1])
            found.append(hertz(bending / wall.areal_mass * ((np.pi / sides) ** 2).sum(axis=1) ** 2))
        return found

    @cached_property
    def _under_weights(self) -> list[Array]:
        """A weight away from the section's folds bounces on the walls, as one in the middle of a web does."""
        layout, found = self.member.section, []
        folds = layout.points[:, layout.junctions] if layout.junctions else layout.points
        for force, mass in self._weights:
            place = locate(self.member, np.zeros((1, 1)), force.height, force.offset)
            arm = np.linalg.norm(folds - place, axis=2).min(axis=1, keepdims=True)
            flexibility = arm**2 * np.maximum(self._section.size / 12, arm / 3) / self._across.min(axis=1)
            found.append(hertz(1 / np.maximum((mass * flexibility).max(axis=1), 1e-300)))
        return found

    @cached_property
    def _weights(self) -> list[tuple[TransverseForce, Array]]:
        """Each with its mass per length of wall that carries it, kg/m."""
        actions, reach = actions_of(weights(self.loads)), _SPREAD * self._section.size
        lines = [(line, column(np.abs(line.profile.sizes).max(axis=1))) for line in actions.lines]
        points = [(point, np.abs(column(point.value)) / reach) for point in actions.points]
        return [(force, size / GRAVITY) for force, size in (*lines, *points)]

    def whole_panel(self, skin: Skin) -> Array:
        """With its stringers smeared over its skin."""
        section, width, edges = self._section, column(skin.width), skin.edges
        a = _wave_number(edges.x0, edges.x1) / column(self.member.length)
        b = (_wave_number(edges.y0, edges.y1) + (_ACROSS - 1) * np.pi) / width
        y, z = np.moveaxis(self.member.section.points, 2, 0)
        if skin.radius is not None:
            z = column(skin.radius) - np.hypot(y - width / 2, z - column(skin.radius))
        low, high = (z[:, points, None] for points in self.member.section.ends)
        stiffness = section.stretching * section.widths
        moments = (1, (low + high) / 2, (low**2 + low * high + high**2) / 3)
        total, first, second = ((stiffness * moment).sum(axis=1) for moment in moments)
        strip = self.member.skin_strips[0]
        resistance = self._resistance(strip, a, b) + (second - first**2 / total) / width * a**4
        if skin.radius is not None:
            resistance = resistance + section.stretching[:, strip] * (a**2 / (a**2 + b**2) / column(skin.radius)) ** 2
        mass = (self._masses * section.widths).sum(axis=1) / width
        return hertz((resistance / mass).min(axis=(0, 2)) * self._left(""))

    def _runs(self) -> list[tuple[str, Array]]:
        """ω² of each plate, and of each lipped flange, with the wall that it goes by."""
        layout, found = self.member.section, flats(self.member)
        skin = self.member.skin and self.member.skin.wall
        outstands = [run for run in found.plates if is_free(layout, run.points[0]) and self._wall(run) != skin]
        inner = [run for run in found.plates if run not in outstands]
        squares = [(self._wall(run), self._plate(run)) for run in inner]
        for run in outstands:
            roots = [other for other in inner if run.points[-1] in (other.points[0], other.points[-1])]
            sharing = sum(other.points[-1] == run.points[-1] for other in outstands)
            squares.append((self._wall(run), self._outstand(run, roots, sharing)))
        tails = [tail for tail in found.tails if self._wall(tail.last) != skin]
        return squares + [(self._wall(tail.last), self._outstand(tail.run, [tail.spring], 1)) for tail in tails]

    def _plate(self, run: Run) -> Array:
        strip = self._leading(run)
        return np.asarray(self._resistance(strip, self._wave, np.pi / self._width(run)) / self._masses[:, strip])

    def _leading(self, run: Run) -> int:
        """The strip that stands for a run; on a panel's skin, one with no foot on it."""
        skin = self.member.skin_strips
        return skin[0] if run.strips[0] in skin else run.strips[0]

    def _outstand(self, run: Run, roots: list[Run], sharing: int) -> Array:
        """With nothing to hold its root, it turns with the whole section, which is a mode of the beam."""
        strip, width = run.strips[-1], self._width(run)
        mass, flexibility = self._masses[:, strip], width**4 / (_CANTILEVER * self._across[:, strip])
        if roots:
            spring = sum(2 * self._across[:, root.strips[0]] / self._width(root) for root in roots) / sharing
            flexibility = flexibility + width**3 / (3 * spring)
        twisting = 12 * self._section.by_strip(lambda wall: wall.bending[:, 2, 2])[:, strip] * (self._wave / width) ** 2
        return np.asarray((1 / flexibility + twisting + self._along[:, strip] * self._wave**4) / mass)

    def _resistance(self, strip: int, a: Array, b: Array) -> Array:
        """An orthotropic plate's stiffness against these wave numbers along and across it, N/m³."""
        twisting = self._section.by_strip(lambda wall: wall.bending[:, 0, 1] + 2 * wall.bending[:, 2, 2])[:, strip]
        return np.asarray(self._along[:, strip] * a**4 + 2 * twisting * (a * b) ** 2 + self._across[:, strip] * b**4)

    def _wall(self, run: Run) -> str:
        return self.member.section.strips[self._leading(run)].wall

    def _width(self, run: Run) -> Array:
        return np.asarray(self._section.widths[:, list(run.strips)].sum(axis=1))

    def _left(self, part: str) -> Array:
        """The share of ω² that the held loads leave, which falls in proportion to them."""
        return np.asarray(np.maximum(1 - 1 / np.maximum(self._buckling.get(part, np.inf), 1), _LEFT_BY_HELD_LOADS))

    @cached_property
    def _buckling(self) -> dict[str, Array]:
        """By wall, and under "" for a whole panel, the factor on the held loads at which it buckles."""
        member, held = self.member, tuple(replace(load, held=False) for load in preloads(self.loads))
        if held and member.skin:
            panel = PanelEstimates(member, member.skin, held)
            return panel.walls | {"": panel.overall}
        return wall_estimates(NominalState(member, held)) if held and has_nominal_state(member, held) else {}

    @cached_property
    def _section(self) -> Rigidities:
        middles = (self.member.breaks[:, 1:] + self.member.breaks[:, :-1]) / 2
        return Rigidities(self.member, middles, middles)

    @cached_property
    def _masses(self) -> Array:
        is_skin = np.isin(np.arange(len(self.member.section.strips)), self.member.skin_strips)
        added = skin_mass(self.loads)[:, None, None] * is_skin[:, None]
        return np.asarray(self._section.by_strip(lambda wall: wall.areal_mass) + added)

    @cached_property
    def _along(self) -> Array:
        return self._section.by_strip(lambda wall: wall.bending[:, 0, 0])

    @cached_property
    def _across(self) -> Array:
        return self._section.by_strip(lambda wall: wall.bending[:, 1, 1])

    @cached_property
    def _wave(self) -> Array:
        """The wave number along the longest bay between two things that keep the section's shape, 1/m."""
        bays, supports = np.diff(self.member.holds), self.member.supports
        bays[:, 0] *= 1 if supports.start.deflection else 2
        bays[:, -1] *= 1 if supports.end.deflection else 2
        return np.asarray(np.pi / (bays.max(axis=1, keepdims=True) * column(self.member.length)))


def with_shear_deformation(member: Member, found: BeamFrequencies) -> dict[str, Array]:
    """The frequencies by field if the walls yielded in shear, as in Timoshenko's beam.

    Between pins, ω² falls by 1 + k² EI / GA, and the wave number k follows from ω² = k⁴ EI / m. A clamp or a
    neighbouring span about doubles that loss.
    """
    middles = (member.breaks[:, 1:] + member.breaks[:, :-1]) / 2
    section, ends = Rigidities(member, middles, middles), (member.supports.start, member.supports.end)
    is_continuous = member.interior_supports or member.braces or any(end.rotation for end in ends)
    shearing, lowered = section.widths**2 / section.shear_flexibility, dict(found.by_field)
    for axis, name in enumerate("vw"):
        facing = (member.section.spans[..., axis] / member.section.widths)[..., None] ** 2
        rigidity, frequency = (shearing * facing).sum(axis=1), found.by_field[name]
        with np.errstate(divide="ignore"):
            per_mass = np.where(rigidity > 0, np.sqrt(section.bending[axis]) / rigidity, 0).mean(axis=1)
        loss = (2 if is_continuous else 1) * 2 * np.pi * frequency * np.sqrt(found.masses) * per_mass
        for other, own in found.by_field.items():
            is_coupled = own == frequency
            lowered[other] = np.where(is_coupled, np.minimum(lowered[other], own / np.sqrt(1 + loss)), lowered[other])
    return lowered


def _wave_number(*edges: str) -> float:
    return np.pi * _WAVE_NUMBERS["".join(sorted(edge[0] for edge in edges))]
