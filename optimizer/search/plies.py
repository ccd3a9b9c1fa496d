"""Moves on a stack's free plies, and repair to its rules."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..models.batch import Array
from ..models.checks.rules import Rules
from ..models.errors import InputError
from ..studyfile.stack import Stack
from ..studyfile.variables import Space

_LISTED = 2**17
_LOOKED_UP = 2**12
_NEIGHBOURS = 8
_MATCHED = 16


class FreeStack:
    """Works on genes (n, plies + counts): each free ply's option, then each count less its least value."""

    def __init__(self, stack: Stack, space: Space) -> None:
        variables = [*stack.plies, *stack.counts]
        self.stack, self.plies = stack, len(stack.plies)
        self.columns = np.array([space.column(variable.source) for variable in variables], dtype=int)
        self.sizes = tuple(variable.count for variable in variables)
        self._least = np.array([count.least for count in stack.template.counts], dtype=int)

    def moved(self, genes: Array, rng: np.random.Generator) -> Array:
        """One move each: change a ply or two, swap two, move one elsewhere, or turn a run into one option."""
        if not self.plies:
            return genes
        rows, place = np.arange(len(genes))[:, None], np.arange(self.plies)
        i, j = rng.integers(self.plies, size=(2, len(genes), 1))
        move = rng.random((len(genes), 1))
        swap, shift = move < 0.25, (move >= 0.25) & (move < 0.35)
        order = np.where(swap & (place == i), j, np.where((swap | shift) & (place == j), i, place))
        order += shift * (((place >= i) & (place < j)) * 1 - ((place <= i) & (place > j)))
        plies = genes[rows, order]
        first, second = self._other_options(plies[rows, np.c_[i, j]], rng).T[:, :, None]
        run = (move >= 0.92) & (place >= np.minimum(i, j)) & (place <= np.maximum(i, j))
        plies = np.where((move >= 0.72) & (place == j), second, plies)
        plies = np.where(run | ((move >= 0.35) & (place == i)), first, plies)
        return np.concatenate([plies, genes[:, self.plies :]], axis=1)

    def matched(self, genes: Array, mates: Array, rng: np.random.Generator) -> Array:
        """Other stacks whose bending stiffness lies near that of each row's line to its mate.

        Near an optimum any one move is too coarse, and it takes several that almost cancel.
        """
        own = self._bending_shares(genes)
        target = own + rng.uniform(-0.5, 1, (len(genes), 1)) * (self._bending_shares(mates) - own)
        tried = self.moved(self.moved(np.repeat(genes, _MATCHED, axis=0), rng), rng)
        shares = self._bending_shares(tried).reshape(len(genes), _MATCHED, -1)
        distance = np.abs(shares - target[:, None]).sum(axis=2) + (np.abs(shares - own[:, None]).sum(axis=2) < 1e-12)
        return np.asarray(tried[distance.argmin(axis=1) + _MATCHED * np.arange(len(genes))])

    def _bending_shares(self, genes: Array) -> Array:
        """About each option's share of D, (n, options): a ply counts by its distance from the middle, squared."""
        faces = np.linspace(1, 0 if self.stack.template.symmetric else -1, self.plies + 1)
        places = genes[:, : self.plies] + self.sizes[0] * np.arange(len(genes))[:, None]
        weights = np.tile(-np.diff(faces**3), len(genes))
        return np.bincount(places.ravel(), weights, self.sizes[0] * len(genes)).reshape(len(genes), -1)

    def repaired(self, genes: Array, rng: np.random.Generator, rounds: int) -> tuple[Array, Array]:
        """Genes that walked towards the rules, and which of them got there. Unused plies are set to option 0."""
        genes, wrong = genes.copy(), self.wrong(genes)
        for _ in range(rounds if self.sizes else 0):
            rows = np.flatnonzero(wrong)
            if not len(rows):
                break
            tried = self.moved(np.repeat(genes[rows], _NEIGHBOURS, axis=0), rng)
            if len(self._least):
                tried[::_NEIGHBOURS, self.plies :] = rng.integers(
                    self.sizes[self.plies :], size=(len(rows), len(self._least))
                )
            found = self.wrong(tried).reshape(-1, _NEIGHBOURS)
            best = found.argmin(axis=1) + _NEIGHBOURS * np.arange(len(rows))
            no_worse = found.ravel()[best] <= wrong[rows]
            genes[rows[no_worse]], wrong[rows[no_worse]] = tried[best[no_worse]], found.ravel()[best[no_worse]]
        return self._tidied(genes), wrong == 0

    def wrong(self, genes: Array) -> Array:
        if not self.stack.rules.active:
            return np.zeros(len(genes))
        if 1 < math.prod(self.sizes) <= _LOOKED_UP:
            return np.asarray(self._wrong_by_index[np.ravel_multi_index(tuple(genes.T), self.sizes)])
        return self._checked(genes)

    @cached_property
    def allowed(self) -> Array | None:
        """Every stack that meets the rules, or None if there are too many to list."""
        if math.prod(self.sizes) > _LISTED:
            return None
        every = self._every()[self._wrong_by_index == 0]
        return np.asarray(every[np.all(self._tidied(every) == every, axis=1)])

    @cached_property
    def examples(self) -> Array:
        """Some stacks that meet the rules; none if a long search finds none."""
        rng = np.random.default_rng(0)
        genes = rng.integers(self.sizes, size=(16, len(self.sizes))) if self.sizes else np.zeros((1, 0), dtype=int)
        for _ in range(20 + min(self.plies, 80) // 2):
            genes, mended = self.repaired(genes, rng, 15)
            if mended.any():
                return genes[mended]
        return genes[:0] if self.allowed is None else self.allowed[:16]

    def require_possible(self) -> None:
        if len(self.examples):
            return
        rules = self.stack.rules
        for rule in rules.active:
            alone = replace(self.stack, rules=Rules(**{rule: getattr(rules, rule)}))
            if not len(FreeStack(alone, Space([*alone.plies, *alone.counts])).examples):
                raise InputError(
                    f"{self.stack.owner}.rules.{rule}", "no lay-up meets this rule; relax it, or change layup or angles"
                )
        together = " and ".join(rules.active)
        raise InputError(
            f"{self.stack.owner}.rules", f"no lay-up meets {together} together; relax one, or change layup or angles"
        )

    @cached_property
    def _wrong_by_index(self) -> Array:
        every = self._every()
        return np.concatenate([self._checked(part) for part in np.array_split(every, 1 + len(every) // _LOOKED_UP)])

    def _every(self) -> Array:
        return np.indices(self.sizes).reshape(len(self.sizes), math.prod(self.sizes)).T

    def _checked(self, genes: Array) -> Array:
        return self.stack.total_violation(genes[:, : self.plies], genes[:, self.plies :] + self._least)

    def _tidied(self, genes: Array) -> Array:
        if not len(self._least):
            return genes
        used = self.stack.in_use(genes[:, self.plies :] + self._least)
        return np.concatenate([genes[:, : self.plies] * used, genes[:, self.plies :]], axis=1)

    def _other_options(self, options: Array, rng: np.random.Generator) -> Array:
        """Among many angles, half the moves go to a neighbouring one."""
        count = self.sizes[0]
        step = rng.integers(1, max(count, 2), size=options.shape)
        if count > 6:
            step = np.where(
                rng.random(options.shape) < 0.5, rng.choice([-2, -1, -1, 1, 1, 2], size=options.shape), step
            )
        return np.asarray((options + step) % count)
