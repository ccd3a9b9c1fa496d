"""Finds which table gives each key of a wall: [walls], the wall that it falls back on, its own, or a zone's."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ...models.errors import InputError
from ...models.geometry.shapes import FALLBACKS
from ..design_space.blending import Blender, Patch, must_blend
from ..design_space.stack import Stack
from ..parsing.spelling import squeezed, suggestion
from ..schema.document import SHORT_WALLS, StudyTable
from ..schema.values import possible
from ..schema.walls import WallTable
from . import laminates
from .materials import Materials
from .places import is_length
from .walls import MATERIAL_KEYS, Plan, WallPlan, ZonedPlan

_KINDS = {
    "laminate": laminates.KEYS,
    "solid": ("material", "thickness"),
    "sandwich": ("core", "skin", "core_ratio", "grading_index", "thickness"),
    "graded": ("thickness",),
}
_TELLING = {"layup": "laminate", "material": "solid", "core": "sandwich", "skin": "sandwich"}
_STOCK = ("ply_thickness", "sheet_thickness")
_INAPPLICABLE = {
    "thickness": "cannot go with ply_thickness, sheet_thickness or a GLARE name; keep one way of sizing",
    "metal_fraction": "needs a lay-up with both metal sheets and plies, sized by thickness; remove it or add sheets",
}


@dataclass(frozen=True, eq=False)
class Layer:
    """A table's wall keys, and its `key` in the file. Of several layers, the last that has a key gives it."""

    key: str
    keys: dict[str, Any]
    zones: list[Any] | None = None

    @classmethod
    def of(cls, key: str, table: WallTable | None) -> "Layer":
        given = table.given() if table else {}
        own = {name: value for name, value in given.items() if not isinstance(value, WallTable)}
        return cls(key, {name: own[name] for name in own if name in WallTable.model_fields}, own.get("zones"))


def described_walls(table: StudyTable) -> dict[str, Layer]:
    """The walls that have a table of their own, by their squeezed names."""
    tables = [(name, name, getattr(table, name)) for name in SHORT_WALLS if getattr(table, name)]
    tables += [(name, f"walls.{name}", own) for name, own in (table.walls.named if table.walls else {}).items()]
    found: dict[str, Layer] = {}
    for name, key, own in tables:
        if squeezed(name) in found:
            raise InputError(key, f"describes the same wall as [{found[squeezed(name)].key}]; keep one table")
        found[squeezed(name)] = Layer.of(key, own)
    return found


