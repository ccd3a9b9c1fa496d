"""Which key of the study a CSV column's title names."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any

from ...models.errors import InputError
from ...models.geometry.shapes import FALLBACKS
from ..builders.materials import METAL_KEYS, PLY_KEYS
from ..parsing.key_paths import path_of
from ..parsing.reader import read_table
from ..parsing.spelling import is_misspelling, plain_key, squeezed
from ..parsing.text import Document
from ..quantities.units import is_unit
from ..schema.document import RESULT_COLUMNS, SHORT_WALLS, Path, StudyTable, key_of, leaves
from ..schema.fields import Table
from ..schema.materials import MaterialTable
from ..schema.walls import WallTable
from ..study import Study

FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_HEADER = re.compile(r"(.*?)\s*(?:\(([^()]*)\)|\[([^\[\]]*[^\[\]\d][^\[\]]*)\])?", re.DOTALL)
_LONGEST_TITLE = 200
# Sheets often have notes under these titles, so they set a key only where the base has it, or in full.
_TITLES_OF_NOTES = {"source", "cost", "case", "type", "measured", "modes"}
_VAGUE_SYNONYMS = {"position", "location", "number", "laminate", "stack", "start", "end", "left", "right"}
# A shorter title is one letter from too many ordinary words: code and core, form and from.
_SHORTEST_MISSPELT = 5
_SETTINGS = ("goal", "limits", "search", "sweep", "units")
_PLY_WORDS = {"orientation", "orientations", "angle", "theta", "θ", "direction"}
_INPUT_WORDS = _PLY_WORDS | {
    *("ply", "plies", "layers", "thickness", "thk", "length", "span", "width", "depth", "height", "radius", "load"),
    *("force", "moment", "pressure", "modulus", "density", "material", "layup", "support", "supports", "temperature"),
    *("position", "laminate", "stack", "stacking"),
    *("nx", "ny", "nxy", "mx", "my", "l", "b", "h", "d", "t", "tf", "tw", "bf", "e", "p", "q"),
}


@dataclass(frozen=True)
class Column:
    """A column that names no key has no `path`, and is only carried along. `rivals` are the keys it might name."""

    title: str
    path: Path | None
    unit: str
    rivals: tuple[str, ...] = ()

    @property
    def words(self) -> set[str]:
        return set(re.findall(r"[^\W\d_]+", plain_key(self.title)))

    @property
    def is_of_plies(self) -> bool:
        return self.path is None and bool(self.words & _PLY_WORDS)

    @property
    def looks_like_input(self) -> bool:
        return self.path is None and bool(self.unit or self.words & _INPUT_WORDS)


class Keys:
    """The keys that a column may name: first those that the base gives, then all that it could."""

    def __init__(self, base: Document) -> None:
        table, walls = read_table(base), ["flange", "web"]
        given = [path for path, _ in leaves(table)]
        # A base may leave to the sheet what it needs to be built.
        with suppress(InputError):
            study = Study(base)
            table, walls = study.table, [name for name in study.walls if name != "walls"]
            walls += [other for pair in FALLBACKS.items() if set(pair) & set(walls) for other in pair]
        possible = _possible(table, ()) | _possible(table.walls or WallTable.model_construct(), ("walls",))
        of_walls = {
            (*((name,) if name in SHORT_WALLS else ("walls", name)), *path): synonyms
            for name in walls
            for path, synonyms in _possible(WallTable.model_construct(), ()).items()
        }
        possible = of_walls | possible
        self._given, self._possible = _Names.of({path: possible.get(path, []) for path in given}), _Names.of(possible)

    def column(self, title: str) -> Column:
        """A key may be cut short from the left as long as one key remains, and have its unit in brackets."""
        match = _HEADER.fullmatch(title[:_LONGEST_TITLE].translate(FULL_WIDTH).removeprefix("'"))
        name, unit = (match[1], (match[2] or match[3] or "").strip().strip("-")) if match else (title, "")
        column = self._column(title, name, unit)
        # As in length_mm, "length, mm" and "length / mm".
        for mark in re.finditer(r"[_ ,/]+", name) if not (column.path or column.rivals or unit) else ():
            if is_unit(label := name[mark.end() :]) and not label[0].isdigit():
                shorter = self._column(title, name[: mark.start()], label)
                if shorter.path or shorter.rivals:
                    return shorter
        return column

    def _column(self, title: str, name: str, unit: str) -> Column:
        path = path_of(name[:100])
        found = self._matches(_joined(path), has_unit=bool(unit)) if path else []
        if len(found) == 1:
            return Column(title, found[0], unit)
        if len(path) > 1 and (table := StudyTable.meanings().get(squeezed(str(path[0])))):
            is_unnumbered = table in ("load", "brace", "support", "stiffener") and not isinstance(path[1], int)
            return Column(title, (table, *(0,) * is_unnumbered, *path[1:]), unit)
        return Column(title, None, unit, tuple(map(key_of, found)))

    def _matches(self, name: str, has_unit: bool) -> list[Path]:
        given, possible = self._given, self._possible
        if found := given.whole.get(name) or possible.whole.get(name) or given.tails.get(name):
            return found
        by_synonym = given.synonyms.get(name) or possible.synonyms.get(name, [])
        found = possible.tails.get(name, [])
        # A height in mm may be a load's, or the section's depth.
        return list(dict.fromkeys(found + by_synonym)) if has_unit or not found else found

    def check(self, column: Column) -> None:
        """A misspelt or ambiguous key must not pass for a column of notes."""
        if column.path or column.title in RESULT_COLUMNS:
            return
        word = re.sub(r"[(\[].*", "", column.title).replace(".", " ")
        given, possible = self._given, self._possible
        tiers = (given.whole, given.tails, possible.whole, possible.tails) * (len(word.strip()) >= _SHORTEST_MISSPELT)
        misspelt = (found for tier in tiers for name, found in tier.items() if is_misspelling(word, name))
        if alike := column.rivals or tuple(map(key_of, next(misspelt, ()))):
            advice = f"did you mean '{alike[0]}'?" if len(alike) == 1 else f"write one of: {', '.join(alike[:12])}"
            raise InputError(column.title[:60], f"is not clearly one key of the study; {advice}")


def _possible(node: Any, path: Path) -> dict[Path, list[str]]:
    """Every key of the tables under `node`, with its synonyms."""
    found: dict[Path, list[str]] = {}
    if isinstance(node, Table):
        names: Iterable[str] = node.documented()
        if isinstance(node, MaterialTable):
            names = METAL_KEYS if node.E else PLY_KEYS if node.E1 else names
        for name in names:
            if name not in _TITLES_OF_NOTES and (*path, name)[0] not in _SETTINGS:
                found[*path, name] = node.declared(name, "synonyms")
    children = node.given(defaults=True) if isinstance(node, Table) else node
    for part, child in children.items() if isinstance(children, dict) else enumerate(children):
        if isinstance(child, Table | dict | list):
            found.pop((*path, part), None)
            found |= _possible(child, (*path, part))
    tables = ("walls", *SHORT_WALLS, "rules", "grading", "stations", "zones", "points", "strips", "stringers")
    return {key: synonyms for key, synonyms in found.items() if key[-1] not in tables}


def _joined(path: Path) -> str:
    return squeezed("".join(str(part + 1) if isinstance(part, int) else part for part in path))


@dataclass(frozen=True)
class _Names:
    """Keys by their whole name, by its tails, and by either with a synonym at the end."""

    whole: dict[str, list[Path]]
    tails: dict[str, list[Path]]
    synonyms: dict[str, list[Path]]

    @classmethod
    def of(cls, keys: dict[Path, list[str]]) -> "_Names":
        names = cls({}, {}, {})
        for path, synonyms in keys.items():
            for name in {_joined(path), _joined(tuple(part for part in path if part != 0))}:
                names.whole.setdefault(name, []).append(path)
            for start in range(1, len(path)):
                if isinstance(path[start], str):
                    names.tails.setdefault(_joined(path[start:]), []).append(path)
            for start, synonym in product(range(len(path)), set(synonyms) - _VAGUE_SYNONYMS):
                # One letter alone is too little to go by.
                if len(name := _joined((*path[start:-1], synonym))) > 1:
                    names.synonyms.setdefault(name, []).append(path)
        return names
