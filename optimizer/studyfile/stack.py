"""A lay-up with free plies and counts, as tables that turn rows of choices into whole stacks."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..models.batch import Array
from ..models.checks.rules import Rules, Stacks
from ..models.errors import InputError
from ..models.layup import Ply, Template
from ..models.layup.parser import MAX_PLIES
from .units import Quantity
from .values import Choices, Range
from .variables import Rows, Variable


@dataclass(frozen=True, eq=False)
class Stack:
    """`options` are what a free ply may become, by label. A ply's material of None is the wall's fiber.

    Each slot takes as many columns as its options need; a design fills some of them and leaves the rest empty.
    With `sheets_may_vanish`, a metal fraction of zero is possible, so the rules look through the sheets.
    """

    owner: str
    template: Template
    options: dict[str, tuple[Ply, ...]]
    sheet_names: frozenset[str | None]
    rules: Rules
    sheets_may_vanish: bool = False

    def __post_init__(self) -> None:
        last = self.template.slots[-1]
        if self.template.shared_middle and (last.count is not None or max(map(len, self._fillings[-1])) > 1):
            raise InputError("layup", "has a middle ply that may be a group or absent; write the middle ply out")
        if self.most_plies > MAX_PLIES:
            raise InputError("layup", f"has more than {MAX_PLIES} plies")

    @property
    def most_plies(self) -> int:
        return len(self.template.mirrored(sum(max(map(len, fillings)) for fillings in self._fillings)))

    @cached_property
    def plies(self) -> list[Variable]:
        free = sum(slot.ply is None for slot in self.template.slots)
        return [Variable(f"{self.owner}.ply_{i + 1}", Choices(tuple(self.options))) for i in range(free)]

    @cached_property
    def counts(self) -> list[Variable]:
        return [
            Variable(
                f"{self.owner}.count_{i + 1}",
                Range(Quantity(count.least), Quantity(count.most), Quantity(1)),
                whole=True,
            )
            for i, count in enumerate(self.template.counts)
        ]

    @cached_property
    def materials(self) -> list[str | None]:
        """Of each column of the whole stack."""
        return [self._columns[i][2] for i in self._order]

    @cached_property
    def sheets(self) -> Array:
        return np.array([name in self.sheet_names for name in self.materials])

    def choices(self, rows: Rows) -> tuple[Array, Array]:
        """The free plies' options (n, plies) and the counts (n, counts)."""
        plies, counts = ([rows.space.column(v.source) for v in group] for group in (self.plies, self.counts))
        return rows.x[:, plies].astype(int), np.rint(rows.x[:, counts]).astype(int)

    def in_use(self, counts: Array) -> Array:
        """Which free plies the counts leave in the stack, (n, plies)."""
        return self._slots_in_use(counts)[:, self._free]

    def fill(self, plies: Array, counts: Array) -> tuple[Array, Array]:
        """Angles and presence, (n, columns); one row for all designs if nothing is free."""
        size = 1 if self.template.is_fixed else len(plies)
        chosen = np.zeros((size, len(self._free)), dtype=int)
        chosen[:, self._free] = plies[:size]
        slots, angles, present = self._tables
        option, column = chosen[:, slots], np.arange(len(slots))
        there = present[option, column]
        return angles[option, column], there & self._slots_in_use(counts)[:, slots] if self.counts else there

    def violations(self, plies: Array, counts: Array) -> dict[str, Array]:
        """By rule, about how many plies are wrong, (n,)."""
        if not self.rules.active:
            return {}
        angles, present = self.fill(plies, counts)
        present = present & ~self.sheets if self.sheets_may_vanish else present
        numbers = np.unique([str(name) for name in self.materials], return_inverse=True)[1]
        found = self.rules.violations(Stacks.packed(angles, numbers, present, self.sheets))
        return {rule: np.broadcast_to(wrong, len(plies)) for rule, wrong in found.items()}

    def total_violation(self, plies: Array, counts: Array) -> Array:
        return np.asarray(sum(self.violations(plies, counts).values(), np.zeros(len(plies))))

    @cached_property
    def _free(self) -> Array:
        return np.array([slot.ply is None for slot in self.template.slots])

    def _slots_in_use(self, counts: Array) -> Array:
        padded = np.concatenate([counts, np.zeros((len(counts), 1), dtype=int)], axis=1)
        slots = self.template.slots
        used: Array = padded[:, [-1 if s.count is None else s.count for s in slots]] >= [s.needs for s in slots]
        return used

    @cached_property
    def _fillings(self) -> list[list[tuple[Ply, ...]]]:
        return [
            [(slot.ply,)]
            if slot.ply is not None
            else [
                tuple(replace(ply, material=ply.material or slot.free_material) for ply in group)
                for group in self.options.values()
            ]
            for slot in self.template.slots
        ]

    @cached_property
    def _columns(self) -> list[tuple[int, int, str | None]]:
        """The slot, the place in its group, and the material of each written column."""
        found = {
            (slot, place, ply.material)
            for slot, fillings in enumerate(self._fillings)
            for group in fillings
            for place, ply in enumerate(group)
        }
        return sorted(found, key=lambda column: (*column[:2], column[2] or ""))

    @cached_property
    def _order(self) -> list[int]:
        middle = sum(slot == len(self._free) - 1 for slot, _, _ in self._columns)
        return self.template.mirrored(len(self._columns), middle)

    @cached_property
    def _tables(self) -> tuple[Array, Array, Array]:
        """Each column's slot, and its angle and presence by option, (options, columns)."""
        angles = np.zeros((max(map(len, self._fillings)), len(self._columns)))
        present = np.zeros(angles.shape, dtype=bool)
        for column, (slot, place, material) in enumerate(self._columns):
            for option, group in enumerate(self._fillings[slot]):
                if place < len(group) and group[place].material == material:
                    present[option, column] = True
                    angles[option, column] = 0 if material in self.sheet_names else group[place].angle
        slots = np.array([slot for slot, _, _ in self._columns])
        return slots[self._order], angles[:, self._order], present[:, self._order]
