"""Matches the columns of a table to the keys of the study, by their titles."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from ...models.errors import InputError
from ..parsing.key_paths import assign, path_of
from ..parsing.schema_check import checked_table
from ..parsing.spelling import plain_key, squeezed
from ..parsing.text import Document
from ..quantities.units import is_unit
from ..schema.document import RESULT_COLUMNS, Path, key_of
from .section_symbols import is_property, plain_symbol, sizes_named
from .study_keys import StudyKeys

FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TITLE = re.compile(r"(.*?)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*[^\[\]\d][^\[\]]*)\])?", re.DOTALL)
_LONGEST_TITLE = 200
_TEXT_KEYS = ("name", "layup", "material", "fiber", "metal", "core", "skin", "start", "end", "case", "section", "type")
# These are keys, but section tables have the makers' labels under them.
_TITLES_OF_LABELS = ("section", "shape", "type")
_CELLS_TRIED = 8
_PLY_WORDS = {"orientation", "orientations", "angle", "theta", "θ", "direction"}
_INPUT_WORDS = _PLY_WORDS | {
    *("ply", "plies", "layers", "thickness", "thk", "length", "span", "width", "depth", "height", "radius", "load"),
    *("force", "moment", "pressure", "modulus", "density", "material", "layup", "support", "supports", "temperature"),
    *("position", "laminate", "stack", "stacking", "factor"),
    *("nx", "ny", "nxy", "mx", "my", "mz", "fx", "fy", "fz", "l", "b", "h", "d", "t", "tf", "tw", "bf", "e", "p", "q"),
}


@dataclass(frozen=True)
class Column:
    """A column, whose `title` is its `name` and its `unit`.

    It sets the keys at `paths`; with none, it is only carried along, and `rivals` are the keys that it might name.
    `by_symbol` marks a size of a section table. `is_spare` marks a column that is known to set nothing.
    """

    title: str
    name: str
    unit: str
    paths: tuple[Path, ...] = ()
    rivals: tuple[Path, ...] = ()
    by_symbol: bool = False
    is_spare: bool = False

    @property
    def words(self) -> set[str]:
        return set(re.findall(r"[^\W\d_]+", plain_key(self.title)))

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.paths) and plain_key(str(self.paths[0][-1])) not in _TEXT_KEYS

    @property
    def is_of_plies(self) -> bool:
        return not self.paths and bool(self.words & _PLY_WORDS)

    @property
    def looks_like_input(self) -> bool:
        return not (self.paths or self.is_spare) and bool(self.unit or self.words & _INPUT_WORDS)


class HeaderReader:
    """Matches titles to the keys of one base study.

    Parameters
    ----------
    keys
        The keys that a column may set.
    named
        The user's own key for each of some titles; an empty key leaves that column out.
    special
        The path for each squeezed title that is no key of the study, such as a load table's "factor".
    examples
        Some titles to suggest where none is understood.
    """

    def __init__(
        self,
        keys: StudyKeys,
        named: Mapping[str, str] | None = None,
        special: Mapping[str, Path] | None = None,
        examples: str = "member.length or web.layup",
    ) -> None:
        self.examples, self._keys, self._named, self._special = examples, keys, named or {}, special or {}

    def columns(self, titles: Sequence[str], rows: Sequence[Sequence[str]] = ()) -> list[Column]:
        """One for each title. The cells in `rows`, if given, settle the titles that have two meanings."""
        columns = [self._column(title) for title in titles]
        for i, column in enumerate(columns):
            if rows and self._is_label(column, [cells[i] for cells in rows]):
                columns[i] = Column(column.title, column.name, column.unit, is_spare=True)
        columns = self._with_symbols(columns)
        for i, column in enumerate(columns):
            if squeezed(column.name) == "height" and self._is_guessed(column) and "depth" in self._keys.sizes:
                columns[i] = self._height(column, columns, [cells[i] for cells in rows])
        return columns

    def check(self, columns: Sequence[Column]) -> None:
        """Refuses a table of plies, two columns for one key, and a key that is misspelt or ambiguous."""
        paths = [path for column in columns for path in column.paths]
        if not any(path[-1] == "layup" for path in paths):
            refuse_plies(columns)
        for path in paths:
            if paths.count(path) > 1:
                raise InputError(key_of(path), "has two columns; remove one")
        for column in columns:
            is_settled = column.paths or column.is_spare or column.title in RESULT_COLUMNS
            if not is_settled and (alike := [*map(key_of, column.rivals or self._keys.misspelt(column.name))]):
                advice = f"did you mean '{alike[0]}'?" if len(alike) == 1 else f"write one of: {', '.join(alike[:12])}"
                raise InputError(column.title[:60], f"is not clearly one key of the study; {advice}")

    def check_named(self, columns: Sequence[Column]) -> None:
        """Refuses a title of `named` that the table lacks."""
        for title in self._named.keys() - {self._own_title(column) for column in columns}:
            titles = ", ".join(column.title[:40] for column in columns[:30])
            raise InputError(f"columns.{title[:60]}", f"is not a column of the table; use one of: {titles}")

    def _own_title(self, column: Column) -> str | None:
        """The title under which the user has named the column's key."""
        loose = (title for title in self._named if plain_symbol(title) == plain_symbol(column.name))
        return column.title if column.title in self._named else next(loose, None)

    def _is_guessed(self, column: Column) -> bool:
        return self._own_title(column) is None

    def _column(self, title: str) -> Column:
        """A key may be cut short from the left as long as one key remains, and have its unit in brackets."""
        whole = Column(title, *_name_and_unit(title))
        # As in length_mm, "length, mm" and "length / mm".
        marks = () if whole.unit else re.finditer(r"[_ ,/]+", whole.name)
        splits = (Column(title, whole.name[: mark.start()], whole.name[mark.end() :]) for mark in marks)
        readings = [whole, *(split for split in splits if is_unit(split.unit) and not split.unit[0].isdigit())]
        for reading in readings:
            if (own := self._own_title(reading)) is not None:
                return self._as_named(reading, own)
        for reading in map(self._looked_up, readings):
            if reading.paths or reading.rivals:
                return reading
        return next((reading for reading in readings[1:] if reading.unit in ("mm", "cm", "m", "in")), whole)

    def _as_named(self, column: Column, own: str) -> Column:
        if not self._named[own]:
            return replace(column, is_spare=True)
        name, unit = _name_and_unit(self._named[own])
        found = self._looked_up(Column(column.title, name, unit or column.unit))
        if not found.paths:
            raise InputError(f"columns.{own[:60]}", f"must be one key in full, such as {self.examples}")
        return replace(found, name=column.name)

    def _looked_up(self, column: Column) -> Column:
        if special := self._special.get(squeezed(column.name)):
            return replace(column, paths=(special,))
        found = self._keys.matches(path_of(column.name[:100]), bool(column.unit))
        return replace(column, paths=(*found,)) if len(found) == 1 else replace(column, rivals=(*found,))

    def _is_label(self, column: Column, cells: list[str]) -> bool:
        """Whether a column such as Section holds nothing that its key could take."""
        if squeezed(column.name) not in _TITLES_OF_LABELS or not self._is_guessed(column):
            return False
        distinct = list(dict.fromkeys(filter(None, cells)))[:_CELLS_TRIED]
        paths = (column.paths or column.rivals)[:_CELLS_TRIED]
        return not any(_takes(self._keys.base, path, cell) for path in paths for cell in distinct)

    def _with_symbols(self, columns: list[Column]) -> list[Column]:
        """Reads the sizes that a section table gives by their symbols. One bare letter is too little to go by."""
        symbols = {i: self._symbol(c) for i, c in enumerate(columns) if self._may_be_symbol(c)}
        taken = {path for i, column in enumerate(columns) if i not in symbols for path in column.paths}
        sizes = {size: paths for size, paths in self._keys.sizes.items() if taken.isdisjoint(paths)}
        if not sizes.keys() >= self._keys.sizes.keys() & {"web", "flange"}:
            sizes.pop("walls", None)
        named = sizes_named(symbols.values(), sizes)
        read = {i: sizes[named[symbol]] for i, symbol in symbols.items() if symbol in named}
        if len(read) == 1 and not any(columns[i].unit or len(symbols[i]) > 1 for i in read):
            read = {}
        is_of_sections = bool(read) or not taken.isdisjoint(self._keys.sizes.get("depth", ()))
        found = list(columns)
        for i, symbol in symbols.items():
            column = columns[i]
            if i in read:
                found[i] = replace(column, paths=read[i], rivals=(), by_symbol=True)
            elif is_of_sections and (column.unit in ("mm", "cm", "in") if column.paths else is_property(symbol)):
                # A section table's e is a distance, and not Young's modulus.
                found[i] = replace(column, paths=(), rivals=(), is_spare=True)
        return found

    def _may_be_symbol(self, column: Column) -> bool:
        is_open = not (column.paths or column.rivals or column.is_spare) or len(column.name) == 1
        return is_open and self._is_guessed(column)

    def _symbol(self, column: Column) -> str:
        """A title such as "Web thickness, tw" stands for its last word."""
        *words, last = re.split(r"[ ,]+", column.name)
        is_size = {*map(str.lower, words)} & {"depth", "height", "width", "thickness", "diameter", "radius", "lip"}
        is_inner = {*map(str.lower, words)} & {"between", "inner", "clear", "root"} and last.lower() != "ri"
        return plain_symbol(last if is_size and len(last) <= 2 and not is_inner else column.name)

    def _height(self, column: Column, columns: list[Column], cells: list[str]) -> Column:
        """A height is the section's depth beside the section's other sizes, and a load's if it has words like top."""
        depth = self._keys.sizes["depth"]
        others = {path for other in columns if other is not column for path in other.paths}
        of_loads = tuple(path for path in (*column.paths, *column.rivals) if path not in depth)
        if not others.isdisjoint(depth) or any(cell[:1].isalpha() for cell in cells):
            return replace(column, paths=of_loads, rivals=()) if len(of_loads) == 1 else column
        if any(not others.isdisjoint(paths) for size, paths in self._keys.sizes.items() if size != "length"):
            return replace(column, paths=depth, rivals=(), by_symbol=True)
        if not cells or not of_loads or self._keys.has_length(of_loads[0]):
            return column
        return replace(column, paths=(), rivals=(*of_loads, *depth))


def _name_and_unit(title: str) -> tuple[str, str]:
    text = " ".join(title[:_LONGEST_TITLE].translate(FULL_WIDTH).removeprefix("'").split())
    match = _TITLE.fullmatch(text)
    return (match[1], (match[2] or match[3] or "").strip().strip("-")) if match else (text, "")


def _takes(base: Document, path: Path, cell: str) -> bool:
    document = dict(base)
    with suppress(InputError):
        assign(document, path, cell)
    try:
        checked_table(document)
    except InputError as error:
        return error.key != key_of(path)
    return True


def refuse_plies(columns: Sequence[Column]) -> None:
    """A table of plies numbers them, and gives each one's angle."""
    is_numbered = any(not column.paths and column.words & {"ply", "layer", "lamina"} for column in columns)
    for column in columns:
        if column.is_of_plies and is_numbered:
            raise InputError(
                column.title[:60],
                "makes this a table of plies, but each row of a CSV is a whole design; "
                'write the orientations as one lay-up, such as layup = "[0/90]s"',
            )
