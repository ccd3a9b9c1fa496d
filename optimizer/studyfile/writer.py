"""A study written back: whole, as one fixed design, or as the facts that define its problem."""

from collections.abc import Callable
from typing import Any

from ..models.batch import Array, scalar
from ..models.layup import format_layup, parse_glare
from ..models.materials import Isotropic
from ..models.walls import Laminate
from .fields import Table
from .schema import Path, key_of, leaves
from .study import Study
from .text import Document
from .units import Quantity, Unit
from .values import Choices, Range, possible
from .variables import Rows

_SEARCH_ONLY = ("goal", "search", "sweep", "walls")
# These may change between runs of one study.
_BUDGET = ("name", "units", "sweep", "search.trials", "search.time", "search.stall")


def document_of(study: Study) -> Document:
    """A file that reads back as the same study, with its library materials spelled out."""
    first: dict[Range | Choices, Path] = {}

    def leaf(path: Path, value: Any) -> Any:
        if isinstance(value, Range | Choices) and first.setdefault(value, path) != path:
            return {"same_as": key_of(first[value])}
        return _written(value)

    return dict(_mapped(study.table, leaf))


def fixed_document(study: Study, x: Array, name: str) -> Document:
    """The design x as a file with no ranges."""
    rows = study.one(x)
    kept = {key: value for key, value in study.table.given().items() if key not in _SEARCH_ONLY}
    for wall in study.walls:
        kept[wall] = {
            key: value for key, value in wall_keys(study, wall, rows).items() if key not in ("start", "end", "index")
        }
    return dict(_mapped(kept, lambda _, value: _written(chosen(value, rows)))) | {"name": name}


def resolved(node: Any, rows: Rows) -> Any:
    """Part of the file for one design, as plain values in SI."""

    def leaf(_: Path, value: Any) -> Any:
        value = chosen(value, rows)
        return float(value) if isinstance(value, float) else value

    return _mapped(node, leaf)


def chosen(leaf: Any, rows: Rows) -> Any:
    """What a value of the file comes to in one design."""
    value = rows(leaf)
    if not isinstance(leaf, Range | Choices) or isinstance(value, str | float):
        return value
    return Quantity(scalar(value), rows.space.variables[rows.space.column(leaf)].unit)


def wall_keys(study: Study, name: str, rows: Rows) -> dict[str, Any]:
    """One design's keys for a wall, with the lay-up written out."""
    plan = study.walls[name]
    if not plan.layups:
        return plan.keys
    layup = plan.layup(rows)
    keys = {key: value for key, value in layup.keys.items() if key != "angles"}
    for key in ("ply_thickness", "sheet_thickness"):
        if type(keys.get(key)) is float:
            keys[key] = Quantity(keys[key], Unit("mm", 1e-3))
    if layup.stack.template.is_fixed:
        return keys
    wall = study.build_walls(rows)[name]
    assert isinstance(wall, Laminate)
    if len({isinstance(wall.materials[i], Isotropic) for i in wall.thicknesses[0].nonzero()[0]}) == 1:
        keys.pop("metal_fraction", None)
    return keys | {"layup": notation(wall, study.fiber(name, rows))}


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
        key = key_of(path)
        if key in _BUDGET or path[0] in _BUDGET or path[-1] == "source" or "angles" in path[1:2]:
            continue
        meaning: Any = tuple(value.lower() if isinstance(value, str) else value for value in possible(leaf))
        if isinstance(leaf, Range | Choices):
            meaning += (getattr(leaf, "step", 0), getattr(leaf, "log", 0))
            meaning += (study.space.variables[study.space.column(leaf)].name,)
        if path[-1] == "layup":
            meaning = [
                (
                    parse_glare(text),
                    [p.layups[text].stack.template for p in study.walls.values() if text in p.layups][:1],
                )
                for text in possible(leaf)
            ]
        if not (key.endswith(("depth_ratio", "width_ratio")) and meaning == (1,)):
            facts[key] = meaning, str(_written(leaf)).replace("'", "")
    for stack in study.stacks:
        if stack.plies:
            facts[f"{stack.owner}.angles"] = tuple(stack.options), "[" + ", ".join(stack.options) + "]"
    return facts


def _mapped(node: Any, leaf: Callable[[Path, Any], Any], path: Path = ()) -> Any:
    if isinstance(node, Table | dict):
        items = (node.given() if isinstance(node, Table) else node).items()
        return {key: _mapped(child, leaf, (*path, key)) for key, child in items}
    if isinstance(node, list):
        return [_mapped(child, leaf, (*path, i)) for i, child in enumerate(node)]
    return leaf(path, node)


def _written(value: Any) -> Any:
    if isinstance(value, Choices):
        return {"choices": list(map(_written, value.options))}
    if isinstance(value, Range):
        parts = {"min": value.low, "max": value.high, "step": value.step, "log": value.log or None}
        return {key: _written(part) for key, part in parts.items() if part is not None}
    if not isinstance(value, Quantity):
        return value
    if not value.unit.label:
        return float(value)
    # The fewest digits that read back as the same number.
    texts = [f"{value / value.unit.size:.{digits}g}" for digits in range(12, 18)]
    exact = next((text for text in texts if Quantity(float(text) * value.unit.size) == value), texts[-1])
    return f"{exact} {value.unit.label}"
