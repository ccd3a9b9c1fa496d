"""Warns of input that can be read, but may not mean what it says."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...models.errors import InputWarning
from ...models.layup import layup_warnings, parse_glare
from ..builders.laminates import Layup
from ..builders.materials import Materials
from ..builders.sections import idle_walls
from ..builders.wall_inheritance import described_walls
from ..builders.walls import WallPlan
from ..quantities.parser import thousands_warning
from ..quantities.units import Quantity
from ..schema.document import StudyTable, key_of, leaves
from ..schema.values import possible
from ..tables.catalogue import catalogue_warnings
from .material_warnings import SOFTEST_METAL, WOVEN, material_warnings, middle

_FREEZING = 273.15  # K
_COLDEST_CURE = _FREEZING + 10


def input_warnings(table: StudyTable, parts: list[WallPlan], materials: Materials) -> list[InputWarning]:
    found = [*_number_warnings(table), *_idle_keys(table)]
    for part in parts:
        for text, layup in part.layups.items():
            found += _stack_warnings(text, layup, materials)
    found += [*_cure_warnings(table), *material_warnings(materials, parts)]
    found += [*catalogue_warnings(table), *(table.case_table.warnings if table.case_table else ())]
    return list(dict.fromkeys(found))


def _idle_keys(table: StudyTable) -> Iterator[InputWarning]:
    member, described = table.member, described_walls(table)
    for name in filter(described.__contains__, idle_walls(member)):
        yield InputWarning(described[name].key, "changes nothing, since these stringers have no such wall")
    if "flange" in idle_walls(member) and member.stringers and member.stringers.width:
        yield InputWarning("member.stringers.width", "changes nothing, since a blade has none")


def _number_warnings(table: StudyTable) -> Iterator[InputWarning]:
    for path, leaf in leaves(table):
        for value in possible(leaf):
            if isinstance(value, Quantity) and value.typed:
                yield InputWarning(key_of(path), thousands_warning(value.typed))


def _cure_warnings(table: StudyTable) -> Iterator[InputWarning]:
    """Laminate programs take the drop from cure to service, such as -160 K, where critload takes both temperatures."""
    for path, leaf in leaves(table):
        if path[-1] == "cure_temperature" and (coldest := min(possible(leaf))) < _COLDEST_CURE:
            problem = (
                f"is {coldest - _FREEZING:.4g} °C, which is too cold for a cure. It is the temperature of the cure "
                'itself, such as "180 degC", and not the drop from it; give that in service as `temperature`'
            )
            yield InputWarning(key_of(path), problem, grave=coldest < _FREEZING - 1e-6)


def _stack_warnings(text: str, layup: Layup, materials: Materials) -> Iterator[InputWarning]:
    tables = {name: materials.tables[name] for name in layup.material_names(materials)}

    def is_fabric(name: str | None) -> bool:
        """The lay-up's text has its names in lower case."""
        meant = [name] if name else [fiber.lower() for fiber in possible(layup.keys.get("fiber", ""))]
        plies = [table for known, table in tables.items() if known.lower() in meant and table.E1]
        return any(1 / WOVEN < middle(table.E2) / middle(table.E1) < WOVEN for table in plies)

    found = [] if parse_glare(text) else layup_warnings(text, is_fabric)
    if parse_glare(text) and "cure_temperature" not in layup.keys:
        found.append(
            InputWarning("layup", "is GLARE, but its cure stress is left out; give each of its materials its alpha")
        )
    for key, is_sheet in () if parse_glare(text) else (("ply_thickness", False), ("sheet_thickness", True)):
        sized = [name in layup.ply_thicknesses for name in tables if materials.is_isotropic(name) == is_sheet]
        if key in layup.keys and sized and all(sized):
            found.append(
                InputWarning(key, "changes nothing here, since each of these materials has its own ply_thickness")
            )
    moduli = {name: middle(table.E) for name, table in tables.items() if table.E}
    if soft := [
        name for name, modulus in moduli.items() if modulus < SOFTEST_METAL and name not in layup.ply_thicknesses
    ]:
        found += _soft_sheets(soft[0], len(soft) < len(moduli), layup.keys)
    return (replace(warning, key=f"{layup.stack.owner}.{warning.key}") for warning in found)


def _soft_sheets(name: str, beside_metal: bool, keys: dict[str, Any]) -> list[InputWarning]:
    """Any layer with E and nu is sized as a sheet, a film of adhesive too."""
    mend = f"to size it as a ply, give {name} E1, E2, G12 and nu12, and write 0:{name}"
    if "metal_fraction" in keys:
        problem = f"counts '{name}' as metal, so it takes its share of metal_fraction; {mend}"
        return [InputWarning("layup", problem, grave=beside_metal)]
    return [InputWarning("layup", f"counts '{name}' as metal, so it is as thick as each sheet; {mend}")] * beside_metal
