"""Mutation and repair of the stacking sequence tables (Irisarri et al. 2014) that blended zones or bays share."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...models.batch import Array
from ...models.errors import InputError
from ...models.layup.template import normal_angle
from ...studyfile.design_space.blended_group import Blend
from ...studyfile.design_space.stack import Stack
from ...studyfile.design_space.stacking_table import Guide
from ...studyfile.design_space.variables import Rows, Space
from ...studyfile.study import Study
from .stacking import FreePlies, FreeStack

# How often a move changes a ply's option, swaps two options, changes when it is dropped, or where it lies;
# and whether it does so, as rows. Some do two things, since a ply often needs another angle in another place.
_SHARES = (0.35, 0.15, 0.2, 0.2, 0.05, 0.05)
_ACTS = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 1], [1, 0, 1, 1]], dtype=bool)
# How often a move takes the ply's opposite along, without and with `balanced`, which most single changes break.
_PAIRED = {False: 0.15, True: 0.7}
# How often a new option is the next angle up or down; stiffness changes smoothly with the angle.
_TO_NEXT_ANGLE = 0.7


def free_plies(study: Study) -> list[FreePlies]:
    """Every stack of the study, the blended ones together."""
    blended = {stack for blend in study.blends for stack in blend.stacks}
    alone = [FreeStack(stack, study.space) for stack in study.stacks if stack not in blended]
    return [*alone, *(FreeBlend(blend, study.space) for blend in study.blends)]


class FreeBlend(FreePlies):
    """Genes hold the table of each guide, then the counts and choices of each region."""

    def __init__(self, blend: Blend, space: Space) -> None:
        tables = [variable for guide in blend.guides for variable in guide.variables]
        counts = [variable for stack in blend.stacks for variable in stack.counts]
        sources = dict.fromkeys(region.choice for region in blend.regions if region.choice is not None)
        choices = [space.variables[space.column(source)] for source in sources]
        super().__init__(space, tables, [*counts, *choices])
        self.blend, self._own = blend, Space([*tables, *counts, *choices])
        self._tables = [_Table(guide, blend, self._own) for guide in blend.guides]

    def moved(self, genes: Array, rng: np.random.Generator) -> Array:
        """One move each, in one of the tables."""
        moved, which = genes.copy(), rng.integers(max(len(self._tables), 1), size=len(genes))
        for i, table in enumerate(self._tables):
            rows = np.flatnonzero(which == i)
            thickest = table.wanted(self._rows(genes[rows])).max(axis=0)
            moved[rows, table.genes] = table.moved(genes[rows, table.genes], thickest, rng)
        return moved

    def wrong(self, genes: Array) -> Array:
        return np.asarray(sum((plies for _, plies in self.blend.broken(self._rows(genes))), np.zeros(len(genes))))

    @cached_property
    def allowed(self) -> Array | None:
        """None too if a table ties stacks that do not touch, as its designs are then not all that there are."""
        regions = len(self.blend.regions)
        folded = any(stack.folded for stack in self.blend.stacks)
        tied = self._tables and regions > 1 and (folded or len(self.blend.pairs) < regions * (regions - 1) // 2)
        return None if tied else super().allowed

    def require_possible(self) -> None:
        blend = self.blend
        for stack in {stack.pattern: stack for stack in blend.stacks}.values():
            alone = replace(stack, guide=None)
            FreeStack(alone, Space([*alone.plies, *alone.counts])).require_possible(blend.owner)
        if len(self.examples):
            return
        place = f"these {blend.kind}s"
        for pair in blend.pairs:
            two = replace(blend, regions=tuple(blend.regions[i] for i in pair), pairs=((0, 1),))
            if not len(FreeBlend(two, self._own).examples):
                place = f"{blend.kind}s {' and '.join(region.name for region in two.regions)}"
                break
        raise InputError(
            f"{blend.owner}.rules.blended",
            f"no lay-ups of {place} blend within their rules; let the thinner be the thicker less some inner plies, "
            "or relax a rule",
        )

    def _starts(self, rng: np.random.Generator) -> Array:
        """Half of them with equal counts, which blend at once."""
        genes = super()._starts(rng)
        genes[::2, self.plies :] = self._levelled(genes[::2, self.plies :], rng)
        return genes

    def _recounted(self, counts: Array, rng: np.random.Generator) -> Array:
        """One count steps up or down, or takes another's value; or all take one value."""
        rows, kind = np.arange(len(counts)), rng.integers(3, size=len(counts))
        levelled, counts = self._levelled(counts, rng), counts.copy()
        which = rng.integers(counts.shape[1], size=len(counts))
        stepped = (counts[rows, which] + rng.choice([-1, 1], len(counts))) % np.array(self.sizes[self.plies :])[which]
        counts[rows, which] = np.where(kind == 0, levelled[rows, which], stepped)
        return np.where(kind[:, None] == 1, self._levelled(counts, rng), counts)

    def _levelled(self, counts: Array, rng: np.random.Generator) -> Array:
        """Each row's counts, as near as they can come to one of them."""
        if not counts.shape[1]:
            return counts
        one = rng.integers(counts.shape[1], size=(len(counts), 1))
        level = np.take_along_axis(counts + self.least, one, axis=1)
        return np.asarray(np.clip(level - self.least, 0, np.array(self.sizes[self.plies :]) - 1))

    def _tidied(self, genes: Array) -> Array:
        tidy = genes.copy()
        for table in self._tables:
            guide, own = table.guide, genes[:, table.genes]
            turns = guide.turns(own)
            used = turns < table.wanted(self._rows(genes)).max(axis=0)[:, None]
            tidy[:, table.genes] = guide.tables(own[:, : guide.size] * used, np.where(used, turns, guide.size))
        return tidy

    def _rows(self, genes: Array) -> Rows:
        return Rows(self._own, genes + np.r_[np.zeros(self.plies), self.least])


