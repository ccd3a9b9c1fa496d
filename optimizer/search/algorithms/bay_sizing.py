"""Sizing by bracketing: the fewest plies with which each bay carries its loads, for given stacking sequence tables."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...models.batch import Array, take
from ...models.bays import panel_batches
from ...models.response_table import COST, MASS, RESPONSES
from ...models.responses import Responses
from ...studyfile.study import Study
from ..design_space.fingerprints import hashed
from ..operators.blending import FreeBlend
from ..records import PerDesign

_CHECKED_AT_ONCE = 2**20  # plies; bounds the memory that the rules take
_BUCKLING_POWER = 3  # a plate's buckling load goes with the cube of its thickness
_WEAKEST = 1e-6  # a reserve of zero would leave no guess at the count
_NOT_CARRIED = 2  # a bay that no count carries is charged this many times what it would need


@dataclass(frozen=True, eq=False)
class Sized(PerDesign):
    """Designs as `genes` (n, variables). The rest are (n, blends), in the goal's unit.

    `goal` is infinite where no count keeps the rules. `spare` is the part of the bays' last plies that their loads
    do not need.
    """

    genes: Array
    goal: Array
    spare: Array


def can_be_sized(study: Study) -> bool:
    """Whether it asks for the lightest or cheapest bays for their loads, and only one lay-up of theirs is free."""
    if not study.table.bay or len(study.goals) > 1 or study.goals[0].maximize:
        return False
    goal, stacks, plans = study.goals[0].response, study.stacks, study.parts
    loads = [limit for limit in study.limits if limit.response != goal or limit.is_min]
    return (
        all(name in RESPONSES for name in study.responses)
        and _is_sum(goal)
        and bool(loads)
        and all(limit.is_min and not _is_sum(limit.response) for limit in loads)
        and all(RESPONSES[limit.response].unit != "load per mass" for limit in loads)
        and all(plan.keys == plans[0].keys for plan in plans)
        and len(stacks) == len(plans)
        and len(stacks[0].counts) == 1
        and "thickness" not in plans[0].keys
        and len(study.space) == len({variable for stack in stacks for variable in (*stack.plies, *stack.counts)})
    )


def _is_sum(response: str) -> bool:
    return RESPONSES[response].pieces in ((MASS,), (COST,))


class BayCounts:
    """Works on rungs, which are counts less the least one. Bays are in the order of the `blends`' regions."""

    def __init__(self, study: Study, blends: list[FreeBlend]) -> None:
        self.study, self.blends = study, blends
        self._columns = np.concatenate([free.columns[free.plies :] for free in blends])
        sizes = [len(free.blend.regions) for free in blends]
        self._blend_of, self._starts = np.repeat(np.arange(len(blends)), sizes), np.cumsum([0, *sizes[:-1]])
        self._least, self._rungs = int(blends[0].least[0]), np.arange(blends[0].sizes[-1])
        rows = study.one(np.array([variable.bounds[1] for variable in study.space.variables]))
        thickest = study.design(rows)
        names = list(thickest.member.walls)
        ((_, panels),) = panel_batches(thickest)
        self._panels: Any = take(panels, np.array([names.index(r.name) for free in blends for r in free.blend.regions]))
        (layup,) = study.parts[0].layups.values()
        panel: Any = self._panels.member
        (self._thicknesses,) = layup.stock(rows, panel.wall.materials)

    def __call__(self, genes: Array) -> Sized:
        """With new counts; the old ones are the first guess. Each bay is bracketed by solves of its own."""
        allowed = np.stack([self._allowed(free, genes) for free in self.blends], axis=1)[:, self._blend_of]
        guess = genes[:, self._columns].astype(float)
        failing, passing = _Side.at(-1, guess.shape), _Side.at(len(self._rungs), guess.shape)
        spare, unblended = None, np.arange(len(genes))
        while True:
            left = allowed & (self._rungs > failing.rung[..., None]) & (self._rungs < passing.rung[..., None])
            rows, bays = np.nonzero(left.any(axis=2))
            if len(rows):
                distance = np.abs(self._rungs - guess[rows, bays, None])
                rungs = np.where(left[rows, bays], distance, np.inf).argmin(axis=1)
                reserve, goal = self._solved(genes[rows], bays, rungs)
                guess[rows, bays] = (rungs + self._least) * _growth(reserve) - self._least
                for side, own in ((passing, reserve >= 1), (failing, reserve < 1)):
                    side.note(rows[own], bays[own], rungs[own], reserve[own], goal[own])
                continue
            carried = passing.rung < len(self._rungs)
            if spare is None:
                unneeded = 1 - (1 - failing.reserve) / (passing.reserve - failing.reserve)
                spare = np.nan_to_num(unneeded * (passing.goal - failing.goal))
            rungs = np.where(carried, passing.rung, failing.rung)
            rows, bays = self._to_thicken(genes[unblended], rungs[unblended], allowed[unblended])
            if not len(rows):
                break
            rows, unblended = unblended[rows], np.unique(unblended[rows])
            failing.rung[rows, bays] = guess[rows, bays] = rungs[rows, bays]
            passing.rung[rows, bays] = len(self._rungs)
        goal = np.where(carried, passing.goal, _NOT_CARRIED * failing.goal * _growth(failing.reserve))
        genes = genes.copy()
        genes[:, self._columns] = np.maximum(rungs, 0)
        goal, spare = (np.add.reduceat(values, self._starts, axis=1) for values in (goal, spare))
        return Sized(genes, np.where(np.isnan(goal), np.inf, goal), spare)

    def _allowed(self, free: FreeBlend, genes: Array) -> Array:
        """The rungs at which each design's table keeps the rules of a single stack, (n, rungs)."""
        stack, rungs = free.blend.stacks[0], len(self._rungs)
        cases = np.arange(len(genes) * rungs)
        tables = genes[:, free.columns[: free.plies]].astype(int)
        wrong = [
            stack.total_violation(tables[part // rungs], part[:, None] % rungs + self._least)
            for part in np.array_split(cases, 1 + len(cases) * len(stack.materials) // _CHECKED_AT_ONCE)
        ]
        return np.asarray(np.concatenate(wrong).reshape(len(genes), rungs) == 0)

    def _solved(self, genes: Array, bays: Array, rungs: Array) -> tuple[Array, Array]:
        """For each row's bay at its rung: what it carries over what the limits demand, and its part of the goal."""
        angles, present = np.empty((2, len(genes), len(self._thicknesses)))
        for place, free in enumerate(self.blends):
            own = self._blend_of[bays] == place
            tables = genes[own][:, free.columns[: free.plies]].astype(int)
            angles[own], present[own] = free.blend.stacks[0].fill(tables, rungs[own, None] + self._least)
        # A move leaves many stacks as they were, so the children of one design have them in common.
        _, new, which = np.unique(
            hashed(np.c_[bays, rungs, angles * present, present]), return_index=True, return_inverse=True
        )
        panels, goal = take(self._panels, bays[new]), self.study.goals[0].response
        wall = replace(panels.member.wall, angles=angles[new], thicknesses=present[new] * self._thicknesses)
        found = Responses(replace(panels, member=replace(panels.member, wall=wall)))
        reserves = [RESPONSES[limit.response].of(found) / limit.value for limit in self.study.limits if limit.is_min]
        return np.nan_to_num(np.min(reserves, axis=0))[which], RESPONSES[goal].of(found)[which]

    def _to_thicken(self, genes: Array, rungs: Array, allowed: Array) -> tuple[Array, Array]:
        """The designs and bays that need more plies to blend.

        Stacks of one table fail to blend where the thinner has twice what the thicker has once, as its middle ply.
        That is mended in the thicker; if it can grow no more, the thinner grows to meet it.
        """
        thicken = np.zeros(rungs.shape, dtype=bool)
        can_grow = np.any(allowed & (self._rungs > rungs[..., None]), axis=2)
        for free, start in zip(self.blends, self._starts, strict=True):
            blend, regions = free.blend, len(free.blend.regions)
            if not blend.pairs:
                continue
            tables = np.tile(genes[:, free.columns[: free.plies]].astype(int), (regions, 1))
            counts = np.maximum(rungs[:, start : start + regions], 0).T.reshape(-1, 1) + self._least
            codes = blend.codes(blend.whole(blend.stacks[0], tables, counts)).reshape(regions, len(genes), -1)
            pairs, rows = np.nonzero(blend.unblended(codes))
            first, second = np.array(blend.pairs)[pairs].T + start
            thinner, thicker = np.where(rungs[rows, first] < rungs[rows, second], [first, second], [second, first])
            thicken[rows, np.where(can_grow[rows, thicker], thicker, thinner)] = True
        rows, bays = np.nonzero(thicken & can_grow)
        return rows, bays


@dataclass(frozen=True, eq=False)
class _Side:
    """One end of each bay's bracket, (n, bays). `reserve` and `goal` are NaN until a solve has landed there."""

    rung: Array
    reserve: Array
    goal: Array

    @classmethod
    def at(cls, rung: int, shape: tuple[int, ...]) -> "_Side":
        return cls(np.full(shape, rung), np.full(shape, np.nan), np.full(shape, np.nan))

    def note(self, rows: Array, bays: Array, rung: Array, reserve: Array, goal: Array) -> None:
        self.rung[rows, bays], self.reserve[rows, bays], self.goal[rows, bays] = rung, reserve, goal


def _growth(reserve: Array) -> Array:
    """About the factor on a bay's thickness that brings its reserve to 1."""
    return np.asarray(np.maximum(reserve, _WEAKEST) ** (-1 / _BUCKLING_POWER))
