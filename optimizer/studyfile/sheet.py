"""A CSV of designs over a base study, as a spreadsheet saves it."""

import copy
import csv
import io
import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from ..models.errors import InputError
from .reader import child_key, path_of, read_table
from .schema import RESULT_COLUMNS, MemberTable, Path, StudyTable, WallTable, key_of, leaves
from .text import Document, plain_key, suggestion
from .units import parse_number

_HEADER = re.compile(r"(.*?)\s*(?:\(([^()]*)\)|\[([^\[\]]*[^\[\]\d][^\[\]]*)\])?", re.DOTALL)
_LEADING_NUMBER = re.compile(r"([+\-−]?)(\d[\d.,]*(?:[ \u00a0\u202f'’]\d{3}[\d.,]*)*)(.*)", re.DOTALL)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TEXT_KEYS = ("name", "layup", "material", "fiber", "metal", "core", "skin", "start", "end", "case")


@dataclass(frozen=True)
class Column:
    """A column that names no key has no `path`, and is only carried along."""

    title: str
    path: Path | None
    unit: str


@dataclass(frozen=True)
class Sheet:
    """`rows` are by line number."""

    base: Document
    columns: list[Column]
    rows: dict[int, list[str]]
    delimiter: str

    @classmethod
    def read(cls, text: str, base: Document) -> "Sheet":
        given = [path for path, _ in leaves(read_table(base))]
        declared = re.match(r'"?sep=(.)"?\s*\n', text)
        text = "\n" + text[declared.end() :] if declared else text
        readings = [(delimiter, _records(text, delimiter)) for delimiter in (declared[1] if declared else ",;\t|")]
        # The header is the line that names the most keys; a title or notes may stand above it.
        candidates = [
            (sum(column.path is not None for column in columns), -line, delimiter, columns, records)
            for delimiter, records in readings
            for line, cells in list(records.items())[:20]
            for columns in [[_column(cell, given) for cell in cells]]
        ]
        if not candidates or not max(candidate[0] for candidate in candidates):
            raise InputError(
                "", "the CSV has no header of study keys; name its columns like member.length or web.layup"
            )
        _, line, delimiter, columns, records = max(candidates, key=lambda candidate: candidate[:2])
        _check_columns(columns, given)
        rows = {number: cells for number, cells in records.items() if number > -line and not cells[0].startswith("#")}
        for number, cells in rows.items():
            if any(cells[len(columns) :]):
                raise InputError(
                    f"line {number}", "has more cells than the header; put quotes round a value with a comma"
                )
        if not rows:
            raise InputError("", "the CSV has no design under its header; add a row")
        kept = [
            i
            for i, c in enumerate(columns)
            if c.path or (c.title not in RESULT_COLUMNS and (c.title or any(any(r[i : i + 1]) for r in rows.values())))
        ]
        padded = {number: [(cells + [""] * len(columns))[i] for i in kept] for number, cells in rows.items()}
        return cls(base, [columns[i] for i in kept], padded, delimiter)

    @property
    def decimal(self) -> str:
        """The decimal mark that the sheet's own numbers show."""
        cells = (
            cell
            for cells in self.rows.values()
            for column, cell in zip(self.columns, cells, strict=True)
            if _is_numeric(column)
        )
        return "," if any(re.match(r"[+\-−]?(0,\d+|\d+,(\d{1,2}|\d{4,}))(?![\d,.])", cell) for cell in cells) else "."

    def documents(self) -> dict[int, Document]:
        """Each row's study. An empty cell keeps the base's value."""
        found, decimal = {}, self.decimal
        for line, cells in self.rows.items():
            found[line] = document = copy.deepcopy(self.base)
            for column, cell in zip(self.columns, cells, strict=True):
                if column.path and cell:
                    assign(document, column.path, _value(column, cell.removeprefix("'"), decimal))
        return found


def assign(document: Document, path: Path, value: Any) -> None:
    node: Any = document
    for depth, part in enumerate(path):
        if isinstance(node, dict) and part == 0:
            continue
        key = child_key(node, part)
        if key is None and (not isinstance(node, dict) or isinstance(part, int)):
            raise InputError(key_of(path), "is not in the base study; add it there first")
        key = part if key is None else key
        if depth == len(path) - 1:
            node[key] = value
        else:
            node = node.setdefault(key, {}) if isinstance(node, dict) else node[key]


def _records(text: str, delimiter: str) -> dict[int, list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        records = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}", f"is not valid CSV ({error}); check its quotes") from None
    return {line: cells for line, cells in records if any(cells)}


def _known(given: list[Path]) -> list[Path]:
    walls = [(wall, key) for wall in ("flange", "web", "walls") for key in WallTable.model_fields]
    return list(
        dict.fromkeys([*given, ("name",), ("theory",), *(("member", key) for key in MemberTable.model_fields), *walls])
    )


def _words(path: Path) -> str:
    return plain_key(" ".join(str(part + 1) if isinstance(part, int) else part for part in path))


def _column(title: str, given: list[Path]) -> Column:
    """A key may be cut short from the left as long as one key remains, and have its unit in brackets."""
    match = _HEADER.fullmatch(title.translate(_FULL_WIDTH).removeprefix("'"))
    name, unit = (match[1], match[2] or match[3] or "") if match else (title, "")
    path = path_of(name[:100])
    wanted = _words(path)
    for keys in (given, _known(given)):
        unnumbered = {key: _words(tuple(part for part in key if part != 0)) for key in keys}
        found = [key for key in keys if wanted in (_words(key), unnumbered[key])]
        found = found or [key for key in keys if any(f"_{wanted}" == "_" + _words(key[i:]) for i in range(1, len(key)))]
        if len(found) == 1 and wanted:
            return Column(title, found[0], unit.strip().strip("-"))
    is_key = len(path) > 1 and plain_key(str(path[0])) in StudyTable.model_fields
    if is_key and plain_key(str(path[0])) in ("load", "brace") and not isinstance(path[1], int):
        path = (path[0], 0, *path[1:])
    return Column(title, path if is_key else None, unit.strip().strip("-"))


def _check_columns(columns: list[Column], given: list[Path]) -> None:
    """A misspelt or ambiguous key must not pass for a column of notes."""
    names = [key_of(path) for path in _known(given)]
    for column in columns:
        if column.path and [other.path for other in columns].count(column.path) > 1:
            raise InputError(key_of(column.path), "has two columns; remove one")
        word = plain_key(re.sub(r"[(\[].*", "", column.title).replace(".", " "))
        alike = [
            name
            for name in names
            if get_close_matches(word, [plain_key(name.replace(".", " ")), name.rpartition(".")[2]], 1, 0.8)
        ]
        if not column.path and alike and column.title not in RESULT_COLUMNS:
            raise InputError(
                column.title[:60], f"is not clearly one key of the study; {suggestion(column.title, alike)}"
            )


def _is_numeric(column: Column) -> bool:
    return column.path is not None and plain_key(str(column.path[-1])) not in _TEXT_KEYS


def _value(column: Column, cell: str, decimal: str) -> str:
    number = _LEADING_NUMBER.fullmatch(cell.translate(_FULL_WIDTH)) if _is_numeric(column) else None
    if not number:
        return cell
    sign, digits, rest = number.groups()
    if decimal == "," and re.fullmatch(r"\d+,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d+)?", digits):
        digits = f"{parse_number(digits, decimal):f}" if "." in digits else digits.replace(",", ".")
    return f"{sign}{digits}{rest} {column.unit if re.fullmatch(r'([eE][+-]?[0-9]+)?', rest) else ''}".strip()