class _Table:
    """One guide: where its `genes` lie among the blend's, and the moves on them."""

    def __init__(self, guide: Guide, blend: Blend, space: Space) -> None:
        start = space.column(guide.variables[0].source)
        self.guide, self.genes = guide, slice(start, start + len(guide.variables))
        self._stacks: list[Stack] = [stack for stack in blend.stacks if stack.guide is guide]
        self._paired = _PAIRED[any(stack.rules.balanced for stack in self._stacks)]
        groups = list(self._stacks[0].options.values())
        turned = (tuple(replace(ply, angle=normal_angle(-ply.angle)) for ply in group) for group in groups)
        self._opposite = np.array([groups.index(group) if group in groups else i for i, group in enumerate(turned)])
        self._by_angle = np.argsort([group[0].angle for group in groups], kind="stable")

    def wanted(self, rows: Rows) -> Array:
        """How many of the table's plies each of its stacks takes, (stacks, n)."""
        return np.array([stack.chosen(stack.counted(rows)) for stack in self._stacks])

    def moved(self, tables: Array, thickest: Array, rng: np.random.Generator) -> Array:
        """Each move acts on plies that the `thickest` stack has, or is about to get."""
        guide, count = self.guide, len(tables)
        options, turns, places = tables[:, : guide.size], guide.turns(tables), np.arange(guide.size)
        ply, other = (rng.random((2, *turns.shape)) * (turns <= thickest[:, None])).argmax(axis=2)[:, :, None]

        def at(values: Array, place: Array) -> Array:
            return np.take_along_axis(values, place, axis=1)

        # The partner is the ply of the opposite angle that is dropped nearest in turn.
        opposite = (options == self._opposite[at(options, ply)]) & (places != ply)
        partner = np.where(opposite, np.abs(turns - at(turns, ply)), np.inf).argmin(axis=1)[:, None]
        is_partner = opposite & (places == partner) & (rng.random((count, 1)) < self._paired)
        is_ply = places == ply
        changes, swaps, reranks, shifts = _ACTS[rng.choice(len(_SHARES), count, p=_SHARES)].T[:, :, None]
        new = np.where(swaps, at(options, other), self._other_options(at(options, ply), rng))
        options = np.where(swaps & (places == other), at(options, ply), options)
        options = np.where(
            (changes | swaps) & is_ply, new, np.where(changes & is_partner, self._opposite[new], options)
        )
        beside = rng.choice([-0.5, 0.5], (2, count, 1))
        turns = np.where(reranks & (is_ply | is_partner), at(turns, other) + beside[0], turns)
        order = np.where(shifts & (is_ply | is_partner), other + beside[1], places).argsort(axis=1, kind="stable")
        return guide.tables(at(options, order), at(turns, order))

    def _other_options(self, options: Array, rng: np.random.Generator) -> Array:
        count = len(self._by_angle)
        near = rng.random(options.shape) < _TO_NEXT_ANGLE
        step = np.where(near, rng.choice([-1, 1], options.shape), rng.integers(1, max(count, 2), size=options.shape))
        return np.asarray(self._by_angle[(self._by_angle.argsort()[options] + step) % count])
