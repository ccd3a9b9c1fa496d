"""Reads the forms that `catalogue` and `case_table` take: a file, rows in place, or either with named columns."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...models.errors import InputError, InputWarning
from ..parsing.file_limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS
from ..parsing.spelling import plain_key, suggestion
from ..parsing.text import read_text
from .columns import HeaderReader
from .csv_reader import CellTable, read_csv, read_records

_KEYS = ("file", "rows", "columns", "unread")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")


@dataclass(frozen=True)
class TableSource:
    """Where a table's rows are.

    `columns` has the user's key for some titles. `unread` has the titles of columns that looked like inputs but set
    nothing; it is stored with the rows, so that the warning outlasts the file.
    """

    file: Any = None
    rows: Any = None
    columns: Any = field(default_factory=dict)
    unread: Any = field(default_factory=list)

    @classmethod
    def of(cls, given: Any) -> "TableSource":
        """From the value of the study's key."""
        if not isinstance(given, dict):
            return cls(file=given) if isinstance(given, str) else cls(rows=given)
        keys = {plain_key(key): value for key, value in given.items()}
        for key in keys.keys() - _KEYS:
            raise InputError("", f"has the unknown key '{key[:60]}'; {suggestion(key, _KEYS[:3])}")
        source = cls(**keys)
        if (source.file is None) == (source.rows is None) or not isinstance(source.file or "", str):
            raise InputError("", 'needs either file = "NAME.csv" or rows = [...]')
        if not isinstance(source.columns, dict) or not all(isinstance(key, str) for key in source.columns.values()):
            raise InputError("columns", 'must give a key in quotes for each title, as in { h = "member.depth" }')
        if not isinstance(source.unread, list) or not all(isinstance(title, str) for title in source.unread):
            raise InputError("unread", "must be a list of titles")
        return source

    def cells(self, header: HeaderReader, folder: Path | None) -> CellTable:
        """Reads the rows. A file's name is relative to `folder`; with no folder, no file is read."""
        if self.file is None:
            cells = read_records(self.rows, header, MAX_TABLE_ROWS)
        elif folder is None:
            raise InputError("", "names a file, which is not read here; give the rows in place, as a list of tables")
        elif self.file.lower().endswith(_WORKBOOKS):
            raise InputError("", "names a workbook; save its sheet as CSV, and name that file")
        elif not self.file.isprintable():
            raise InputError("", "has a character that no file's name has; write a path with / and not with \\")
        else:
            path = folder / self.file
            # A study that was written on Windows runs anywhere.
            path = path if path.exists() else folder / self.file.replace("\\", "/")
            cells = read_csv(read_text(path), header, MAX_TABLE_ROWS)
        header.check_named(cells.columns)
        if len(cells.rows) * (1 + sum(len(column.paths) for column in cells.columns)) > MAX_TABLE_CELLS:
            raise InputError("", f"sets over {MAX_TABLE_CELLS:,} values; give fewer rows or columns")
        return cells

    def unread_titles(self, cells: CellTable) -> tuple[str, ...]:
        return (*self.unread, *(column.title[:60] for column in cells.columns if column.looks_like_input))


def in_place(rows: list[dict[str, Any]], unread: tuple[str, ...]) -> Any:
    """The value of a study's key that holds these rows."""
    return {"rows": rows, "unread": list(unread)} if unread else rows


def unread_warnings(key: str, titles: tuple[str, ...], example: str) -> list[InputWarning]:
    """The warning, if there is one, on columns that look like inputs but set nothing."""
    if not titles:
        return []
    mend = f'name the key of each, as in columns = {{ "{titles[0]}" = "{example}" }}, or give "" to leave it out'
    listed = ", ".join(f"'{title[:60]}'" for title in titles[:12])
    return [
        InputWarning(key, f"has columns that look like inputs, but name no key and change nothing: {listed}; {mend}")
    ]


@contextmanager
def errors_of(key: str) -> Iterator[None]:
    """Names the table, or the row, in any InputError."""
    try:
        yield
    except InputError as error:
        if error.key.partition(".")[0] in _KEYS:
            raise InputError(f"{key}.{error.key}", error.problem) from None
        raise InputError(key, str(error)) from None
