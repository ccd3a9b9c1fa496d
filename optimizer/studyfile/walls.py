"""[flange], [web] and [walls]: which kind of wall their keys describe, and how to build it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..models.errors import InputError
from ..models.materials import Material
from ..models.walls import Graded, Laminate, Sandwich, Solid, Wall
from . import laminates
from .laminates import Layup
from .materials import Materials
from .schema import StudyTable
from .stack import Stack
from .values import possible
from .variables import Rows

_KINDS = {
    "laminate": laminates.KEYS,
    "solid": ("material", "thickness"),
    "sandwich": ("core", "skin", "core_ratio", "grading_index", "thickness"),
    "graded": ("thickness",),
}
_TELLING = {"layup": "laminate", "material": "solid", "core": "sandwich", "skin": "sandwich"}
_MISFITS = {
    "thickness": "cannot go with ply_thickness, sheet_thickness or a GLARE name; keep one way of sizing",
    "metal_fraction": "needs a lay-up with both metal sheets and plies, sized by thickness; remove it or add sheets",
}


@dataclass(frozen=True, eq=False)
class WallPlan:
    """`keys` are the wall's values; a laminate has `layups` too, by their text."""

    kind: str
    keys: dict[str, Any]
    layups: dict[str, Layup]

    def layup(self, rows: Rows) -> Layup:
        """The first design's."""
        return self.layups[rows(self.keys["layup"])]

    def build(self, rows: Rows, material: Callable[[Any], Material]) -> Wall:
        if len(self.layups) > 1:
            return self._side_by_side(rows, material)
        if self.layups:
            return self.layup(rows).build(rows, material)
        keys = self.keys
        values: dict[str, Any] = {key: (material if key in _NAMES else rows)(value) for key, value in keys.items()}
        kinds: dict[str, Callable[..., Wall]] = {"solid": Solid, "sandwich": Sandwich, "graded": Graded}
        return kinds[self.kind](**values)

    def _side_by_side(self, rows: Rows, material: Callable[[Any], Material]) -> Laminate:
        """Keeps a choice of lay-ups in one batch: each design has the plies of its own, and the others' are absent."""
        chosen = rows.x[:, [rows.space.column(self.keys["layup"])]]
        parts = {i: layup.build(rows, material) for i, layup in enumerate(self.layups.values()) if i in chosen}
        return Laminate(
            tuple(ply for part in parts.values() for ply in part.materials),
            np.concatenate([part.angles for part in parts.values()], axis=1),
            np.concatenate([part.thicknesses * (chosen == i) for i, part in parts.items()], axis=1),
        )


_NAMES = ("material", "core", "skin", "start", "end")


def read_walls(table: StudyTable, materials: Materials) -> dict[str, WallPlan]:
    names = ("walls",) if table.member.section == "plate" else ("flange", "web")
    if len(names) == 1 and (table.flange or table.web):
        raise InputError("flange" if table.flange else "web", "a plate has one wall; describe it under [walls]")
    shared = table.walls.given() if table.walls else {}
    grading = table.member.grading.given() if table.member.grading else {}
    for key in ("start", "end") if grading else ():
        _check_material(grading[key], f"member.grading.{key}", materials, isotropic=True)
    stacks: dict[tuple[str, str], Stack] = {}
    plans, used = {}, set()
    for name in names:
        own = getattr(table, name).given() if getattr(table, name) else {}
        try:
            plans[name] = plan = _plan(name, own, shared, grading, materials, stacks)
            taken = {key for keys in [layup.keys for layup in plan.layups.values()] or [plan.keys] for key in keys}
            _require_used(own, taken, f"a {plan.kind} wall")
        except InputError as error:
            if "." in error.key:
                raise
            where = "walls" if error.key not in own and (error.key in shared or (shared and not own)) else name
            raise InputError(f"{where}.{error.key}".rstrip("."), error.problem) from None
        used |= taken - own.keys() | (own.keys() & shared.keys())
    _require_used(shared, used, "these walls", "walls.")
    return plans


def _plan(
    name: str,
    own: dict[str, Any],
    shared: dict[str, Any],
    grading: dict[str, Any],
    materials: Materials,
    stacks: dict[tuple[str, str], Stack],
) -> WallPlan:
    telling = [_TELLING[key] for given in (own, shared) for key in _TELLING if key in given]
    if not grading and not telling:
        raise InputError("", "needs a layup, a material, or a core and a skin")
    kind = "graded" if grading else telling[0]
    keys = {key: value for key, value in (shared | own).items() if key in _KINDS[kind]}
    if kind != "laminate":
        for key in _KINDS[kind]:
            if key not in keys:
                raise InputError(key, f"is missing; a {kind} wall has {', '.join(_KINDS[kind])}")
            if key in _NAMES:
                _check_material(keys[key], key, materials, isotropic=kind == "sandwich")
        return WallPlan(kind, keys | grading, {})
    # Walls that take their stack from [walls] share its free plies.
    owner = name if own.keys() & laminates.STACK_KEYS else "walls"
    layups = {}
    for text in possible(keys["layup"]):
        if (owner, text) not in stacks:
            stacks[owner, text] = laminates.read_stack(text, keys, owner, materials)
        layups[text] = Layup(stacks[owner, text], laminates.completed(text, stacks[owner, text], keys, materials))
    return WallPlan(kind, keys, layups)


def _check_material(leaf: Any, key: str, materials: Materials, isotropic: bool) -> None:
    for name in possible(leaf):
        if not materials.is_isotropic(materials.find(name, key)) and isotropic:
            raise InputError(key, f"'{name}' is a fiber ply; grading mixes two isotropic materials")


def _require_used(given: dict[str, Any], used: set[str], what: str, table: str = "") -> None:
    for key in given:
        if key not in used:
            raise InputError(table + key, _MISFITS.get(key, f"does not apply to {what}; remove it"))
