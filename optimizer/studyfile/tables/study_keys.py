"""Lists the keys of a study that a table's columns may set, by their full names, their endings and their synonyms."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from ...models.errors import InputError
from ...models.geometry.shapes import FALLBACKS
from ..builders.materials import METAL_KEYS, PLY_KEYS, Materials
from ..builders.sections import idle_walls, wall_names
from ..builders.wall_inheritance import WallReader
from ..parsing.file_limits import TABLE_KEYS
from ..parsing.key_paths import child_key
from ..parsing.schema_check import checked_table
from ..parsing.spelling import is_misspelling, squeezed
from ..parsing.text import Document
from ..schema.document import SHORT_WALLS, Path, StudyTable, leaves
from ..schema.fields import Table
from ..schema.materials import MaterialTable
from ..schema.member import MemberTable
from ..schema.walls import WallTable

# Tables often have notes under these titles, so they set a key only where the base has it, or in full.
_TITLES_OF_NOTES = {"source", "cost", "case", "type", "measured", "modes", "mass"}
_VAGUE_SYNONYMS = {"position", "location", "number", "laminate", "stack", "start", "end", "left", "right"}
# A shorter title is one letter from too many ordinary words: code and core, form and from.
_SHORTEST_MISSPELT = 5
_SETTINGS = ("goal", "limits", "search", "sweep", "units", *TABLE_KEYS)


class StudyKeys:
    """The keys that a column may name: first those that the base gives, then all that it could.

    `is_open` tells of a top-level key whether columns may set it, or anything under it.
    """

    def __init__(self, base: Document, is_open: Callable[[str | int], bool] = lambda _: True) -> None:
        tables = [child_key(base, key) for key in TABLE_KEYS]
        self.base = {key: value for key, value in base.items() if key not in tables}
        self.base |= {} if child_key(base, "member") else {"member": {}}
        table, self._is_open = checked_table(self.base), is_open
        self._values = dict(leaves(table))
        materials = Materials(table.materials)
        # A base may leave to the table what it needs to be built. Its walls name the library's materials.
        with suppress(InputError):
            WallReader(table, materials).walls(wall_names(table), idle_walls(table.member))
        self.member = table.member
        walls = [] if table.bay else [name for name in wall_names(table) if name != "walls"]
        self._walls = [*walls, *(other for pair in FALLBACKS.items() if set(pair) & set(walls) for other in pair)]
        possible = {
            (*_table_of(name), *path): synonyms
            for name in self._walls
            for path, synonyms in _possible(WallTable.model_construct(), ()).items()
        }
        possible |= _possible(table.model_copy(update={"materials": materials.tables}), ())
        possible |= _possible(table.walls or WallTable.model_construct(), ("walls",))
        self._given = _Names.of({path: possible.get(path, []) for path in self._values if is_open(path[0])})
        self._possible = _Names.of({path: synonyms for path, synonyms in possible.items() if is_open(path[0])})

    def matches(self, path: Path, has_unit: bool) -> list[Path]:
        """The keys that a title, split at its dots, may name."""
        found = self._by_name(_joined(path), has_unit) if path else []
        table = StudyTable.meanings().get(squeezed(str(path[0]))) if len(path) > 1 and len(found) != 1 else None
        if table is None:
            return found
        if not self._is_open(table):
            raise InputError(".".join(map(str, path))[:60], "is not a key that this table can set; remove the column")
        is_unnumbered = table in ("load", "brace", "support", "stiffener") and not isinstance(path[1], int)
        return [(table, *(0,) * is_unnumbered, *path[1:])]

    def misspelt(self, name: str) -> list[Path]:
        """The keys that one slip of the finger would make this name of."""
        word, given, possible = name.replace(".", " ").strip(), self._given, self._possible
        tiers = (given.whole, given.tails, possible.whole, possible.tails) * (len(word) >= _SHORTEST_MISSPELT)
        return next((found for tier in tiers for key, found in tier.items() if is_misspelling(word, key)), [])

    def has_length(self, path: Path) -> bool:
        """Whether the base gives the key a number, and not a word."""
        return not isinstance(self._values.get(path, ""), str)

    @cached_property
    def sizes(self) -> dict[str, tuple[Path, ...]]:
        """The keys that each size of a section table sets, for the sizes that this section has."""
        if not self._is_open("member"):
            return {}
        section = self.member.section
        found: dict[str, tuple[Path, ...]] = {
            key: (("member", key),)
            for key in ("length", "depth", "width", "diameter", "lip", "corner_radius")
            if key in MemberTable.documented() and section in (MemberTable.declared(key, "sections") or [section])
        }
        if self.member.top_width and self.member.bottom_width:
            found.pop("width", None)
        own = [path for path in self._values if path[-1] == "thickness" and path[0] in ("walls", *SHORT_WALLS)]
        own = [path for path in own if len(path) <= 3 and path != ("walls", "thickness")]
        for wall in filter(self._walls.__contains__, SHORT_WALLS):
            falling_back = (path for path in own if FALLBACKS.get(str(path[-2])) == wall)
            found[wall] = ((wall, "thickness"), *falling_back)
        return found | ({} if self.member.stringers else {"walls": (("walls", "thickness"), *own)})

    def _by_name(self, name: str, has_unit: bool) -> list[Path]:
        if name == "mass":
            # It is a result, or a maker's figure. A load's switch is named in full, as load[1].mass.
            return []
        given, possible = self._given, self._possible
        if found := given.whole.get(name) or possible.whole.get(name) or given.tails.get(name):
            return found
        by_synonym = given.synonyms.get(name) or possible.synonyms.get(name, [])
        found = possible.tails.get(name, [])
        # A height in mm may be a load's, or the section's depth.
        return list(dict.fromkeys(found + by_synonym)) if has_unit or not found else found


def _table_of(wall: str) -> Path:
    return (wall,) if wall in SHORT_WALLS else ("walls", wall)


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
