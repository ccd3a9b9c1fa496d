"""Turns rows of choices into whole stacks, for a lay-up with free plies and free counts."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.batch import Array
from ...models.checks.rules import Rules, Stacks, in_order
from ...models.layup import Ply, Template
from .ply_columns import Columns, columns_of
from .stacking_table import Guide, ply_variables, whole_variable
from .variables import Rows, Variable


@dataclass(frozen=True, eq=False)
class Stack:
    """`options` are what a free ply may become, by label. A ply's material of None is the wall's fiber.

    With `sheets_may_vanish`, a metal fraction of zero is possible, so the rules look through the sheets.
    With a `guide`, the free plies are dealt from that table, which other stacks share.
    """

    owner: str
    template: Template
    options: dict[str, tuple[Ply, ...]]
    sheet_names: frozenset[str | None]
    rules: Rules
    sheets_may_vanish: bool = False
    guide: Guide | None = None

    def __post_init__(self) -> None:
        # Built now, so that a lay-up that cannot be is refused now.
        _ = self._columns

    @property
    def most_plies(self) -> int:
        return self._columns.most_plies

    @cached_property
    def plies(self) -> list[Variable]:
        """The variables that decide the free plies."""
        return self.guide.variables if self.guide else ply_variables(self.owner, tuple(self.options), self.choosing[1])

    @cached_property
    def counts(self) -> list[Variable]:
        return [
            whole_variable(f"{self.owner}.count_{i + 1}", count.least, count.most)
            for i, count in enumerate(self.template.counts)
        ]

    @property
    def pattern(self) -> Hashable:
        """Equal for stacks that may become the same lay-ups."""
        return self.template, tuple(self.options.values()), self.rules, self.sheets_may_vanish

    @cached_property
    def frame(self) -> tuple[tuple[Ply | None, ...], ...]:
        """The plies written before the first free one, and those after the last."""
        plies, free = tuple(slot.ply for slot in self.template.slots), np.flatnonzero(self._free)
        return (plies[: free[0]], plies[free[-1] + 1 :]) if len(free) else (plies, ())

    @cached_property
    def folded(self) -> bool:
        """Whether the `symmetric` rule is kept by choosing only the first half of the free plies."""
        lead, trail = self.frame
        return self.rules.symmetric and not self.template.symmetric and lead == trail[::-1]

    @cached_property
    def may_break_rules(self) -> bool:
        """Those of a single stack. Not if its only such rule is `symmetric`, and its encoding keeps that."""
        mirrored = self.folded and self._free.all() and all(len(group) == 1 for group in self.options.values())
        same_material = len({slot.free_material for slot in self.template.slots}) == 1
        kept = {"blended", "symmetric"} if self.template.symmetric or (mirrored and same_material) else {"blended"}
        return not kept.issuperset(self.rules.active)

    @cached_property
    def choosing(self) -> tuple[int, int]:
        """The least and the most plies that a design chooses."""
        ends = np.array([(count.least, count.most) for count in self.template.counts], dtype=int).reshape(-1, 2).T
        least, most = self.chosen(ends).tolist()
        return least, most

    @property
    def materials(self) -> tuple[str | None, ...]:
        """Of each column of the whole stack."""
        return self._columns.materials

    @cached_property
    def sheets(self) -> Array:
        return np.array([name in self.sheet_names for name in self.materials])

    def choices(self, rows: Rows) -> tuple[Array, Array]:
        """The values of `plies` (n, plies) and of `counts` (n, counts)."""
        return rows.x[:, [rows.space.column(v.source) for v in self.plies]].astype(int), self.counted(rows)

    def counted(self, rows: Rows) -> Array:
        return np.rint(rows.x[:, [rows.space.column(v.source) for v in self.counts]]).astype(int)

    def chosen(self, counts: Array) -> Array:
        """How many plies each design chooses, (n,)."""
        free: Array = (self._slots_in_use(counts) & self._free).sum(axis=1)
        return (free + 1) // 2 if self.folded else free

    def in_use(self, counts: Array) -> Array:
        """Which of its own `plies` the counts leave in a stack with no guide, (n, plies)."""
        if self.folded:
            return np.asarray(np.arange(len(self.plies)) < self.chosen(counts)[:, None])
        return self._slots_in_use(counts)[:, self._free]

    def fill(self, plies: Array, counts: Array) -> tuple[Array, Array]:
        """Angles and presence, (n, columns); one row for all designs if nothing is free."""
        size = 1 if self.template.is_fixed else len(plies)
        chosen = np.zeros((size, len(self._free)), dtype=int)
        chosen[:, self._free] = self._dealt(plies, counts) if self.guide or self.folded else plies[:size]
        slots, angles, present = self._columns.slots, self._columns.angles, self._columns.present
        entries = chosen.take(slots, axis=1) * len(slots) + np.arange(len(slots))
        there = present.take(entries)
        return angles.take(entries), there & self._slots_in_use(counts).take(slots, axis=1) if self.counts else there

    def whole(self, plies: Array, counts: Array, numbers: Array) -> Stacks:
        """The stacks as the rules see them. `numbers` tell the columns' materials apart."""
        angles, present = self.fill(plies, counts)
        return Stacks.packed(
            angles, numbers, present & ~self.sheets if self.sheets_may_vanish else present, self.sheets
        )

    def violations(self, plies: Array, counts: Array) -> dict[str, Array]:
        """By rule, about how many plies are wrong, (n,)."""
        if not self.may_break_rules:
            return {}
        numbers = np.unique([str(name) for name in self.materials], return_inverse=True)[1]
        found = self.rules.violations(self.whole(plies, counts, numbers))
        return {rule: np.broadcast_to(wrong, len(plies)) for rule, wrong in found.items()}

    def total_violation(self, plies: Array, counts: Array) -> Array:
        return np.asarray(sum(self.violations(plies, counts).values(), np.zeros(len(plies))))

    def _dealt(self, plies: Array, counts: Array) -> Array:
        """The option of each free slot, (n, free slots). Past the middle of a folded stack, it is a reversed one."""
        if self.guide:
            plies = self.guide.dealt(plies, self.chosen(counts))
        place = np.maximum(np.cumsum(self._slots_in_use(counts).compress(self._free, axis=1), axis=1) - 1, 0)
        source = np.minimum(place, place[:, -1:] - place) if self.folded else place
        return np.asarray(in_order(plies, source) + len(self.options) * (source < place))

    @cached_property
    def _free(self) -> Array:
        return np.array([slot.ply is None for slot in self.template.slots])

    def _slots_in_use(self, counts: Array) -> Array:
        padded = np.concatenate([counts, np.zeros((len(counts), 1), dtype=int)], axis=1)
        count, needs = self._conditions
        return np.asarray(padded.take(count, axis=1) >= needs)

    @cached_property
    def _conditions(self) -> Array:
        """Which count each slot depends on, or -1, and the least value at which it is there, (2, slots)."""
        return np.array([(-1 if slot.count is None else slot.count, slot.needs) for slot in self.template.slots]).T

    @cached_property
    def _columns(self) -> Columns:
        groups = tuple(self.options.values())
        return columns_of(self.template, groups + tuple(g[::-1] for g in groups if self.folded), self.sheet_names)
