"""Finds the header and the rows of a table, in a CSV as a spreadsheet saves it or in a list of tables."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

from ...models.errors import InputError
from ..quantities.parser import parse_number
from ..quantities.units import is_unit
from ..schema.document import Path
from .columns import FULL_WIDTH, Column, HeaderReader, refuse_plies

MAX_ROWS = 100_000
MAX_COLUMNS = 1_000
# Rows are padded to the header's width.
MAX_CELLS = 2_000_000
_LINES_ABOVE_HEADER = 20
# A header may have a line of symbols and one of units under its names.
_LINES_UNDER_HEADER = 2
_LEADING_NUMBER = re.compile(r"([+\-−]?)(\d[\d.,]*(?:[ \u00a0\u202f'’]\d{3}[\d.,]*)*|[.,]\d+)(.*)", re.DOTALL)
_EXPONENT = re.compile(r"([eE][+-]?[0-9]+)?")
_DASHES = ("-", "–", "—")


@dataclass(frozen=True)
class CellTable:
    """Columns that have been matched to keys of a study, and the text of their cells. `rows` are by line number."""

    columns: list[Column]
    rows: dict[int, list[str]]
    delimiter: str = ","

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark that the table's own numbers show, if any does."""
        return next(filter(self._shows, ",."), None)

    def settings(self, line: int) -> dict[Path, str]:
        """The value that a row gives each key, with its column's unit. An empty cell, or a dash, gives none."""
        return {
            path: _value(column, cell.removeprefix("'"), self.decimal)
            for column, cell in zip(self.columns, self.rows[line], strict=True)
            if cell and cell not in _DASHES
            for path in column.paths
        }

    def _shows(self, mark: str) -> bool:
        """Whether a number has this mark where it cannot group thousands."""
        grouped = rf"[1-9]\d{{0,2}}([^\d{mark}]\d{{3}})+[{mark}]\d+|\d{{4,}}[{mark}]\d+"
        decimals = re.compile(rf"[+\-−]?(0[{mark}]\d+|\d+[{mark}](\d{{1,2}}|\d{{4,}})|{grouped})(?![\d,.])")
        numeric = [i for i, column in enumerate(self.columns) if column.is_numeric]
        return any(decimals.match(cells[i]) for cells in self.rows.values() for i in numeric)


