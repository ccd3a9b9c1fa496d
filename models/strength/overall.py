"""The member as a whole: what its loads do to motions that leave the section's shape alone.

The geometric stiffness is applied to the rigid part of the section's motion only. Its modes are then the global ones,
however many local ones lie below them, and its amplification is that of second-order theory.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, eigh

from ..batch import Array, scalar
from ..sparse import Matrix
from .grid import Grid
from .rigid import SectionMotions
from .subspace import Operator, Subspace

# Rounds of the Krylov subspace. The modes of a member of many spans lie close together, and need more.
_AMPLIFYING_ROUNDS, _MODE_ROUNDS, _ROUNDS_A_SPAN, _MOST_SPANS = 4, 4, 2, 6
# A global mode's half-wave is longer than this many times the section's size, or than this share of a span.
_LONG_WAVE, _OF_A_SPAN = 4, 0.4
# A mode whose half-wave is under this share of another's is an overtone of it.
_OVERTONE = 0.7
# A mode that the loads stress less than this, against the whole member, is not set off by them: supports that hold
# the walls' Poisson strain bend a straight column by about a third as much.
_SET_OFF = 3e-3


@dataclass(frozen=True, eq=False)
class Mode:
    """A load factor, and a shape (splines, size)."""

    factor: float
    shape: Array


@dataclass(frozen=True, eq=False)
class Amplification:
    """What second-order theory adds to a linear displacement, by modes: `shapes` is (modes, splines, size).

    `inverse` (modes,) is one over each one's factor, and `drive` (3, modes) the load on it by powers of the factor.
    """

    inverse: Array
    drive: Array
    shapes: Array

    @property
    def pole(self) -> float:
        """The factor at which it grows without bound."""
        return 1 / max(float(self.inverse.max(initial=0)), 1e-300)

    def at(self, factor: float) -> Array:
        amplitudes = factor ** np.arange(3) @ self.drive / (1 - factor * self.inverse)
        return np.asarray(np.tensordot(amplitudes, self.shapes, 1))


class Overall:
    def __init__(self, grid: Grid, with_walls: bool = False) -> None:
        """`with_walls` counts every motion, as it must where a pressure bends the walls themselves."""
        self._with_walls = with_walls
        self.grid, self.model, self.motions = grid, grid.model, SectionMotions.of(grid)
        self._scaled = self._on_rigid_part(self.model.scaled_geometric)
        held = self.model.held_geometric
        self._held: Operator = np.zeros_like if held is None else self._on_rigid_part(held)

    def modes(self, typical: float) -> list[Mode]:
        """The lowest, and then others that are not its overtones.

        `typical` is a factor that weighs the scaled loads against the held ones.
        """
        xi, member = self.model.splines.centres, self.model.shell.member
        spans = 1 + len(member.braces) + len(member.interior_supports)
        # Smooth, and neither even nor odd about any brace.
        along = np.gradient(xi) * np.exp(xi) * (1 + np.cos(spans * np.pi * xi + 1) + np.sin(spans * np.pi * xi))
        loads = [self.motions.as_load(np.outer(along, mix)) for mix in self.motions.lowest]
        space = self._space(loads, 1.0, typical, _MODE_ROUNDS + _ROUNDS_A_SPAN * (min(spans, _MOST_SPANS) - 1))
        inverse, mixes = self._pencil(space, 1.0, typical) or (np.zeros(0), np.zeros(0))
        found = [Mode(1 / inverse[i], space.combined(mixes[:, i])) for i in np.flatnonzero(inverse > 0)[::-1]]
        if member.is_panel or not found:
            return found[:1]
        # The stem of a tee twists the section as it buckles, but in waves too short to be the member's own.
        shortest = min(_LONG_WAVE * scalar(member.section.size) / self.model.shell.length, _OF_A_SPAN / spans)
        waves = np.array([self._half_wave(mode) for mode in found])
        lowest = int(np.argmax(waves > shortest))
        return [
            mode for mode, wave in zip(found[lowest:], waves[lowest:], strict=True) if wave > _OVERTONE * waves[lowest]
        ]

    def amplification(self, held: float, reach: float) -> Amplification | None:
        """For factors up to `reach`, with `held` times the held loads; None if those alone buckle the member.

        The perfect member passes a mode that the loads do not set off, as a straight column passes Euler's load.
        """
        fixed, growing = held * self.grid.displacement(self.model.held), self.model.scaled.displacement
        drive = np.array(
            [held * self._held(fixed), held * self._held(growing) + self._scaled(fixed), self._scaled(growing)]
        )
        space = self._space(list(drive), held, reach, _AMPLIFYING_ROUNDS)
        found = self._pencil(space, held, reach)
        if found is None:
            return None
        inverse, mixes = found
        by_mode, passed = space.work(drive).T @ mixes, inverse * reach > 1
        energies = self.model.stiffness.projected(np.array([fixed.ravel(), growing.ravel()]))
        powers = (1 / np.where(passed, inverse, 1)) ** np.arange(3)[:, None]
        whole = np.einsum("im,ij,jm->m", powers[:2], energies, powers[:2])
        kept = ~passed | (np.sum(powers * by_mode, axis=0) ** 2 > _SET_OFF**2 * whole)
        return Amplification(inverse[kept], by_mode[:, kept], space.combined(mixes[:, kept]))

    def _half_wave(self, mode: Mode) -> float:
        """As a share of the length."""
        splines = self.model.splines
        values, slopes = (
            np.sum(splines.derivatives(self.motions.amplitudes(mode.shape))[:2] ** 2, axis=2) @ splines.weights
        )
        return float(np.pi * np.sqrt(values / slopes))

    def _on_rigid_part(self, geometric: Matrix) -> Operator:
        if self._with_walls:
            return geometric.__matmul__
        return lambda displacement: self.motions.resultant_of(geometric @ self.motions.part_of(displacement))

    def _space(self, loads: list[Array], held: float, typical: float, rounds: int) -> Subspace:
        def operator(displacement: Array) -> Array:
            return np.asarray(held * self._held(displacement) + typical * self._scaled(displacement))

        return Subspace.krylov(self.model.factor, operator, loads, rounds)

    def _pencil(self, space: Subspace, held: float, typical: float) -> tuple[Array, Array] | None:
        """One over the factors, ascending, and each mode's mix of the subspace."""
        both = space.work(space.images)
        if not len(both):
            return np.zeros(0), both
        fixed = held * space.work(np.array([self._held(vector) for vector in space.vectors]))
        try:
            inverse, mixes = eigh((both - fixed) / typical, np.eye(len(both)) - fixed)
        except LinAlgError:
            return None
        return inverse, mixes
