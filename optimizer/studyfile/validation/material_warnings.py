"""Warns of constants that no structural material has, and of [materials] tables that nothing uses."""

import math
from collections.abc import Iterator
from typing import Any

from ...models.errors import InputWarning
from ...models.library import is_family_name
from ..builders.materials import EXPANSIONS, Materials
from ..builders.walls import MATERIAL_KEYS, WallPlan
from ..schema.materials import MaterialTable
from ..schema.values import possible

SOFTEST_METAL = 15e9
"""Pa. Resins, foams and wood lie below, and every structural metal above."""
WOVEN = 1.5
"""A weave's two moduli lie within this ratio, and a tape's far beyond it."""
UNUSED = "is used by no wall"
# A tape's major Poisson's ratio is about 0.3, and its minor one under this.
_MINOR_POISSON = 0.1
# Wood reaches about this much, along its grain.
_LARGEST_POISSON = 0.7
# Strength over modulus. No structural material takes so much elastic strain, or so little.
_STRAINS = (5e-5, 0.2)
# The same, for a metal and along a ply's fibers. Metallic glass reaches 2 %, and S-glass under 6 %.
_METAL_STRAIN, _FIBER_STRAIN = 0.025, 0.06
# Just past diamond's modulus, in Pa, and osmium's density, in kg/m³.
_STIFFEST, _DENSEST = 1.3e12, 23_000
# √(E/ρ), in m/s: from below the softest plastics and foams to above diamond.
_SOUND_SPEEDS = (250, 20_000)
# A ply's E2 or G12 over its E1 is above a five-hundredth even with the stiffest pitch fibers.
_LEAST_MODULUS_RATIO = 2e-3
# 1/K. Fused silica and Invar expand by some hundred times as much.
_LEAST_EXPANSION = 1e-9

_Found = Iterator[tuple[str, str]]


def material_warnings(materials: Materials, parts: list[WallPlan]) -> Iterator[InputWarning]:
    """The warnings on each material that the study defines. `parts` are all of its walls."""
    used = _used_names(materials, parts)
    for name in materials.own:
        if materials.is_unchanged(name):
            continue
        if name not in used:
            advice = f"the walls are of {', '.join(used[:8])}. Name it in a wall, rename the table, or remove it"
            yield InputWarning(f"materials.{name}", f"{UNUSED}, so it changes nothing; {advice}")
        other = materials.other_names.get(name, name)
        if materials.may_be_another_product(name) and not is_family_name(other):
            advice = f"to have the library's values there, add an empty table [materials.{other}]"
            yield InputWarning(
                f"materials.{name}", f"is also used for '{other}', which is another name for it; {advice}"
            )
        problems: dict[str, str] = {}
        for key, problem in _implausible(materials.tables[name]):
            problems.setdefault(key, problem)
        yield from (InputWarning(f"materials.{name}.{key}", problem) for key, problem in problems.items())


def middle(leaf: Any) -> float:
    """The value itself, or the mean of a range's ends or of the choices."""
    values = possible(leaf)
    return float(sum(values) / len(values))


def _used_names(materials: Materials, parts: list[WallPlan]) -> list[str]:
    names = [name for part in parts for layup in part.layups.values() for name in layup.material_names(materials)]
    given = (leaf for part in parts for key, leaf in part.keys.items() if key in MATERIAL_KEYS)
    return list(dict.fromkeys([*names, *(materials.find(name, "") for leaf in given for name in possible(leaf))]))


def _implausible(table: MaterialTable) -> _Found:
    given = {key: leaf for key, leaf in table.given().items() if key not in ("source", "strain_limits")}
    values = {key: middle(leaf) for key, leaf in given.items()}
    for key, leaf in given.items():
        for value in possible(leaf):
            yield from _out_of_range(key, value, values)
    yield from _unit_slips(values)
    yield from _swapped_constants(values)
    yield from _odd_strengths(values)
    strains = [max(possible(leaf)) for leaf in table.strain_limits or ()]
    if strains and (strains[0] > _FIBER_STRAIN or max(strains) > _STRAINS[1]):
        yield "strain_limits", 'are more than a ply can take; write a percentage with its sign, as in "0.8 %"'


