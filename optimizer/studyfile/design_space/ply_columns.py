"""Lays out every ply that a lay-up may have as the columns of one table."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...models.batch import Array
from ...models.errors import InputError
from ...models.layup import Ply, Template
from ...models.layup.parser import MAX_PLIES

Group = tuple[Ply, ...]


@dataclass(frozen=True, eq=False)
class Columns:
    """Each slot takes as many columns as its options need; a design fills some of them and leaves the rest empty.

    `materials` and `slots` are those of each column of the whole stack. `angles` and `present` are (options, columns).
    """

    materials: tuple[str | None, ...]
    slots: Array
    angles: Array
    present: Array
    most_plies: int


# Bays and zones have the same lay-up many times over.
@lru_cache(maxsize=16)
def columns_of(template: Template, options: tuple[Group, ...], sheets: frozenset[str | None]) -> Columns:
    free = {
        material: [tuple(replace(ply, material=ply.material or material) for ply in group) for group in options]
        for material in {slot.free_material for slot in template.slots if slot.ply is None}
    }
    fillings: list[list[Group]] = [
        free[slot.free_material] if slot.ply is None else [(slot.ply,)] for slot in template.slots
    ]
    longest = [max(map(len, groups)) for groups in fillings]
    if template.shared_middle and (template.slots[-1].count is not None or longest[-1] > 1):
        raise InputError("layup", "has a middle ply that may be a group or absent; write the middle ply out")
    most_plies = len(template.mirrored(sum(longest)))
    if most_plies > MAX_PLIES:
        raise InputError("layup", f"has more than {MAX_PLIES} plies")
    written = _written(fillings)
    angles = np.zeros((max(map(len, fillings)), len(written)))
    present = np.zeros(angles.shape, dtype=bool)
    for column, (slot, place, material) in enumerate(written):
        for option, group in enumerate(fillings[slot]):
            if place < len(group) and group[place].material == material:
                present[option, column] = True
                angles[option, column] = 0 if material in sheets else group[place].angle
    slots = np.array([slot for slot, _, _ in written])
    order = template.mirrored(len(written), int(np.sum(slots == len(fillings) - 1)))
    materials = tuple(written[i][2] for i in order)
    return Columns(materials, slots[order], angles.take(order, axis=1), present.take(order, axis=1), most_plies)


def _written(fillings: list[list[Group]]) -> list[tuple[int, int, str | None]]:
    """The slot, the place in its group, and the material of each column before any mirroring."""
    found = {
        (slot, place, ply.material)
        for slot, groups in enumerate(fillings)
        for group in groups
        for place, ply in enumerate(group)
    }
    return sorted(found, key=lambda column: (*column[:2], column[2] or ""))
