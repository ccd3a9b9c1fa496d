"""Mutation of a stacking sequence, and its repair to the lay-up rules by local search."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...models.batch import Array
from ...models.checks.rules import Rules
from ...models.errors import InputError
from ...studyfile.design_space.stack import Stack
from ...studyfile.design_space.variables import Space, Variable

# The most stacks that are ever listed, and the most whose verdicts are kept in a table.
_LISTED = 2**17
_LOOKED_UP = 2**12
# Moves tried for each step of a repair; and the walks that look for a first valid stack.
_NEIGHBOURS = 8
_WALKS = 16


class FreePlies(ABC):
    """Works on genes (n, plies + counts): what decides the free plies, then each count less its `least` value."""

    def __init__(self, space: Space, plies: list[Variable], counts: list[Variable]) -> None:
        self.plies = len(plies)
        self.columns = np.array([space.column(variable.source) for variable in (*plies, *counts)], dtype=int)
        self.sizes = tuple(variable.count for variable in (*plies, *counts))
        self.least = np.array([variable.bounds[0] for variable in counts], dtype=int)

    @abstractmethod
    def moved(self, genes: Array, rng: np.random.Generator) -> Array:
        """One move each, on the plies."""

    @abstractmethod
    def wrong(self, genes: Array) -> Array:
        """About how many plies break a rule, (n,)."""

    @abstractmethod
    def require_possible(self) -> None:
        """Refuses rules that nothing meets."""

    @abstractmethod
    def _recounted(self, counts: Array, rng: np.random.Generator) -> Array:
        """Other counts for a repair to try."""

    @abstractmethod
    def _tidied(self, genes: Array) -> Array:
        """The same stacks, with unused plies set to option 0."""

    def repaired(self, genes: Array, rng: np.random.Generator, rounds: int) -> tuple[Array, Array]:
        """Genes that walked towards the rules, and which of them got there."""
        genes, wrong = genes.copy(), self.wrong(genes)
        for _ in range(rounds if self.sizes else 0):
            rows = np.flatnonzero(wrong)
            if not len(rows):
                break
            tried = self.moved(np.repeat(genes[rows], _NEIGHBOURS, axis=0), rng)
            if len(self.least):
                tried[::_NEIGHBOURS, self.plies :] = self._recounted(genes[rows, self.plies :], rng)
            found = self.wrong(tried).reshape(-1, _NEIGHBOURS)
            best = found.argmin(axis=1) + _NEIGHBOURS * np.arange(len(rows))
            no_worse = found.ravel()[best] <= wrong[rows]
            genes[rows[no_worse]], wrong[rows[no_worse]] = tried[best[no_worse]], found.ravel()[best[no_worse]]
        return self._tidied(genes), wrong == 0

    @cached_property
    def allowed(self) -> Array | None:
        """Every stack that meets the rules, or None if there are too many to list."""
        if math.prod(self.sizes) > _LISTED:
            return None
        parts = [part[self.wrong(part) == 0] for part in self._every()]
        every = np.concatenate(parts)
        return np.asarray(every[np.all(self._tidied(every) == every, axis=1)])

    @cached_property
    def examples(self) -> Array:
        """Some stacks that meet the rules; none if a long search finds none."""
        if 1 < math.prod(self.sizes) <= _LOOKED_UP and all(self.wrong(part).all() for part in self._every()):
            return np.zeros((0, len(self.sizes)), dtype=int)
        rng = np.random.default_rng(0)
        genes = self._starts(rng)
        for _ in range(20 + min(self.plies, 80) // 2):
            genes, mended = self.repaired(genes, rng, 15)
            if mended.any():
                return genes[mended]
        return genes[:0] if self.allowed is None else self.allowed[:_WALKS]

    def _starts(self, rng: np.random.Generator) -> Array:
        return rng.integers(self.sizes, size=(_WALKS, len(self.sizes))) if self.sizes else np.zeros((1, 0), dtype=int)

    def _every(self) -> list[Array]:
        """All genes in their order, a few thousand at a time."""
        every = np.indices(self.sizes).reshape(len(self.sizes), math.prod(self.sizes)).T
        return np.array_split(every, 1 + len(every) // _LOOKED_UP)


class FreeStack(FreePlies):
    """One stack, whose genes open with each free ply's option."""

    def __init__(self, stack: Stack, space: Space) -> None:
        super().__init__(space, stack.plies, stack.counts)
        self.stack = stack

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

    def wrong(self, genes: Array) -> Array:
        if not self.stack.may_break_rules:
            return np.zeros(len(genes))
        if 1 < math.prod(self.sizes) <= _LOOKED_UP:
            return np.asarray(self._wrong_by_index[np.ravel_multi_index(tuple(genes.T), self.sizes)])
        return self._checked(genes)

    def require_possible(self, owner: str | None = None) -> None:
        """`owner` is the table that holds the rules, if it is not the stack's own."""
        if len(self.examples):
            return
        rules, key = self.stack.rules, f"{owner or self.stack.owner}.rules"
        where = "" if owner in (None, self.stack.owner) else f" of {self.stack.owner}"
        for rule in rules.active:
            alone = replace(self.stack, rules=Rules(**{rule: getattr(rules, rule)}))
            if not len(FreeStack(alone, Space([*alone.plies, *alone.counts])).examples):
                raise InputError(
                    f"{key}.{rule}", f"no lay-up{where} meets this rule; relax it, or change layup or angles"
                )
        together = " and ".join(rule for rule in rules.active if rule != "blended")
        raise InputError(key, f"no lay-up{where} meets {together} together; relax one, or change layup or angles")

    def _recounted(self, counts: Array, rng: np.random.Generator) -> Array:
        return rng.integers(self.sizes[self.plies :], size=counts.shape)

    @cached_property
    def _wrong_by_index(self) -> Array:
        return np.concatenate([self._checked(part) for part in self._every()])

    def _checked(self, genes: Array) -> Array:
        return self.stack.total_violation(genes[:, : self.plies], genes[:, self.plies :] + self.least)

    def _tidied(self, genes: Array) -> Array:
        if not len(self.least):
            return genes
        used = self.stack.in_use(genes[:, self.plies :] + self.least)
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
