"""Holds a stacking sequence table: the plies that blended stacks share, and the order in which they are dropped."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.batch import Array
from ...models.checks.rules import in_order
from ..quantities.units import Quantity
from ..schema.values import Choices, Range
from .variables import Variable


def ply_variables(owner: str, labels: tuple[str, ...], count: int) -> list[Variable]:
    return [Variable(f"{owner}.ply_{i + 1}", Choices(labels)) for i in range(count)]


def whole_variable(name: str, least: int, most: int) -> Variable:
    return Variable(name, Range(Quantity(least), Quantity(most), Quantity(1)), whole=True)


@dataclass(frozen=True, eq=False)
class Guide:
    """`size` plies, outermost first, each with an option and a rank. A stack of k plies has the k of lowest rank.

    So whatever the values, a thinner stack is a thicker one with plies taken out. Of equal ranks the inner ply goes
    first. No stack has under `least` plies, and those at the places `kept` are never dropped.

    A table is one row of `variables`: every option, then the rank of each ply that may be dropped.
    """

    owner: str
    labels: tuple[str, ...]
    size: int
    least: int
    kept: tuple[int, ...]

    @cached_property
    def droppable(self) -> list[int]:
        return [place for place in range(self.size) if place not in self.kept] if self.least < self.size else []

    @cached_property
    def variables(self) -> list[Variable]:
        ranks = (whole_variable(f"{self.owner}.rank_{i + 1}", 0, self.size - self.least) for i in self.droppable)
        return [*ply_variables(self.owner, self.labels, self.size), *ranks]

    def turns(self, tables: Array) -> Array:
        """When each ply joins a growing stack, from 0, (n, size)."""
        ranks = np.full((len(tables), self.size), -1)
        ranks[:, self.droppable] = tables[:, self.size :]
        return ranks.argsort(axis=1, kind="stable").argsort(axis=1)

    def tables(self, options: Array, turns: Array) -> Array:
        """The inverse of `turns`, which need only be in the right order."""
        turns = turns.astype(float)
        turns[:, list(self.kept)] = -np.inf
        ranks = np.maximum(turns.argsort(axis=1, kind="stable").argsort(axis=1) - self.least + 1, 0)
        return np.concatenate([options, ranks[:, self.droppable]], axis=1)

    def dealt(self, tables: Array, wanted: Array) -> Array:
        """The options of the stacks of `wanted` (n,) plies, outermost first, then of the dropped plies: (n, size)."""
        order = np.argsort(self.turns(tables) >= wanted[:, None], axis=1, kind="stable")
        return in_order(tables, order)
