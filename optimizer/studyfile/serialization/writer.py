"""Writes a study back as a document: whole, as one fixed design, or as the facts that define its problem."""

import re
import zlib
from collections.abc import Callable
from typing import Any

from ...models.batch import Array, scalar
from ...models.layup import format_layup, parse_glare
from ...models.materials import Isotropic
from ...models.walls import Laminate
from ..builders.places import is_length, is_place
from ..builders.walls import Plan, WallPlan, ZonedPlan
from ..design_space.variables import Rows
from ..parsing.text import Document
from ..quantities.units import Quantity, Unit
from ..schema.bays import OF_A_BAY
from ..schema.document import SHORT_WALLS, Path, key_of, leaves
from ..schema.fields import Table
from ..schema.member import GradingTable
from ..schema.values import Catalogue, CatalogueColumn, Choices, Range, possible
from ..study import Study
from ..tables.case_table import CaseTable
from ..tables.catalogue import LABEL
from ..tables.table_source import in_place

_SEARCH_ONLY = ("goal", "search", "sweep", "walls", "catalogue")
# These may change between runs of one study.
_BUDGET = ("name", "units", "sweep", "search.trials", "search.time", "search.stall", "search.tolerance", "search.start")


def document_of(study: Study) -> Document:
    """A file that reads back as the same study, with its library materials spelled out."""
    first: dict[Range | Choices, Path] = {}

    def leaf(path: Path, value: Any) -> Any:
        if isinstance(value, Catalogue):
            return in_place(_catalogue_rows(study), value.unread)
        if isinstance(value, CatalogueColumn):
            # The catalogue's rows take this value's place when the file is read.
            return _written(value.options[0], path)
        if isinstance(value, Range | Choices) and first.setdefault(value, path) != path:
            return {"same_as": key_of(first[value])}
        return _written(value, path)

    return dict(mapped(study.table, leaf))


def _catalogue_rows(study: Study) -> list[dict[str, Any]]:
    rows = [{LABEL: label} for label in study.table.catalogue.options]
    for path, leaf in leaves(study.table):
        if isinstance(leaf, CatalogueColumn):
            key, cells = key_of(path), [_written(option, path) for option in leaf.options]
            for row, place in zip(rows, leaf.places, strict=True):
                row[key] = cells[place]
    return rows


def fixed_document(study: Study, x: Array, name: str) -> Document:
    """The design x as a file with no ranges."""
    rows, table = study.one(x), study.table
    kept = {key: value for key, value in table.given().items() if key not in (*_SEARCH_ONLY, *SHORT_WALLS)}
    kept |= _fixed_bays(study, rows) if table.bay else {}
    for wall in () if table.bay else study.design(rows).member.walls:
        home = kept if wall in (*SHORT_WALLS, "walls") else kept.setdefault("walls", {})
        home[wall] = _plan_keys(study, study.walls[wall], rows)
    if table.stiffener:
        kept["stiffener"] = [
            ({"at": own.at} if own.count is None else {"count": rows.whole(own.count)}) | wall_keys(study, plan, rows)
            for own, plan in zip(table.stiffener, study.stiffeners, strict=True)
        ]
    document = dict(mapped(kept, lambda path, value: _written(chosen(value, rows), path)))
    if document["member"].get("stringers", {}).get("type") == "blade":
        document["member"]["stringers"].pop("width", None)
    return document | {"name": name}


def _fixed_bays(study: Study, rows: Rows) -> dict[str, Any]:
    """The wall keys that all bays share stand under [walls]."""
    walls = [_plan_keys(study, plan, rows) for plan in study.walls.values()]
    shared = {key: value for key, value in walls[0].items() if all(wall.get(key) == value for wall in walls)}
    bays = [
        {key: value for key, value in bay.given().items() if key in OF_A_BAY}
        | {key: value for key, value in wall.items() if key not in shared}
        for bay, wall in zip(study.table.bay, walls, strict=True)
    ]
    return {"walls": shared, "bay": bays}


def _plan_keys(study: Study, plan: Plan, rows: Rows) -> dict[str, Any]:
    if not isinstance(plan, ZonedPlan):
        return wall_keys(study, plan, rows)
    built: Any = study.build_wall(plan, rows)
    ends = [0.0, *map(scalar, built.ends), 1.0]
    # A free end may leave a zone no length.
    kept = [index for index in range(len(plan.parts)) if ends[index] < ends[index + 1]]
    zones = [({} if i == kept[-1] else {"to": plan.ends[i]}) | wall_keys(study, plan.parts[i], rows) for i in kept]
    return {"zones": zones}


def chosen(leaf: Any, rows: Rows) -> Any:
    """What a value of the file comes to in one design."""
    if isinstance(leaf, CatalogueColumn):
        return leaf.options[leaf.places[int(rows.x[0, rows.space.column(leaf)])]]
    value = rows(leaf)
    if not isinstance(leaf, Range | Choices) or isinstance(value, str | float):
        return value
    return Quantity(scalar(value), rows.space.variables[rows.space.column(leaf)].unit)


