"""`catalogue`: a table of which the search picks one row, whose columns set keys of the study together."""

from pathlib import Path as Folder
from typing import Any

from ...models.errors import InputError, InputWarning
from ..parsing.key_paths import assign, value_at
from ..parsing.spelling import squeezed
from ..parsing.text import Document
from ..schema.document import SHORT_WALLS, Path, StudyTable, key_of
from ..schema.values import Catalogue, CatalogueCells
from .columns import HeaderReader
from .csv_reader import CellTable
from .section_symbols import MID_LINE_SIZES, other_family
from .study_keys import StudyKeys
from .table_source import TableSource, errors_of, in_place, unread_warnings

KEY = "catalogue"
LABEL = "name"
_OPEN_TABLES = ("member", "walls", *SHORT_WALLS, "materials", "load", "brace", "support", "stiffener", "bay")
# In the order in which they are preferred.
_TITLES_OF_LABELS = ("name", "label", "designation", "profile", "section", "size", "shape", "id", "part", "code")
_LONGEST_LABEL = 60

Settings = dict[str, dict[Path, str]]
"""The value that each row, by its label, gives each key."""


def catalogue_in_place(document: Document, key: str, folder: Folder) -> Any:
    """The value of the study's `key` for its catalogue, with the file's rows in place under full keys."""
    rows, unread = _read(document, document[key], folder)
    keys = {path: key_of(path) for row in rows.values() for path in row}
    return in_place(
        [{LABEL: label} | {keys[p]: cell for p, cell in row.items()} for label, row in rows.items()], unread
    )


def with_catalogue(document: Document, key: str) -> Document:
    """A copy in which `key` holds a `Catalogue`, and each key that differs among its rows holds their cells.

    Raises
    ------
    InputError
        If the rows cannot be read, or a cell is empty and the study has no value of its own for that key.
    """
    rows, unread = _read(document, document[key], None)
    catalogue = Catalogue(tuple(rows), unread)
    document = document | {key: catalogue}
    for path in dict.fromkeys(path for row in rows.values() for path in row):
        own = value_at(document, path)
        cells = tuple(row.get(path, own) for row in rows.values())
        for label, cell in zip(rows, cells, strict=True):
            if not isinstance(cell, str | int | float):
                raise InputError(KEY, f"the row '{label}' has no {key_of(path)}; fill its cell, or remove the row")
        with errors_of(KEY):
            assign(document, path, cells[0] if len(set(cells)) == 1 else CatalogueCells(catalogue, cells))
    return document


def catalogue_warnings(table: StudyTable) -> list[InputWarning]:
    """Signs that a maker's table does not mean what the study takes it to."""
    catalogue, member = table.catalogue, table.member
    if catalogue is None:
        return []
    found = unread_warnings(KEY, catalogue.unread, "member.depth")
    if getattr(member.depth, "catalogue", None) and "measured" not in member.given():
        found.append(InputWarning(KEY, MID_LINE_SIZES))
    if problem := other_family(catalogue.options, member.section):
        found.append(InputWarning(KEY, problem))
    return found


def _read(document: Document, given: Any, folder: Folder | None) -> tuple[Settings, tuple[str, ...]]:
    keys = StudyKeys(document, _OPEN_TABLES.__contains__)
    with errors_of(KEY):
        source = TableSource.of(given)
        header = HeaderReader(keys, source.columns, {LABEL: (LABEL,)}, "member.depth or web.thickness")
        cells = source.cells(header, folder)
        settings = {line: cells.settings(line) for line in cells.rows}
        names = {line: row.pop((LABEL,), "") for line, row in settings.items()}
        # In a file, a line that sets nothing is a subheading or a footnote.
        lines = [line for line, row in settings.items() if row or source.file is None]
        if not lines:
            raise InputError("", f"has no column that names a key; name them like {header.examples}")
        labels = _distinct([names[line] for line in lines] if any(names.values()) else _labels(cells, lines))
        return {label: settings[line] for label, line in zip(labels, lines, strict=True)}, source.unread_titles(cells)


def _labels(cells: CellTable, lines: list[int]) -> list[str]:
    """The cells of the column of text that best tells the rows apart."""

    def merit(i: int) -> tuple[int, int]:
        title = squeezed(cells.columns[i].title)
        rank = next((rank for rank, word in enumerate(_TITLES_OF_LABELS) if word in title), len(_TITLES_OF_LABELS))
        return len({cells.rows[line][i] for line in lines}) * (rank < len(_TITLES_OF_LABELS)), -rank

    def is_text(i: int) -> bool:
        return merit(i)[0] > 0 or any(sign.isalpha() for line in lines for sign in cells.rows[line][i])

    spare = [i for i, column in enumerate(cells.columns) if not (column.paths or column.unit) and is_text(i)]
    best = max(spare, key=merit, default=None)
    return ["" if best is None else cells.rows[line][best] for line in lines]


def _distinct(labels: list[str]) -> list[str]:
    """A row with no label, or with that of an earlier row, is known by its number."""
    found: dict[str, None] = {}
    for number, given in enumerate(labels, 1):
        label = " ".join("".join(sign if sign.isprintable() else " " for sign in given).split())
        label = label.lstrip("'")[:_LONGEST_LABEL].strip(" -–—") or f"row {number}"
        while label in found:
            label = f"{label[: _LONGEST_LABEL - 15]} (row {number})"
            number += len(labels)
        found[label] = None
    return list(found)
