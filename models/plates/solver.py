"""Buckling by the `plates` theory, one design at a time."""

from collections import deque
from functools import cached_property
from typing import Any
from weakref import ref

import numpy as np

from ..batch import Array, batch_size, one
from ..design import Settings
from ..loads import Loads
from ..member import Member
from ..moving import moves, placed
from ..panel_edges import twist_warnings
from ..solution import HELD_LOADS_BUCKLE, SHEAR_MATTERS, SHEAR_NOTICEABLE, Solution
from ..supports import Edges
from .buckling import Buckled, buckle
from .naming import ModeName
from .scan import WorstPlaces, failure_places, worst_places
from .shell import Shell
from .statics import static_results

UNRESOLVED = "The buckle is finer than the model resolves, so the load may be overstated. Raise solver.refinement."
STIFFENER_BUCKLES = ModeName("local", "a stiffener buckles by itself", "local", "stiffener")
# A buckle loses up to about two thirds of the greatest loss, and a first-order correction may miss half of that.
_UNCORRECTED = 1 / 3
_MOST_HELD = 32
_holding_models: deque["ref[PlateSolver]"] = deque()


class PlateSolver:
    """A batch under one load case. It keeps the models of the design that it solved last, for what else is asked."""

    def __init__(self, member: Member, loads: Loads, settings: Settings, frame_elements: bool = False) -> None:
        self._given, self._frame_elements = (member, loads, settings), frame_elements
        self.size, self._last = batch_size(self._given), dict[int, PlateDesign]()

    def solve(self) -> Solution:
        count = self._given[2].modes
        factors: dict[str, Array] = {}
        flagged = {text: np.zeros(self.size, dtype=bool) for text in (UNRESOLVED, SHEAR_MATTERS)}
        details, positions = [], []
        for row in range(self.size):
            design = self.design(row)
            position = min(design.places.buckling, key=lambda place: named_factors(design.buckled(place))[0][0])
            buckled = design.buckled(position)
            found = named_factors(buckled)
            for kind in dict.fromkeys(name.kind for _, name in found):
                kept = [factor for factor, name in found if name.kind == kind][:count]
                factors.setdefault(kind, np.full((self.size, count), np.inf))[row, : len(kept)] = kept
            flagged[UNRESOLVED][row] = not buckled.resolved
            flagged[SHEAR_MATTERS][row] = _shear_uncertainty(buckled) > SHEAR_NOTICEABLE
            details.append(_details(found) | static_results(buckled.model))
            positions.append(position)
        flagged[HELD_LOADS_BUCKLE] = Solution(factors).load_factor == 0
        member = self._given[0]
        if member.skin and member.skin.edges != Edges("clamped", "clamped", "clamped", "clamped"):
            flagged |= twist_warnings(member.walls[member.skin.wall], member.length, member.skin.width)
        return Solution(factors, flagged, details, np.array(positions) if moves(self._given[1]) else None)

    def design(self, row: int) -> "PlateDesign":
        if row not in self._last:
            self._last = {row: PlateDesign(*one(self._given, row), self._frame_elements)}
            _holding_models.append(ref(self))
        # A study may have hundreds of load cases, whose models would fill the memory.
        while len(_holding_models) > _MOST_HELD:
            if (oldest := _holding_models.popleft()()) and oldest is not self and ref(oldest) not in _holding_models:
                oldest._last = {}
        return self._last[row]


class PlateDesign:
    """One design under one load case, with its models at each position of a moving load."""

    def __init__(self, member: Member, loads: Loads, settings: Settings, frame_elements: bool) -> None:
        self.member, self.loads, self.settings, self._frame_elements = member, loads, settings, frame_elements
        self._solved: dict[float, Buckled] = {}

    @cached_property
    def places(self) -> WorstPlaces:
        """With no moving load, one position stands for all."""
        return worst_places(self.member, self.loads, self.settings) if moves(self.loads) else WorstPlaces()

    def buckled(self, position: float) -> Buckled:
        if position not in self._solved:
            loads = placed(self.loads, self.member.length, position)
            self._solved[position] = buckle(self.member, loads, self.settings, self._frame_elements)
        return self._solved[position]

    def where_it_may_fail(self) -> list[Buckled]:
        """With a moving load at its worst for buckling, and for the material."""
        return list(map(self.buckled, self._failure_places))

    @cached_property
    def _failure_places(self) -> list[float]:
        return failure_places(self.member, self.loads, self.settings, self.places)


def named_factors(buckled: Buckled) -> list[tuple[float, ModeName]]:
    """Ascending; never empty."""
    if buckled.modes is None:
        return [(0.0, ModeName("held-loads", ""))]
    found = list(zip(buckled.modes.factors.tolist(), buckled.names, strict=True))
    if buckled.model.rib_factor < (found[-1][0] if found else np.inf):
        found.append((buckled.model.rib_factor, STIFFENER_BUCKLES))
    return sorted(found) or [(np.inf, ModeName("none", ""))]


def _details(found: list[tuple[float, ModeName]]) -> dict[str, Any]:
    """`by_wall` has the lowest factor met of each wall's own buckling, and under "" that of any other mode."""
    walls = [name.wall if name.family == "local" else "" for _, name in found]
    by_wall = {wall: factor for wall, (factor, _) in zip(walls[::-1], found[::-1], strict=True) if factor < np.inf}
    return {"mode_detail": found[0][1].detail, "wall": walls[0], "by_wall": by_wall}


def _shear_uncertainty(buckled: Buckled) -> float:
    """The share of the lowest load that transverse shear may still take."""
    model, factors = buckled.model, buckled.modes.factors.tolist() if buckled.modes else []
    if not factors:
        return 0.0
    walls = model.greatest_shear_loss(factors[0]) * (_UNCORRECTED if model.shear_deformable else 1)
    local = [
        walls + _edge_loss(model.shell, name.wall) - (factor / factors[0] - 1)
        for name, factor in zip(buckled.names, factors, strict=True)
        if name.family == "local"
    ]
    return max([walls, *local])


def _edge_loss(shell: Shell, name: str) -> float:
    """The share of a wall's widest outstand that lies in its free edge's boundary layer, √(D66 / shear stiffness)."""
    widths = shell.widths(shell.at).max(axis=0)
    own = [index for index, strip in enumerate(shell.section.strips) if strip.wall == name]
    widest = max(own, key=lambda index: widths[index])
    if shell.free_edges[widest] is None:
        return 0.0
    layers = (np.sqrt(part.stiffness.abd[0, 5, 5] * part.shear_flexibility[0, 0]) for part in shell.walls[widest].parts)
    return float(max(layers) / widths[widest])
