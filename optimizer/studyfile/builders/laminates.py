"""Reads a laminated wall's keys: its lay-up, what its free plies may be, and how it is sized."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...models.batch import Array, column
from ...models.checks.rules import Rules
from ...models.errors import InputError
from ...models.layup import Glare, Ply, format_layup, glare, parse_glare, parse_group, parse_layup
from ...models.layup.parser import MAX_PLIES
from ...models.materials import Material
from ...models.walls.laminate import Laminate, shared_thickness
from ..design_space.stack import Stack
from ..design_space.variables import Rows
from ..schema.values import Choices, Range, possible
from ..schema.walls import MAX_ANGLES
from .materials import Materials

STACK_KEYS = ("layup", "angles", "rules")
_SIZES = ("thickness", "metal_fraction", "ply_thickness", "sheet_thickness")
KEYS = (*STACK_KEYS, "fiber", "metal", *_SIZES, "cure_temperature")
METAL = "metal"


@dataclass(frozen=True, eq=False)
class Layup:
    """One lay-up of a wall, with the wall's keys completed for it, and the materials' own `ply_thicknesses`."""

    stack: Stack
    keys: dict[str, Any]
    ply_thicknesses: dict[str, Any] = field(default_factory=dict)

    def build(self, rows: Rows, material: Callable[[Any], Material]) -> Laminate:
        stack, keys = self.stack, self.keys
        angles, present = stack.fill(*stack.choices(rows))
        stand_ins = {None: keys.get("fiber"), METAL: keys.get(METAL)}
        made = {name: material(stand_ins.get(name, name)) for name in dict.fromkeys(stack.materials)}
        materials = tuple(made[name] for name in stack.materials)
        if "thickness" in keys:
            sizes = shared_thickness(
                present, stack.sheets, rows(keys["thickness"]), rows(keys.get("metal_fraction", 0))
            )
        else:
            sizes = present * self.stock(rows, materials)
        return Laminate(materials, angles, sizes, cure_temperature=rows(keys.get("cure_temperature")))

    def stock(self, rows: Rows, materials: tuple[Material, ...]) -> Array:
        """The thickness of each of the stack's plies, which are of these materials; (n or 1, plies), m."""
        sheet, ply = (column(rows(self.keys.get(key, 0))) for key in ("sheet_thickness", "ply_thickness"))
        found = np.where(self.stack.sheets, sheet, ply)
        for name, size in self.ply_thicknesses.items():
            found = np.where([material.name == name for material in materials], column(rows(size)), found)
        return found

    def material_names(self, materials: Materials) -> list[str]:
        """Of all that its plies and sheets may be made of."""
        stand_ins = {None: self.keys.get("fiber"), METAL: self.keys.get(METAL)}
        names = (option for name in self.stack.materials for option in possible(stand_ins.get(name, name)))
        return list(dict.fromkeys(materials.find(name, "") for name in dict.fromkeys(names)))


def read_stack(text: str, keys: dict[str, Any], owner: str, materials: Materials) -> Stack:
    named = parse_glare(text)
    template = parse_layup(named.layup if named else text, materials.own)

    def known(name: str | None, key: str) -> str | None:
        return name if name in (None, METAL) else materials.find(str(name), key)

    slots = tuple(
        replace(
            slot,
            ply=slot.ply and replace(slot.ply, material=known(slot.ply.material, "layup")),
            free_material=known(slot.free_material, "layup"),
        )
        for slot in template.slots
    )
    if not template.is_fixed and isinstance(keys["layup"], Choices):
        raise InputError("layup", "choices must be written out in full, with no ? and no free count")
    options, free = {}, sum(slot.ply is None for slot in slots)
    for option in _angle_options(keys.get("angles", [0, 45, -45, 90])):
        try:
            group = tuple(replace(p, material=known(p.material, "angles")) for p in parse_group(option, materials.own))
        except InputError as error:
            raise InputError("angles", error.problem) from None
        if free * len(group) > MAX_PLIES:
            raise InputError("layup", f"has more than {MAX_PLIES} plies")
        options[_label(group)] = group
    sheets = frozenset({METAL, *filter(materials.is_isotropic, materials.tables)})
    rules = Rules(**keys["rules"].given()) if "rules" in keys else Rules()
    vanish = 0 in possible(keys.get("metal_fraction"))
    return Stack(owner, replace(template, slots=slots), options, sheets, rules, vanish)