def read_csv(text: str, header: HeaderReader, most_rows: int = MAX_ROWS) -> CellTable:
    """Reads a CSV with any of the usual separators, titles above its header, and units in or under it.

    Parameters
    ----------
    text
        The file's text.
    header
        Tells which keys the columns set. The header is the line that names the most keys.
    most_rows
        The most rows that the table may have.

    Raises
    ------
    InputError
        If no line names a key, a column is misspelt or ambiguous, or the table is empty or too large.
    """
    declared = re.match(r'"?sep=(.)"?\s*\n', text)
    text = "\n" + text[declared.end() :] if declared else text
    candidates = [
        (sum(bool(column.paths) for column in columns), len(cells), -line, delimiter, columns)
        for delimiter in (declared[1] if declared else ",;\t|")
        for line, cells in islice(_records(text, delimiter), _LINES_ABOVE_HEADER)
        for columns in [header.columns(cells)]
    ]
    named, width, line, delimiter, columns = max(
        candidates, key=lambda found: (found[0], found[1] > 1, found[2]), default=(0, 0, 0, ",", [])
    )
    if not named:
        for *_, others in candidates:
            refuse_plies(others)
            header.check([column for column in others if column.rivals])
        raise InputError("", f"the CSV has no header of study keys; name its columns like {header.examples}")
    most = min(most_rows, MAX_CELLS // width)
    below = (record for record in _records(text, delimiter) if record[0] > -line and not record[1][0].startswith("#"))
    titles = [column.title for column in columns]
    rows = {}
    for number, cells in islice(below, most + _LINES_UNDER_HEADER + 1):
        if any(cells[width:]):
            raise InputError(f"line {number}", "has more cells than the header; put quotes round a value with a comma")
        # A printed table repeats its header on each page.
        if (padded := (cells + [""] * width)[:width]) != titles:
            rows[number] = padded
    titles = _with_lines_under_header(columns, rows)
    if len(rows) > most:
        raise InputError("", f"the CSV has over {most:,} rows; split it")
    if not rows:
        raise InputError("", "the CSV has nothing under its header; add a row")
    return _matched(titles, rows, header, delimiter)


def read_records(records: Any, header: HeaderReader, most_rows: int) -> CellTable:
    """Reads rows that are given in place, as a list of tables whose keys are the columns' titles."""
    if not isinstance(records, list) or not records or not all(isinstance(record, dict) for record in records):
        raise InputError("", "must be a file's name, or a list of rows, each a table of keys and values")
    if len(records) > most_rows:
        raise InputError("", f"has over {most_rows:,} rows; give fewer")
    flat = [dict(_flattened(record, "")) for record in records]
    titles = list(dict.fromkeys(title for record in flat for title in record))
    if len(titles) > MAX_COLUMNS or len(titles) * len(flat) > MAX_CELLS:
        raise InputError("", f"has over {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells; give each row the same keys")
    rows = {number: [record.get(title, "") for title in titles] for number, record in enumerate(flat, 1)}
    return _matched(titles, rows, header, ",")


def _flattened(node: Any, title: str) -> Iterator[tuple[str, str]]:
    """TOML reads the key member.depth as a table within the row."""
    if isinstance(node, dict):
        for key, child in node.items():
            yield from _flattened(child, f"{title}.{key}" if title else key)
    elif isinstance(node, list):
        for number, child in enumerate(node, 1):
            yield from _flattened(child, f"{title}[{number}]")
    elif node is not None and node == node:
        # A fourth decimal shows that the point marks no thousands. pandas gives an empty cell as NaN.
        is_ambiguous = isinstance(node, float) and re.fullmatch(r"-?\d+\.\d{3}", str(node))
        yield title, str(node).strip() + "0" * bool(is_ambiguous)


def _matched(titles: list[str], rows: dict[int, list[str]], header: HeaderReader, delimiter: str) -> CellTable:
    columns = header.columns(titles, list(rows.values()))
    header.check(columns)
    kept = [i for i, column in enumerate(columns) if column.title or any(cells[i] for cells in rows.values())]
    rows = {number: [cells[i] for i in kept] for number, cells in rows.items()}
    return CellTable([columns[i] for i in kept], rows, delimiter)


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


def _with_lines_under_header(columns: list[Column], rows: dict[int, list[str]]) -> list[str]:
    """The titles, with the units of a line under them. That line, and one of symbols above it, leave `rows`."""
    first = list(islice(rows, _LINES_UNDER_HEADER))
    for place, line in enumerate(first):
        labels = [cell.strip("()[] ").strip("-–") for cell in rows[line]]
        of_keys = [(column, label) for column, label in zip(columns, labels, strict=True) if column.paths and label]
        of_numbers = [label for column, label in of_keys if column.is_numeric]
        if not of_numbers or any(label[0].isdigit() for label in of_numbers):
            break
        if len(of_numbers) == len(of_keys) and all(map(is_unit, of_numbers)):
            for above in first[: place + 1]:
                del rows[above]
            columns = [
                replace(column, title=f"{column.title} ({label})") if label and not column.unit else column
                for column, label in zip(columns, labels, strict=True)
            ]
            break
    return [column.title for column in columns]


def _value(column: Column, cell: str, decimal: str | None) -> str:
    number = _LEADING_NUMBER.fullmatch(cell.translate(FULL_WIDTH)) if column.is_numeric else None
    if not number:
        return cell
    sign, digits, rest = number.groups()
    if decimal == "," and re.fullmatch(r"\d+,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d+)?", digits):
        digits = f"{parse_number(digits, decimal):f}" if "." in digits else digits.replace(",", ".")
    if decimal == "." and re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        digits = digits.replace(",", "")
    if decimal and re.fullmatch(r"\d+\.\d{3}", digits):
        # The table has settled that this point marks decimals.
        digits += "0"
    is_bare = _EXPONENT.fullmatch(rest) or re.fullmatch(r"(?:[ -]\d+)?/\d+", rest)
    return f"{sign}{digits}{rest} {column.unit if is_bare else ''}".strip()
