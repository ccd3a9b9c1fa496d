"""Holds a wall as the file describes it, and builds it for a batch of designs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.design import Settings
from ...models.errors import UnbuildableError
from ...models.materials import Material
from ...models.walls import Graded, Laminate, Sandwich, Solid, Wall, Zoned
from ..design_space.variables import Rows
from ..schema.values import CatalogueColumn
from .laminates import Layup
from .places import Places

MATERIAL_KEYS = ("material", "core", "skin", "start", "end")


@dataclass(frozen=True, eq=False)
class WallPlan:
    """A wall that has no zones. `keys` are its values; a laminate has `layups` too, by their text."""

    kind: str
    keys: dict[str, Any]
    layups: dict[str, Layup]

    @property
    def parts(self) -> tuple["WallPlan", ...]:
        return (self,)

    def layup(self, rows: Rows) -> Layup:
        """The first design's."""
        return self.layups[rows(self.keys["layup"])]

    def build(self, places: Places, material: Callable[[Any], Material]) -> Wall:
        rows = places.rows
        if len(self.layups) > 1 and not isinstance(self.keys["layup"], CatalogueColumn):
            return self._side_by_side(rows, material)
        if self.layups:
            return self.layup(rows).build(rows, material)
        values = {key: (material if key in MATERIAL_KEYS else rows)(value) for key, value in self.keys.items()}
        kinds: dict[str, Callable[..., Wall]] = {"solid": Solid, "sandwich": Sandwich, "graded": Graded}
        return kinds[self.kind](**values)

    def _side_by_side(self, rows: Rows, material: Callable[[Any], Material]) -> Laminate:
        """Keeps a choice of lay-ups in one batch: each design has the plies of its own, and the others' are absent."""
        chosen = rows.x[:, rows.space.column(self.keys["layup"])]
        parts = {i: layup.build(rows, material) for i, layup in enumerate(self.layups.values()) if i in chosen}
        cures = [part.cure_temperature for part in parts.values()]
        # One that is not cured is free of stress at room temperature.
        cure = np.select([chosen == i for i in parts], [Settings.temperature if c is None else c for c in cures])
        return Laminate(
            tuple(ply for part in parts.values() for ply in part.materials),
            np.concatenate([part.angles for part in parts.values()], axis=1),
            np.concatenate([part.thicknesses * (chosen == i)[:, None] for i, part in parts.items()], axis=1),
            cure_temperature=None if all(c is None for c in cures) else cure,
        )


@dataclass(frozen=True, eq=False)
class ZonedPlan:
    """`ends` are the file's places at which each of `parts` but the last ends. `key` names the list of zones."""

    key: str
    parts: tuple[WallPlan, ...]
    ends: tuple[Any, ...]

    def build(self, places: Places, material: Callable[[Any], Material]) -> Wall:
        keys = [f"{self.key}[{number}].to" for number in range(1, len(self.parts))]
        ends = tuple(map(places, self.ends, keys))
        for before, end, key in zip(ends, ends[1:], keys[1:], strict=False):
            if np.any(end < before):
                raise UnbuildableError(key, "lies before the end of the zone above it; list zones in order from x = 0")
        return Zoned(tuple(part.build(places, material) for part in self.parts), ends)


Plan = WallPlan | ZonedPlan
