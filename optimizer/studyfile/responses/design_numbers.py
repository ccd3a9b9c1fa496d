"""Works out the numbers of a resolved design that formulas name, for a whole batch at once."""

from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ...models.batch import Array, vector
from ...models.design import Design
from ...models.errors import InputError
from ...models.figures import at
from ...models.geometry.properties import SectionProperties, section_properties
from ...models.walls import Laminate, Zoned
from ..builders.places import is_place
from ..design_space.variables import Rows
from ..parsing.spelling import suggestion
from ..schema.bays import OF_A_BAY
from ..schema.document import Path, key_of
from ..schema.values import possible

if TYPE_CHECKING:
    from ..study import Study

_DRAWS = 20


def numbers(study: "Study", rows: Rows, design: Design, path: Path) -> Array:
    """(n,) or (1,), in SI, as results give it; NaN for a design that has no such number."""
    found = _at_once(study, rows, design, path)
    if found is not None:
        return vector(found)
    each = (_within(described(study, rows, design, str(path[0]), row), path[1:])[0] for row in range(len(rows.x)))
    return np.array([value if isinstance(value, int | float) else np.nan for value in each], dtype=float)


def _at_once(study: "Study", rows: Rows, design: Design, path: Path) -> Any:
    """The usual numbers, which need no description of each design; None for any other."""
    member = design.member
    match path:
        case ("member", "length") if not study.table.bay:
            return member.length
        case ("member", str(key)) if not is_place(path) and not key.endswith("_ratio"):
            leaf = study.table.member.given().get(key)
            return rows(leaf) if all(isinstance(value, float) for value in possible(leaf)) else None
        case ("section", str(key)) if key in SectionProperties.__dataclass_fields__ and not member.is_panel:
            return getattr(section_properties(member), key)
        case (part, str(name), *within) if part == ("bays" if study.table.bay else "walls") and name in member.walls:
            return _of_wall(member.given_walls[name], tuple(within))
    return None


def _of_wall(wall: Any, path: Path) -> Any:
    match path:
        case ("zones", int(place), *within) if isinstance(wall, Zoned) and 0 <= place < len(wall.zones):
            return _of_wall(wall.zones[place], tuple(within))
        case (_,) if isinstance(wall, Zoned):
            return _of_wall(wall.zones[0], path)
        case ("thickness",):
            return wall.stiffness.thickness
        case ("ply_count",) if isinstance(wall, Laminate):
            return np.count_nonzero(wall.thicknesses > 0, axis=1)
        case ("metal_fraction",) if isinstance(wall, Laminate):
            return np.round(wall.metal_fraction, 14)
    return None


def described(study: "Study", rows: Rows, design: Design, part: str, row: int) -> Any:
    """One part of the design at `row` of a batch, as results give it, but with no response in it."""
    # It describes a Study, which checks its formulas by this.
    from ..serialization import description

    own, member, has_bays = study.one(rows.x[row]), design.member, bool(study.table.bay)
    match part:
        case "member" if has_bays:
            return study.table.member.given()
        case "member":
            return description.described_member(study, own, at(member.length, row))
        case "walls":
            return {} if has_bays else description.described_walls(study, own, member, row)
        case "bays" if has_bays:
            walls = description.described_walls(study, own, member, row)
            sizes = ({key: getattr(bay, key) for key in OF_A_BAY if key != "name"} for bay in study.table.bay)
            return {
                name: walls[name] | description.resolved(study, s, own) for name, s in zip(walls, sizes, strict=True)
            }
        case "braces":
            return description.resolved(study, study.table.brace, own) or None
        case "stiffeners":
            return description.described_stiffeners(study, own) or None
        case "section" if not member.is_panel:
            return described_section(section_properties(member), row)
    return None


def described_section(section: SectionProperties, row: int) -> dict[str, float]:
    return {name: at(getattr(section, name), row) for name in section.__dataclass_fields__}


def _within(node: Any, path: Path) -> tuple[Any, Path]:
    """What lies at `path`, and no path; or None if there is nothing there, and what is left of the path."""
    for depth, part in enumerate(path):
        key = str(part + 1) if isinstance(node, dict) and isinstance(part, int) else part
        if key not in (node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()):
            return None, path[depth:]
        node = node[key]
    return node, ()


def check_names(study: "Study", named: Iterable[tuple[str, Path]]) -> None:
    """Each path must be a number of some design. It comes after the response that names it."""
    for name, path in dict.fromkeys(named):
        tree = None
        for x in (
            np.vstack([study.space.samples(), study.space.drawn(_DRAWS)]) if len(study.space) else np.zeros((1, 0))
        ):
            with suppress(InputError):
                rows = study.one(x)
                tree = described(study, rows, study.design(rows), str(path[0]), 0)
                if isinstance(_within(tree, path[1:])[0], int | float):
                    break
        else:
            raise InputError(f"responses.{name}", _advice(tree, path))


def _advice(tree: Any, path: Path) -> str:
    rest = _within(tree, path[1:])[1]
    there = path[: len(path) - len(rest)]
    node, problem = _within(tree, there[1:])[0], f"'{key_of(path)[:80]}' is not a number of this design"
    if isinstance(node, list) and node:
        return f"{problem}; name one of {key_of(there)}[1] to [{len(node)}]"
    if isinstance(node, dict) and node:
        known = [key for key, child in node.items() if isinstance(child, int | float | dict | list)]
        return f"{problem}; under {key_of(there)}, {suggestion(str((rest or ('',))[0]), known)}"
    return f"{problem}; `critload analyze --json` shows those that it has"