def completed(text: str, stack: Stack, keys: dict[str, Any], materials: Materials) -> Layup:
    """The lay-up with the keys that it uses, and their defaults."""
    named = parse_glare(text)
    keys = _glare_defaults(named, keys, materials) | keys if named else keys
    keys = dict(keys)
    if None in stack.materials and "fiber" not in keys:
        fibers = [name for name in materials.own if not materials.is_isotropic(name)]
        if len(fibers) != 1:
            raise InputError("fiber", 'is missing; name the material of the plies, as in fiber = "glass"')
        keys["fiber"] = fibers[0]
    if METAL in stack.materials:
        keys.setdefault(METAL, METAL if METAL in map(str.lower, materials.own) else "al")
    for key, isotropic in (("fiber", False), (METAL, True)):
        for name in possible(keys[key]) if key in keys else ():
            if materials.is_isotropic(materials.find(name, key)) != isotropic:
                raise InputError(
                    key, f"'{name}' is not {'a metal, with E and nu' if isotropic else 'a fiber ply, with E1 and E2'}"
                )
    names = Layup(stack, keys).material_names(materials)
    own = {name: size for name, size in materials.ply_thicknesses().items() if name in names}
    for name in filter(materials.is_isotropic, own if named else ()):
        raise InputError(f"materials.{name}.ply_thickness", "cannot go with a GLARE name, which sizes its sheets")
    if own or keys.keys() & {"ply_thickness", "sheet_thickness"}:
        keys = _by_stock(keys, {materials.is_isotropic(name) for name in names if name not in own})
    else:
        keys = _by_share(keys, sheets=bool(stack.sheets.any()), plies=not stack.sheets.all())
    unknown = [name for name in names if not materials.has_expansion(name)]
    if unknown and "cure_temperature" in keys:
        key = "alpha" if materials.is_isotropic(unknown[0]) else "alpha1"
        raise InputError(f"materials.{unknown[0]}.{key}", "is missing, and cure_temperature needs it; add it")
    return Layup(stack, {"cure_temperature": glare.CURE_TEMPERATURE} | keys if named and not unknown else keys, own)


def _glare_defaults(named: Glare, keys: dict[str, Any], materials: Materials) -> dict[str, Any]:
    """Its own prepreg comes with its own ply thickness."""
    fibers = [materials.find(name, "fiber") for name in possible(keys.get("fiber", glare.FIBER))]
    is_own = all(materials.is_from(name, glare.OWN_PREPREG) for name in fibers)
    ply = glare.OWN_PLY_THICKNESS if is_own else glare.PLY_THICKNESS
    defaults = {"ply_thickness": ply, "sheet_thickness": named.sheet_thickness, "fiber": glare.FIBER}
    return defaults | ({METAL: named.metal} if named.metal else {})


def _by_stock(keys: dict[str, Any], unsized: set[bool]) -> dict[str, Any]:
    """`unsized` has, for each material with no ply thickness of its own, whether it is a sheet."""
    for key, is_sheet in (("ply_thickness", False), ("sheet_thickness", True)):
        if is_sheet in unsized and key not in keys:
            ways = "by ply_thickness and sheet_thickness, by each material's ply_thickness, or by thickness"
            raise InputError(key, f"is missing; size a laminate {ways}")
    return {key: value for key, value in keys.items() if key not in ("thickness", "metal_fraction")}


def _by_share(keys: dict[str, Any], sheets: bool, plies: bool) -> dict[str, Any]:
    keys = dict(keys)
    if "thickness" not in keys:
        raise InputError("thickness", 'is missing; add it, as in thickness = "3 mm", or give ply_thickness')
    if sheets and plies and "metal_fraction" not in keys:
        raise InputError("metal_fraction", "is missing; say how much of the thickness is metal, from 0 to 1")
    if not (sheets and plies) and possible(keys.get("metal_fraction")) != (float(sheets),):
        keys.pop("metal_fraction", None)
    return keys


def _angle_options(angles: Any) -> list[str]:
    if isinstance(angles, Range):
        if angles.step is None or (angles.high - angles.low) / angles.step > MAX_ANGLES:
            raise InputError(
                "angles", f"a range of angles needs a step, such as step = 5, and at most {MAX_ANGLES} steps"
            )
        angles = np.arange(angles.low, angles.high + angles.step / 2, angles.step).tolist()
    listed = angles if isinstance(angles, list) else possible(angles)
    return [f"{option:.9f}" if isinstance(option, float) else str(option) for option in listed]


def _label(group: tuple[Ply, ...]) -> str:
    return format_layup(group, total=True)[1:-2]
