"""A CSV of designs over a base study, as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from ...models.errors import InputError
from ..parsing.key_paths import assign
from ..parsing.spelling import plain_key
from ..parsing.text import Document
from ..quantities.parser import parse_number
from ..quantities.units import is_unit
from ..schema.document import FIRST_COLUMNS, RESULT_COLUMNS, key_of
from .columns import FULL_WIDTH, Column, Keys

MAX_ROWS = 100_000
MAX_COLUMNS = 1_000
# Rows are padded to the header's width.
MAX_CELLS = 2_000_000
_LINES_ABOVE_HEADER = 20
_LEADING_NUMBER = re.compile(r"([+\-−]?)(\d[\d.,]*(?:[ \u00a0\u202f'’]\d{3}[\d.,]*)*)(.*)", re.DOTALL)
_TEXT_KEYS = ("name", "layup", "material", "fiber", "metal", "core", "skin", "start", "end", "case")


@dataclass(frozen=True)
class Sheet:
    """`rows` are by line number."""

    base: Document
    columns: list[Column]
    rows: dict[int, list[str]]
    delimiter: str

    @classmethod
    def read(cls, text: str, base: Document) -> "Sheet":
        keys = Keys(base)
        declared = re.match(r'"?sep=(.)"?\s*\n', text)
        text = "\n" + text[declared.end() :] if declared else text
        # The header is the line that names the most keys; a title or notes may stand above it.
        candidates = [
            (sum(column.path is not None for column in columns), -line, delimiter, columns)
            for delimiter in (declared[1] if declared else ",;\t|")
            for line, cells in islice(_records(text, delimiter), _LINES_ABOVE_HEADER)
            for columns in [[keys.column(cell) for cell in cells]]
        ]
        named, line, delimiter, columns = max(candidates, key=lambda found: found[:2], default=(0, 0, ",", []))
        if not named:
            for *_, others in candidates:
                _refuse_plies(others)
            raise InputError(
                "", "the CSV has no header of study keys; name its columns like member.length or web.layup"
            )
        _check_columns(columns, keys)
        most = min(MAX_ROWS, MAX_CELLS // len(columns))
        records = dict(islice(_records(text, delimiter), most + 2))
        if len(records) > most + 1:
            raise InputError("", f"the CSV has over {most:,} rows; split it")
        rows = {number: cells for number, cells in records.items() if number > -line and not cells[0].startswith("#")}
        for number, cells in rows.items():
            if any(cells[len(columns) :]):
                raise InputError(
                    f"line {number}", "has more cells than the header; put quotes round a value with a comma"
                )
        if rows and (with_units := _with_units(columns, rows[min(rows)])):
            columns = with_units
            del rows[min(rows)]
        if not rows:
            raise InputError("", "the CSV has no design under its header; add a row")
        # Earlier results give way to new ones. Outside a table of results, a cost or a strength is the user's note.
        results = RESULT_COLUMNS if {column.title for column in columns} >= {*FIRST_COLUMNS} else FIRST_COLUMNS
        kept = [
            i
            for i, c in enumerate(columns)
            if c.path or (c.title not in results and (c.title or any(any(r[i : i + 1]) for r in rows.values())))
        ]
        padded = {number: [(cells + [""] * len(columns))[i] for i in kept] for number, cells in rows.items()}
        return cls(base, [columns[i] for i in kept], padded, delimiter)

    @property
    def notes(self) -> list[str]:
        """What the user should know of the columns that set nothing."""
        carried = [column for column in self.columns if column.path is None and column.title]
        warnings = [
            f"Warning: the column '{column.title[:60]}' looks like an input, but names no key and changes nothing; "
            "to use it, give it a key's name, such as member.length or load[1].value."
            for column in carried
            if column.looks_like_input
        ]
        titles = ", ".join(f"'{column.title[:60]}'" for column in carried)
        return [f"Only carried along, since they name no key: {titles}.", *warnings] if carried else []

    @property
    def decimal(self) -> str:
        """The decimal mark that the sheet's own numbers show."""
        return "," if self._shows(",") else "."

    def documents(self) -> dict[int, Document]:
        """Each row's study. An empty cell keeps the base's value."""
        decimal = "," if self._shows(",") else "." if self._shows(".") else None
        found = {}
        for line, cells in self.rows.items():
            found[line] = document = dict(self.base)
            for column, cell in zip(self.columns, cells, strict=True):
                if column.path and cell:
                    assign(document, column.path, _value(column, cell.removeprefix("'"), decimal))
        return found

    def _shows(self, mark: str) -> bool:
        """Whether a number has this mark where it cannot group thousands."""
        decimals = re.compile(rf"[+\-−]?(0[{mark}]\d+|\d+[{mark}](\d{{1,2}}|\d{{4,}}))(?![\d,.])")
        numeric = [i for i, column in enumerate(self.columns) if _is_numeric(column)]
        return any(decimals.match(cells[i]) for cells in self.rows.values() for i in numeric)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The lines that are not empty, with their numbers."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            # Spreadsheets save the empty columns that were once touched.
            while len(cells) > MAX_COLUMNS and not cells[-1]:
                cells.pop()
            if len(cells) > MAX_COLUMNS:
                raise InputError(f"line {reader.line_num}", f"has over {MAX_COLUMNS:,} cells; keep fewer columns")
            if any(stripped := [cell.strip() for cell in cells]):
                yield reader.line_num, stripped
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}", f"is not valid CSV ({error}); check its quotes") from None