def _out_of_range(key: str, value: float, values: dict[str, float]) -> _Found:
    """Zero is a deliberate idealization of a Poisson's ratio or an expansion."""
    if key == "nu12" and not 0 <= value <= _LARGEST_POISSON:
        yield key, f"is {value:g}, but a tape has about 0.3 and a weave about 0.05; check its sign and decimal point"
    is_metal = values.get("E", 0) > SOFTEST_METAL
    if key == "nu" and (value < 0 or (is_metal and value and not 0.05 <= value <= 0.45)):
        yield key, f"is {value:g}, but metals have about 0.3; check its sign and decimal point"
    if key in ("E", "E1", "E2", "G12") and value > _STIFFEST:
        yield key, f"is {value / 1e9:.4g} GPa, which is stiffer than diamond; check its unit"
    if key == "density" and value > _DENSEST:
        yield key, f"is {value:.5g} kg/m³, which is denser than any metal; check its unit, and that it is not a weight"
    if key in EXPANSIONS and 0 < abs(value) < _LEAST_EXPANSION:
        yield key, f'is {value:.2g} per kelvin, which is next to nothing; write it like "23 ppm/K" or "23e-6 /K"'
    if key == "alpha" and value < 0:
        yield key, "is negative, but metals expand as they warm; check its sign"


def _unit_slips(values: dict[str, float]) -> _Found:
    key = "E" if "E" in values else "E1"
    stiffest, density = max(values[key], values.get("E2", 0)), values["density"]
    is_told = stiffest > _STIFFEST or density > _DENSEST
    if not is_told and not _SOUND_SPEEDS[0] < math.sqrt(stiffest / density) < _SOUND_SPEEDS[1]:
        pair = f"{values[key] / 1e9:.3g} GPa at a density of {density:.4g} kg/m³"
        yield key, f"is {pair}, which fits no structural material; check the units of both"
    for other in ("E2", "G12") if key == "E1" else ():
        if values[other] < _LEAST_MODULUS_RATIO * values["E1"]:
            yield other, f"is only {values[other] / values['E1']:.2g} times E1; check the units of both"


def _swapped_constants(values: dict[str, float]) -> _Found:
    if "E1" not in values:
        return
    along, across = values["E1"], values["E2"]
    if across > WOVEN * along:
        turned = "which turns every ply by 90 degrees. Direction 1 runs along the fibers: swap E1 and E2"
        yield "E2", f"is {across / along:.3g} times E1, {turned}, and give the major ratio as nu12"
    if along <= WOVEN**2 * across:
        if values["G12"] > max(along, across):
            yield "G12", "is above E1 and E2; check its unit, and that the constants are along the fibers"
        return
    if 0 < values["nu12"] < _MINOR_POISSON:
        major = values["nu12"] * along / across
        yield "nu12", f"is as small as the minor ratio nu21; if it is that, write nu12 = {major:.3g}"
    if values.get("Yt", 0) > values.get("Xt", 0):
        yield "Yt", "is above Xt; X is along the fibers and Y across them, so they may be swapped"
    if values.get("Yt", 0) > WOVEN * values.get("Yc", 0):
        yield "Yt", "is well above Yc, but a tape is weaker across its fibers in tension; they may be swapped"
    if values["G12"] > WOVEN * across:
        yield "G12", "is well above E2, which it is in no tape; they may be swapped, or differ in their unit"
    if values.get("alpha1", 0) > values.get("alpha2", 0):
        yield "alpha1", "is above alpha2, but a tape expands least along its fibers; they may be swapped"


def _odd_strengths(values: dict[str, float]) -> _Found:
    moduli = {"yield_strength": "E", "Xt": "E1", "Xc": "E1", "Yt": "E2", "Yc": "E2", "S": "G12"}
    for key, modulus in moduli.items():
        if key in values:
            stiff = {"E": _METAL_STRAIN, "E1": _FIBER_STRAIN} if values[modulus] > SOFTEST_METAL else {}
            if not _STRAINS[0] < (strain := values[key] / values[modulus]) < stiff.get(modulus, _STRAINS[1]):
                yield key, f"is {strain:.2g} times {modulus}; check the digits and units of both"