def wall_keys(study: Study, plan: WallPlan, rows: Rows) -> dict[str, Any]:
    """One design's keys for a wall, with the lay-up written out."""
    if not plan.layups:
        return {key: value for key, value in plan.keys.items() if key not in GradingTable.model_fields}
    layup = plan.layup(rows)
    keys = {key: value for key, value in layup.keys.items() if key != "angles"}
    for key in ("ply_thickness", "sheet_thickness"):
        if type(keys.get(key)) is float:
            keys[key] = Quantity(keys[key], Unit("mm", 1e-3))
    if type(keys.get("cure_temperature")) is float:
        # GLARE's name brings it.
        del keys["cure_temperature"]
    if layup.stack.template.is_fixed:
        return keys
    wall = study.build_wall(plan, rows)
    assert isinstance(wall, Laminate)
    if len({isinstance(wall.materials[i], Isotropic) for i in wall.thicknesses[0].nonzero()[0]}) == 1:
        keys.pop("metal_fraction", None)
    return keys | {"layup": notation(wall, study.fiber(plan, rows))}


def notation(wall: Laminate, fiber: str | None, row: int = 0) -> str:
    return format_layup([ply for ply, _ in wall.plies(row)], fiber)


def differences(stored: Study, given: Study) -> list[str]:
    """One line for each key at which the two pose different problems."""
    before, after = _facts(stored), _facts(given)
    absent = (None, "nothing")
    pairs = {key: (before.get(key, absent), after.get(key, absent)) for key in before | after}
    return [f"{key}: was {old[1]}, is {new[1]}" for key, (old, new) in pairs.items() if old[0] != new[0]]


def _facts(study: Study) -> dict[str, tuple[Any, str]]:
    """Each key's meaning, and its text."""
    facts: dict[str, tuple[Any, str]] = {}
    for path, leaf in leaves(study.table, defaults=True):
        key = key_of(path[1:] if len(path) > 2 and path[0] == "walls" and path[1] in SHORT_WALLS else path)
        if path[0] == "cases" and path[2] == "combine":
            # A case may have the name of any key.
            facts[key] = leaf, f"{leaf:g}"
            continue
        if key in _BUDGET or path[0] in _BUDGET or path[-1] == "source" or _is_of_angles(path):
            continue
        if isinstance(leaf, Catalogue | CaseTable):
            facts |= _facts_of_rows(leaf)
            continue
        meaning: Any = tuple(value.lower() if isinstance(value, str) else value for value in possible(leaf))
        if path[:2] == ("member", "strips") or (path[0] == "bay" and path[2] in ("name", "touches")):
            meaning = leaf
        if is_length(leaf) and is_place(path):
            meaning += ("m",)
        if isinstance(leaf, Range | Choices):
            meaning += (getattr(leaf, "step", 0), getattr(leaf, "log", 0))
            meaning += (study.space.variables[study.space.column(leaf)].name,)
        if path[-1] == "layup":
            meaning = [
                (
                    parse_glare(text),
                    [p.layups[text].stack.template for p in study.parts if text in p.layups][:1],
                )
                for text in possible(leaf)
            ]
        if isinstance(leaf, CatalogueColumn):
            facts[key] = (meaning, leaf.places), f"a column of the catalogue ({_digest((meaning, leaf.places))})"
        elif not (key.endswith(("depth_ratio", "width_ratio")) and meaning == (1,)):
            facts[key] = meaning, str(_written(leaf)).replace("'", "")
    for stack in study.stacks:
        if stack.plies:
            facts[f"{stack.owner}.angles"] = tuple(stack.options), "[" + ", ".join(stack.options) + "]"
    return facts


def _facts_of_rows(leaf: Catalogue | CaseTable) -> dict[str, tuple[Any, str]]:
    if isinstance(leaf, Catalogue):
        return {"catalogue": (leaf.options, f"{len(leaf.options):,} rows ({_digest(leaf.options)})")}

    def meaning(path: Path, value: Any) -> Any:
        return "free" if isinstance(value, Range | Choices) else value

    cases = [
        (case.name, case.factor, case.temperature, mapped([load.given(True) for load in case.loads], meaning))
        for case in leaf.cases
    ]
    return {"case_table": (cases, f"{len(cases):,} cases ({_digest(cases)})")}


def _digest(values: Any) -> str:
    """A short mark, by which a message tells two long lists apart."""
    return f"checksum {zlib.crc32(repr(values).encode()):08x}"


def _is_of_angles(path: Path) -> bool:
    """Their facts are those of the stacks."""
    return "angles" in (path[-2:] if isinstance(path[-1], int) else path[-1:])


def mapped(node: Any, leaf: Callable[[Path, Any], Any], path: Path = ()) -> Any:
    if isinstance(node, Table | dict):
        items = (node.given() if isinstance(node, Table) else node).items()
        return {key: mapped(child, leaf, (*path, key)) for key, child in items}
    if isinstance(node, list):
        return [mapped(child, leaf, (*path, i)) for i, child in enumerate(node)]
    return leaf(path, node)


def _written(value: Any, path: Path = ()) -> Any:
    if isinstance(value, CaseTable):
        return value.written
    if isinstance(value, Choices):
        return {"choices": [_written(option, path) for option in value.options]}
    if isinstance(value, Range):
        parts = {"min": value.low, "max": value.high, "step": value.step, "log": value.log or None}
        return {key: _written(part, path) for key, part in parts.items() if part is not None}
    if not isinstance(value, Quantity):
        return value
    if path[-1:] == ("count",):
        return round(value)
    if value.typed or not value.unit.label:
        return value.typed or float(value)
    unit = value.unit
    # The fewest digits that read back as the same number.
    texts = [f"{value.unit.number(value):.{digits}g}" for digits in range(12, 18)]
    exact = next((text for text in texts if Quantity(float(text) * unit.size + unit.zero) == value), texts[-1])
    # Three decimals could be taken for thousands.
    exact += "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", exact))
    return f"{exact} {value.unit.label}"
