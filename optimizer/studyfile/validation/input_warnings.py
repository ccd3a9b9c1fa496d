"""Input that can be read, but may not mean what it says."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...models.errors import Doubt
from ...models.layup import layup_doubts, parse_glare
from ..builders.laminates import Layup
from ..builders.materials import Materials
from ..builders.sections import idle_walls
from ..builders.wall_inheritance import described_walls
from ..builders.walls import WallPlan
from ..quantities.parser import thousands_doubt
from ..quantities.units import Quantity
from ..schema.document import StudyTable, key_of, leaves
from ..schema.materials import MaterialTable
from ..schema.values import possible

# Pa. Resins, foams and wood lie below, and every structural metal above.
_SOFTEST_METAL = 15e9
# A weave's two moduli lie within this ratio, and a tape's far beyond it.
_WOVEN = 1.5
# A tape's major Poisson's ratio is about 0.3, and its minor one under this.
_MINOR_POISSON = 0.1
# Strength over modulus. No structural material takes so much elastic strain, or so little.
_STRAINS = (5e-5, 0.2)


def doubts_of(table: StudyTable, parts: list[WallPlan], materials: Materials) -> list[Doubt]:
    found = [*_number_doubts(table), *_idle_keys(table)]
    for name in materials.own:
        found += _material_doubts(name, materials.tables[name])
    for part in parts:
        for text, layup in part.layups.items():
            found += _stack_doubts(text, layup, materials)
    return list(dict.fromkeys(found))


def _idle_keys(table: StudyTable) -> Iterator[Doubt]:
    member, described = table.member, described_walls(table)
    for name in filter(described.__contains__, idle_walls(member)):
        yield Doubt(described[name].key, "changes nothing, since these stringers have no such wall")
    if idle_walls(member) and member.stringers and member.stringers.width:
        yield Doubt("member.stringers.width", "changes nothing, since a blade has none")


def _number_doubts(table: StudyTable) -> Iterator[Doubt]:
    for path, leaf in leaves(table):
        for value in possible(leaf):
            if isinstance(value, Quantity) and value.typed:
                yield Doubt(key_of(path), thousands_doubt(value.typed))


def _material_doubts(name: str, table: MaterialTable) -> Iterator[Doubt]:
    values = {key: _middle(value) for key, value in table.given().items() if key not in ("source", "strain_limits")}
    for key, problem in (*_swapped_constants(values), *_odd_strengths(values)):
        yield Doubt(f"materials.{name}.{key}", problem)


def _swapped_constants(values: dict[str, float]) -> Iterator[tuple[str, str]]:
    if "E1" not in values:
        return
    along, across = values["E1"], values["E2"]
    if across > _WOVEN * along:
        turned = "which turns every ply by 90 degrees. Direction 1 runs along the fibers: swap E1 and E2"
        yield "E2", f"is {across / along:.3g} times E1, {turned}, and give the major ratio as nu12"
    if along > _WOVEN**2 * across:
        if 0 < values["nu12"] < _MINOR_POISSON:
            major = values["nu12"] * along / across
            yield "nu12", f"is as small as the minor ratio nu21; if it is that, write nu12 = {major:.3g}"
        if values.get("Yt", 0) > values.get("Xt", 0):
            yield "Yt", "is above Xt; X is along the fibers and Y across them, so they may be swapped"
        if values["G12"] > _WOVEN * across:
            yield "G12", "is well above E2, which it is in no tape; they may be swapped, or differ in their unit"
    elif values["G12"] > max(along, across):
        yield "G12", "is above E1 and E2; check its unit, and that the constants are along the fibers"


def _odd_strengths(values: dict[str, float]) -> Iterator[tuple[str, str]]:
    moduli = {"yield_strength": "E", "Xt": "E1", "Xc": "E1", "Yt": "E2", "Yc": "E2", "S": "G12"}
    for key, modulus in moduli.items():
        if key in values and not _STRAINS[0] < values[key] / values[modulus] < _STRAINS[1]:
            yield key, f"is {values[key] / values[modulus]:.2g} times {modulus}; check the units of both"


def _stack_doubts(text: str, layup: Layup, materials: Materials) -> Iterator[Doubt]:
    tables = {name: materials.tables[name] for name in layup.material_names(materials)}

    def is_fabric(name: str | None) -> bool:
        """The lay-up's text has its names in lower case."""
        meant = [name] if name else [fiber.lower() for fiber in possible(layup.keys.get("fiber", ""))]
        plies = [table for known, table in tables.items() if known.lower() in meant and table.E1]
        return any(1 / _WOVEN < _middle(table.E2) / _middle(table.E1) < _WOVEN for table in plies)

    found = [] if parse_glare(text) else layup_doubts(text, is_fabric)
    if parse_glare(text) and "cure_temperature" not in layup.keys:
        found.append(Doubt("layup", "is GLARE, but its cure stress is left out; give each of its materials its alpha"))
    moduli = {name: _middle(table.E) for name, table in tables.items() if table.E}
    if soft := [name for name, modulus in moduli.items() if modulus < _SOFTEST_METAL]:
        found += _soft_sheets(soft[0], len(soft) < len(moduli), layup.keys)
    return (replace(doubt, key=f"{layup.stack.owner}.{doubt.key}") for doubt in found)


def _soft_sheets(name: str, beside_metal: bool, keys: dict[str, Any]) -> list[Doubt]:
    """Any layer with E and nu is sized as a sheet, a film of adhesive too."""
    mend = f"to size it as a ply, give {name} E1, E2, G12 and nu12, and write 0:{name}"
    if "metal_fraction" in keys:
        problem = f"counts '{name}' as metal, so it takes its share of metal_fraction; {mend}"
        return [Doubt("layup", problem, grave=beside_metal)]
    return [Doubt("layup", f"counts '{name}' as metal, so it is as thick as each sheet; {mend}")] * beside_metal


def _middle(leaf: Any) -> float:
    values = possible(leaf)
    return float(sum(values) / len(values))
