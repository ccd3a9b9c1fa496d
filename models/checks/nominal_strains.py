"""Each wall's strains and curvatures by beam theory, and how near they come to its first failure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..batch import Array
from ..design import Settings
from ..geometry.held_flat import strain_map
from ..walls import Wall
from .failure import failure_factor, failure_factors
from .nominal import PLACES, NominalState, WallForces
from .strain import largest_strain


@dataclass(frozen=True, eq=False)
class _Part:
    """One uniform part of a wall, at the `points` of the grid that it reaches in any design.

    `maps` has, for each part that is mixed in there, its `strain_map` and its share (n, 1, points, 1).
    """

    wall: Wall
    points: Array
    maps: list[tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class WallStrains:
    """Of the wall of this `name`."""

    state: NominalState
    name: str

    def factor(self, held: Array | None, scaled: Array, settings: Settings) -> Array:
        """The factor (n,) on the `scaled` actions at first failure; see `actions`."""
        lowest = np.full(1, np.inf)
        for part in self._parts:
            constant = np.zeros((1, 1, 6)) if held is None else _strains(part, held)
            lowest = np.minimum(lowest, failure_factor(part.wall, constant, _strains(part, scaled), settings))
        return lowest

    def largest(self, actions: Array) -> Array:
        """The largest strain in any ply, (n,)."""
        found = [largest_strain(part.wall, _strains(part, actions)) for part in self._parts]
        return np.asarray(np.max(np.broadcast_arrays(np.zeros(1), *found), axis=0))

    def usage(self, actions: Array, settings: Settings) -> Array:
        """One design's, at each of the grid's points: 1 at first failure."""
        worst = np.zeros(actions.shape[2])
        for part in self._parts:
            strains = settings.safety_factor * _strains(part, actions)[0]
            factors = failure_factors(part.wall, part.wall.extreme_layers(), 0 * strains, strains, settings)
            with np.errstate(divide="ignore"):
                own = 1 / factors.reshape(-1, len(part.points)).min(axis=0)
            worst[part.points] = np.maximum(worst[part.points], own)
        return worst

    def actions(self, forces: WallForces, across: Array) -> Array:
        """εx, Ny, Nxy, κx and κxy in the wall's own axes, (n, places, points, 5). `across` is Ny as in `WallForces`."""
        strips, places, facing = self._places
        parts = (forces.strain, across, forces.flow, forces.curvature, forces.twist)
        found = np.empty((max(map(len, parts)), len(strips), self.state.grid.xi.shape[1], len(parts)))
        for index, part in enumerate(parts):
            found[..., index] = part[:, strips % part.shape[1], places % part.shape[2]]
        found[..., 3:] *= facing[:, None, None]
        return found

    @cached_property
    def _places(self) -> tuple[Array, Array, Array]:
        """Strips, places across them, and -1 where the plies face the other way. An outstand peaks at an edge."""
        section = self.state.member.section
        rows = [
            (index, place, -1 if strip.flipped else 1)
            for index, strip in enumerate(section.strips)
            for place, s in enumerate(PLACES)
            if strip.wall == self.name and (s in (0, 1) or section.free_edge(strip) is None)
        ]
        strips, places, facing = np.array(rows).T
        return strips, places, facing

    @cached_property
    def _parts(self) -> list[_Part]:
        wall, grid = self.state.member.walls[self.name], self.state.grid
        maps = [strain_map(part.stiffness, self.state.section.in_cell[self.name]) for part in wall.parts]
        shares = [share + 0 * grid.xi for share in self.state.section.shares[self.name]]
        found = []
        for part, own in zip(wall.parts, shares, strict=True):
            points = np.flatnonzero(own.any(axis=0))
            mixed = [(share * (own > 0))[:, None, points, None] for share in shares]
            if len(points):
                found.append(_Part(part, points, [pair for pair in zip(maps, mixed, strict=True) if pair[1].any()]))
        return found


def _strains(part: _Part, actions: Array) -> Array:
    """(n, places × points, 6); zero where the part is absent."""
    own = actions if len(part.points) == actions.shape[2] else actions[:, :, part.points]
    terms = []
    for unit, share in part.maps:
        weighted = own if np.all(share == 1) else own * share
        terms.append(weighted.reshape(len(weighted), -1, own.shape[3]) @ unit)
    return sum(terms[1:], terms[0])