def _with_units(columns: list[Column], cells: list[str]) -> list[Column] | None:
    """None unless these cells are a row of units under the header."""
    labels = [cell.strip("()[] ").strip("-–") for cell in cells] + [""] * len(columns)
    of_keys = [label for column, label in zip(columns, labels, strict=False) if column.path and label]
    has_values = any(label and not _is_numeric(c) for c, label in zip(columns, labels, strict=False) if c.path)
    if not of_keys or has_values or not all(is_unit(label) and not label[0].isdigit() for label in of_keys):
        return None
    return [
        replace(column, title=f"{column.title} ({label})", unit=label) if label and not column.unit else column
        for column, label in zip(columns, labels, strict=False)
    ]


def _check_columns(columns: list[Column], keys: Keys) -> None:
    if not any(column.path and column.path[-1] == "layup" for column in columns):
        _refuse_plies(columns)
    paths = [column.path for column in columns]
    for column in columns:
        if column.path and paths.count(column.path) > 1:
            raise InputError(key_of(column.path), "has two columns; remove one")
        keys.check(column)


def _refuse_plies(columns: list[Column]) -> None:
    """A table of plies numbers them, and gives each one's angle."""
    is_numbered = any(not column.path and column.words & {"ply", "layer", "lamina"} for column in columns)
    for column in columns:
        if column.is_of_plies and is_numbered:
            raise InputError(
                column.title[:60],
                "makes this a table of plies, but each row of a CSV is a whole design; "
                'write the orientations as one lay-up, such as layup = "[0/90]s"',
            )


def _is_numeric(column: Column) -> bool:
    return column.path is not None and plain_key(str(column.path[-1])) not in _TEXT_KEYS


def _value(column: Column, cell: str, decimal: str | None) -> str:
    number = _LEADING_NUMBER.fullmatch(cell.translate(FULL_WIDTH)) if _is_numeric(column) else None
    if not number:
        return cell
    sign, digits, rest = number.groups()
    if decimal == "," and re.fullmatch(r"\d+,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d+)?", digits):
        digits = f"{parse_number(digits, decimal):f}" if "." in digits else digits.replace(",", ".")
    if decimal and re.fullmatch(r"\d+\.\d{3}", digits):
        # The sheet has settled that this point marks decimals.
        digits += "0"
    return f"{sign}{digits}{rest} {column.unit if re.fullmatch(r'([eE][+-]?[0-9]+)?', rest) else ''}".strip()