class WallReader:
    """Plans a study's walls one by one. `finish` then refuses every key and table that none of them took."""

    def __init__(self, table: StudyTable, materials: Materials) -> None:
        self._materials = materials
        self._shared, self._described = Layer.of("walls", table.walls), described_walls(table)
        self._grading = table.member.grading.given() if table.member.grading else {}
        for key in ("start", "end") if self._grading else ():
            self._check_material(self._grading[key], f"member.grading.{key}", isotropic=True)
        self.blender = Blender(materials)
        self._stacks: dict[tuple[str, str], Stack] = {}
        self._plans: dict[tuple[Layer, ...], Plan] = {}
        self._unused: dict[str, set[str]] = {}
        self._kinds: dict[str, set[str]] = {}

    def walls(self, names: Sequence[str], idle: Sequence[str] = ()) -> dict[str, Plan]:
        """Walls that take all their keys from the same tables share one plan. `idle` ones may be described in vain."""
        known = [*names, *idle, *(FALLBACKS[name] for name in names if name in FALLBACKS)]
        for name, layer in self._described.items():
            if name not in map(squeezed, known):
                advice = suggestion(layer.key.rpartition(".")[2], dict.fromkeys(known))
                advice = "it has one wall; describe that under [walls]" if list(names) == ["walls"] else advice
                raise InputError(layer.key, f"is not a wall of this section; {advice}")
        return {name: self._wall(name) for name in names}

    def separate(self, key: str, table: WallTable | None) -> WallPlan:
        """A wall outside the section, such as a stiffener's, which takes from [walls] what its table lacks."""
        return self._uniform((self._shared, Layer.of(key, table)), key, {})

    def finish(self) -> None:
        for table, keys in sorted(self._unused.items(), key=lambda item: item[0] == "walls"):
            for key in filter(keys.__contains__, WallTable.model_fields):
                what = "these walls" if table == "walls" else f"a {' or '.join(sorted(self._kinds[table]))} wall"
                raise InputError(f"{table}.{key}", _INAPPLICABLE.get(key, f"does not apply to {what}; remove it"))

    def _wall(self, name: str) -> Plan:
        own = (self._described.get(squeezed(wall)) for wall in (FALLBACKS.get(name, ""), name) if wall)
        layers = (self._shared, *filter(None, own))
        if layers not in self._plans:
            home = name if name in (*SHORT_WALLS, "walls") else f"walls.{name}"
            zoned = next((layer for layer in reversed(layers) if layer.zones is not None), None)
            has_zones = zoned is not None and zoned.zones
            self._plans[layers] = (
                self._zoned(layers, zoned) if zoned and has_zones else self._uniform(layers, home, self._grading)
            )
        return self._plans[layers]

    def _zoned(self, layers: tuple[Layer, ...], zoned: Layer) -> ZonedPlan:
        """A zone overrides the table that lists it, but not a wall that falls back on that table."""
        key, zones, above = f"{zoned.key}.zones", zoned.zones or [], layers.index(zoned) + 1
        _check_ends(key, [zone.to for zone in zones])
        own = [Layer.of(f"{key}[{number}]", zone) for number, zone in enumerate(zones, 1)]
        parts = [self._uniform((*layers[:above], zone, *layers[above:]), zone.key, self._grading) for zone in own]
        if len(parts) > 1 and any(map(must_blend, parts)):
            owner = [zoned, *(layer for layer in layers[above:] if layer.keys.keys() & laminates.STACK_KEYS)][-1].key
            patches = [Patch(str(i), f"{owner}.zones[{i}]", part) for i, part in enumerate(parts, 1)]
            parts = self.blender.tied(owner, "zone", patches, list(pairwise(range(len(parts)))))
        return ZonedPlan(key, tuple(parts), tuple(zone.to for zone in zones[:-1]))

    def _uniform(self, layers: tuple[Layer, ...], home: str, grading: dict[str, Any]) -> WallPlan:
        try:
            plan = self._plan(layers, grading)
        except InputError as error:
            if "." in error.key:
                raise
            giving = [layer.key for layer in layers if error.key in layer.keys]
            nearest = [home] if "[" in home else [layer.key for layer in layers if layer.keys] or [home]
            raise InputError(f"{(giving or nearest)[-1]}.{error.key}".rstrip("."), error.problem) from None
        taken = {key for keys in [layup.keys for layup in plan.layups.values()] or [plan.keys] for key in keys}
        for depth, layer in enumerate(layers):
            overridden = {key for later in layers[depth + 1 :] for key in later.keys}
            overridden |= {*_STOCK} if "thickness" in overridden & taken and plan.layups else set()
            self._unused.setdefault(layer.key, set(layer.keys)).difference_update(taken | overridden)
            self._kinds.setdefault(layer.key, set()).add(plan.kind)
        return plan

    def _plan(self, layers: tuple[Layer, ...], grading: dict[str, Any]) -> WallPlan:
        telling = [_TELLING[key] for layer in reversed(layers) for key in _TELLING if key in layer.keys]
        if not grading and not telling:
            described = "" if any(layer.keys for layer in layers) else "is never described; it "
            raise InputError("", f"{described}needs a layup, a material, or a core and a skin")
        kind = "graded" if grading else telling[0]
        keys = {key: value for key, value in _merged(layers).items() if key in _KINDS[kind]}
        if kind != "laminate":
            for key in _KINDS[kind]:
                if key not in keys:
                    raise InputError(key, f"is missing; a {kind} wall has {', '.join(_KINDS[kind])}")
                if key in MATERIAL_KEYS:
                    self._check_material(keys[key], key, isotropic=kind == "sandwich")
            return WallPlan(kind, keys | grading, {})
        owner, layups = _stack_owner(layers), {}
        for text in possible(keys["layup"]):
            if (owner, text) not in self._stacks:
                self._stacks[owner, text] = laminates.read_stack(text, keys, owner, self._materials)
            stack = self._stacks[owner, text]
            layups[text] = laminates.completed(text, stack, keys, self._materials)
        return WallPlan(kind, keys, layups)

    def _check_material(self, leaf: Any, key: str, isotropic: bool) -> None:
        for name in possible(leaf):
            if not self._materials.is_isotropic(self._materials.find(name, key)) and isotropic:
                raise InputError(key, f"'{name}' is a fiber ply; grading mixes two isotropic materials")


def _stack_owner(layers: tuple[Layer, ...]) -> str:
    """Walls that take their stack from the same tables share its free plies, which are named after the last."""
    giver = {key: layer for layer in layers for key in layer.keys if key in laminates.STACK_KEYS}
    *earlier, last = [layer.key for layer in layers if layer in giver.values()]
    return last + "".join(key[key.index(".zones[") :] for key in earlier if ".zones[" in key)


def _merged(layers: tuple[Layer, ...]) -> dict[str, Any]:
    """A later table's way of sizing a laminate replaces an earlier one's."""
    keys: dict[str, Any] = {}
    for layer in layers:
        if "thickness" in layer.keys and not layer.keys.keys() & _STOCK:
            keys = {key: value for key, value in keys.items() if key not in _STOCK}
        keys |= layer.keys
    return keys


def _check_ends(key: str, ends: list[Any]) -> None:
    before = 0.0
    for number, end in enumerate(ends[:-1], 1):
        if end is None:
            raise InputError(f"{key}[{number}].to", "is missing; every zone but the last says where it ends")
        if max(possible(end)) <= min(possible(before)) and (number == 1 or is_length(end) == is_length(before)):
            raise InputError(f"{key}[{number}].to", "must lie past the zone's start; list zones in order from x = 0")
        before = end
    if ends[-1] is not None and (is_length(ends[-1]) or possible(ends[-1]) != (1,)):
        raise InputError(f"{key}[{len(ends)}].to", "is on the last zone, which runs to the end; remove it")
