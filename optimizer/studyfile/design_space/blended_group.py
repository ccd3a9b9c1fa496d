"""Groups the zones or bays whose stacks must blend where they touch."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.batch import Array
from ...models.checks.rules import Stacks, unblended
from ..schema.values import Choices
from .stack import Stack
from .stacking_table import Guide
from .variables import Rows


@dataclass(frozen=True, eq=False)
class Region:
    """One zone or bay: its stack, or several and the `choice` among them."""

    name: str
    stacks: tuple[Stack, ...]
    choice: Choices | None = None

    def has(self, stack: Stack, rows: Rows) -> Array:
        """Which designs chose this one of its stacks, (n,)."""
        if self.choice is None:
            return np.ones(len(rows.x), dtype=bool)
        return np.asarray(rows.x[:, rows.space.column(self.choice)] == self.stacks.index(stack))


@dataclass(frozen=True, eq=False)
class Blend:
    """Regions that hang together; `pairs` are the places of those that touch.

    `owner` is the table of the file that holds the rules, and `kind` what the regions are called there.
    `stand_ins` give the materials that the stacks know only as the wall's fiber or metal.
    """

    owner: str
    kind: str
    regions: tuple[Region, ...]
    pairs: tuple[tuple[int, int], ...]
    stand_ins: dict[str | None, str]

    @cached_property
    def stacks(self) -> list[Stack]:
        return [stack for region in self.regions for stack in region.stacks]

    @cached_property
    def guides(self) -> list[Guide]:
        return list(dict.fromkeys(stack.guide for stack in self.stacks if stack.guide))

    def broken(self, rows: Rows) -> Iterator[tuple[str, Array]]:
        """Each rule at each place, as a message names it, and about how many plies are wrong there, (n,)."""
        codes = np.empty((len(self.regions), len(rows.x), self._width))
        for alike, whole in self._batches(rows):
            shape = len(alike), len(rows.x)
            found = self._each(self.codes(whole), shape)
            checked = alike[0][1].rules.violations(whole) if alike[0][1].may_break_rules else {}
            wrong = {rule: self._each(plies, shape) for rule, plies in checked.items()}
            for i, (place, stack) in enumerate(alike):
                region = self.regions[place]
                chosen = region.has(stack, rows)
                codes[place, chosen] = found[i, chosen]
                for rule, plies in wrong.items():
                    yield f"{self.owner}.rules.{rule} in {self.kind} {region.name}", plies[i] * chosen
        for pair, plies in zip(self.pairs, self.unblended(codes), strict=True):
            names = " and ".join(self.regions[place].name for place in pair)
            yield f"{self.owner}.rules.blended between {self.kind}s {names}", plies

    def plies(self, rows: Rows) -> Array:
        """Every ply of every stack as a number, (n, any)."""
        found = [self._each(self.codes(whole), (len(alike), len(rows.x))) for alike, whole in self._batches(rows)]
        return np.asarray(np.nan_to_num(np.concatenate(np.concatenate(found), axis=1), nan=np.inf))

    def whole(self, stack: Stack, plies: Array, counts: Array) -> Stacks:
        """With the materials numbered alike in every region."""
        return stack.whole(plies, counts, self._numbers[stack])

    def codes(self, whole: Stacks) -> Array:
        return whole.codes(self._width)

    def unblended(self, codes: Array) -> Array:
        """The plies that are wrong in each pair, (pairs, n), from every region's `codes`, (regions, n, plies)."""
        first, second = codes[np.array(self.pairs, dtype=int).reshape(-1, 2).T].reshape(2, -1, self._width)
        return unblended(first, second).reshape(len(self.pairs), codes.shape[1])

    def _batches(self, rows: Rows) -> Iterator[tuple[list[tuple[int, Stack]], Stacks]]:
        for alike in self._alike:
            choices = zip(*(stack.choices(rows) for _, stack in alike), strict=True)
            yield alike, self.whole(alike[0][1], *map(np.concatenate, choices))

    @staticmethod
    def _each(values: Array, shape: tuple[int, int]) -> Array:
        """A batch's values as (stacks, n, ...). A fixed stack has one row for all."""
        return np.broadcast_to(values, (shape[0] * shape[1], *values.shape[1:])).reshape(*shape, *values.shape[1:])

    @cached_property
    def _width(self) -> int:
        return max(len(stack.materials) for stack in self.stacks)

    @cached_property
    def _numbers(self) -> dict[Stack, Array]:
        names = {stack: [self.stand_ins.get(name, name) for name in stack.materials] for stack in self.stacks}
        known = list(dict.fromkeys(name for own in names.values() for name in own))
        return {stack: np.array([known.index(name) for name in own]) for stack, own in names.items()}

    @cached_property
    def _alike(self) -> list[list[tuple[int, Stack]]]:
        """Stacks that differ only in their variables, and so can be checked as one batch; each with its region."""
        groups: dict[object, list[tuple[int, Stack]]] = {}
        for place, region in enumerate(self.regions):
            for stack in region.stacks:
                groups.setdefault((stack.pattern, stack.guide), []).append((place, stack))
        return list(groups.values())
