"""Builds the boundary conditions, braces and stiffeners from `member.supports` and their own tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ...models.errors import InputError, UnbuildableError
from ...models.supports import FIXED, FORK, FREE, MAX_STIFFENERS, SUPPORTS, Brace, End, Stiffener, Support, Supports
from ...models.walls import Wall
from ..schema.document import StudyTable
from ..schema.fields import listed
from ..schema.member import EndTable, SupportsTable
from ..schema.restraints import BraceTable, StiffenerTable, SupportTable
from ..schema.values import possible
from .places import Places


@dataclass(frozen=True)
class Restraints:
    supports: Supports
    interior_supports: tuple[Support, ...]
    braces: tuple[Brace, ...]
    stiffeners: tuple[Stiffener, ...]


def check_stiffeners(stiffeners: list[StiffenerTable]) -> None:
    most = 0
    for number, table in enumerate(stiffeners, 1):
        if (table.at is None) == (table.count is None):
            raise InputError(f"stiffener[{number}]", "needs either its place as `at`, or a `count` of equally spaced")
        most += len(listed(table.at)) if table.count is None else max(possible(table.count))
        if most > MAX_STIFFENERS:
            raise InputError(f"stiffener[{number}]", f"takes the member past {MAX_STIFFENERS} stiffeners; give fewer")


def build_restraints(table: StudyTable, stiffener_walls: Sequence[Wall], places: Places) -> Restraints:
    return Restraints(
        _supports(places.rows(table.member.supports), len(table.support)),
        _interior_supports(table.support, places),
        tuple(_brace(brace, f"brace[{number}]", places) for number, brace in enumerate(table.brace, 1)),
        tuple(_stiffeners(table.stiffener, stiffener_walls, places)),
    )


def _supports(given: str | SupportsTable, interior: int) -> Supports:
    if isinstance(given, str):
        return SUPPORTS[given]
    return Supports(_end(given.start), _end(given.end), interior=interior)


def _end(given: str | EndTable) -> End:
    if isinstance(given, str):
        return {"fork": FORK, "fixed": FIXED, "free": FREE}[given]
    return End(**{"lateral_deflection": given.deflection, "lateral_rotation": given.rotation} | given.given())


def _interior_supports(tables: list[SupportTable], places: Places) -> tuple[Support, ...]:
    found = {}
    for number, table in enumerate(tables, 1):
        key = f"support[{number}].at"
        at = places(table.at, key)
        if np.any((at == 0) | (at == 1)):
            raise UnbuildableError(key, "must lie between the ends, which member.supports describes")
        found[key] = Support(at, places.rows(table.bearing))
    for (first, one), (key, other) in combinations(found.items(), 2):
        if np.any(one.at == other.at):
            raise UnbuildableError(key, f"is the same as {first}; move or remove one")
    return tuple(found.values())


def _brace(brace: BraceTable, key: str, places: Places) -> Brace:
    stiffness, height = places.rows(brace.stiffness), places.rows(brace.height)
    if brace.type == "torsional" and isinstance(height, str) and height == "centroid":
        # The model's "centroid" stands for a torsional brace that has no height, and grips the whole section.
        height = 0.0
    at: Any = places(brace.at, f"{key}.at")
    held: Any = "centroid" if height is None else height
    return Brace(at, brace.type, height=held, stiffness=None if isinstance(stiffness, str) else stiffness)


def _stiffeners(tables: list[StiffenerTable], walls: Sequence[Wall], places: Places) -> Iterator[Stiffener]:
    for number, (table, wall) in enumerate(zip(tables, walls, strict=True), 1):
        if table.count is None:
            yield from (Stiffener(places(at, f"stiffener[{number}].at"), wall) for at in listed(table.at))
        else:
            count = places.rows.whole(table.count)
            yield from (Stiffener(k / (count + 1), wall) for k in range(1, count + 1))
