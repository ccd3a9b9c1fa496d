"""`case_table`: a table in which each row is a load case, and whose columns set keys of the study's loads."""

from dataclasses import dataclass, field
from pathlib import Path as Folder
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ...models.errors import InputError, InputWarning, under
from ..parsing.key_paths import assign, child_key, path_of, value_at
from ..parsing.schema_check import first_error, same_as_target
from ..parsing.text import Document
from ..quantities.units import Quantity
from ..schema.document import Path, key_of
from ..schema.fields import Temperature
from ..schema.loads import Load, LoadTable
from ..schema.member import PANELS
from ..schema.values import POSITIVE, Number, Reading
from .columns import HeaderReader
from .study_keys import StudyKeys
from .table_source import TableSource, errors_of, in_place, unread_warnings

KEY = "case_table"
_NAME, _FACTOR, _TEMPERATURE = ("case",), ("factor",), ("temperature",)
_TITLES = (
    dict.fromkeys(("case", "casename", "caseid", "subcase", "combination"), _NAME)
    | dict.fromkeys(("loadcase", "loadcasename", "loadcaseid", "lc", "lcid"), _NAME)
    | dict.fromkeys(("factor", "loadfactor", "scalefactor"), _FACTOR)
    | dict.fromkeys(("temperature", "temp"), _TEMPERATURE)
)
_TITLES_OF_NAMES = ("name", "id", "label")
_MAGNITUDES = ("value", "nx", "ny", "nxy")
_LONGEST_NAME = 100


@dataclass(frozen=True)
class TableCase:
    """One row: all the `loads` of the case, a `factor` on them, and its `temperature` in K if it has its own.

    `numbers` are the places of the [[load]] tables that its loads are copies of, counted from 1.
    """

    name: str
    loads: tuple[LoadTable, ...]
    numbers: tuple[int, ...]
    factor: float = 1.0
    temperature: Quantity | None = None


@dataclass(frozen=True, eq=False)
class CaseTable:
    """The `cases` of a table. `written` is the value of the study's key that reads back as them.

    `changed` are the places of the [[load]] tables whose keys its columns set, counted from 1.
    """

    cases: tuple[TableCase, ...] = field(repr=False)
    written: Any = field(repr=False)
    changed: frozenset[int]
    warnings: tuple[InputWarning, ...] = ()

    def distinct(self) -> list[TableCase]:
        """One of each set of rows whose loads differ in nothing but their sizes."""

        def kind(load: LoadTable) -> str:
            return repr({key: value for key, value in load.given().items() if key not in (*_MAGNITUDES, "case")})

        return list({(case.numbers, *map(kind, case.loads)): case for case in self.cases[::-1]}.values())


def case_table_in_place(document: Document, key: str, folder: Folder) -> Any:
    """The value of the study's `key` for its load table, with the file's rows in place, under the keys' full names."""
    return CaseRows(document, key, folder).written()


class CaseRows:
    """The rows of a load table, before the study is checked.

    Every [[load]] that names no case is a template, of which each row has a copy. `document` is the study without
    the table, and with a size in each template that leaves its size to the table.
    """

    def __init__(self, document: Document, table_key: str, folder: Folder | None = None) -> None:
        self.document = dict(document)
        given = self.document.pop(table_key)
        key = child_key(document, "load") or "load"
        if key not in document and StudyKeys(document).member.section in PANELS:
            self.document[key] = {"type": "in-plane"}
        loads = self.document.get(key, [])
        self.document[key] = loads = loads if isinstance(loads, list) else [loads]
        self._key, self._templates = key, [i for i, load in enumerate(loads) if not child_key(load, "case")]
        keys = StudyKeys(self.document, ("load",).__contains__)
        with errors_of(KEY):
            if not self._templates:
                raise InputError("", "needs a [[load]] with no case, whose keys its columns set; add one")
            source = TableSource.of(given)
            cells = source.cells(HeaderReader(keys, source.columns, _TITLES, "nx (N/mm) or load[1].value"), folder)
            titles = [column.title.lower() for column in cells.columns]
            spare = next((titles.index(title) for title in _TITLES_OF_NAMES if title in titles), None)
            self._rows: dict[str, dict[Path, str]] = {}
            for line, row in cells.rows.items():
                own = cells.settings(line)
                self._add(own.pop(_NAME, "" if spare is None else row[spare]), own, source.file is None)
            self._lenders: dict[str, str] = {}
            self._unread = source.unread_titles(cells)
            self._complete()

    def written(self) -> Any:
        keys = {path: key_of(path) for row in self._rows.values() for path in row}
        rows = [{"case": name} | {keys[p]: cell for p, cell in row.items()} for name, row in self._rows.items()]
        return in_place(rows, self._unread)

    def blamed(self, error: InputError) -> InputError:
        """An error in `document`, under the name of the row that the wrong value comes from, if one does."""
        name = self._lenders.get(error.key)
        return error if name is None else InputError(f"{KEY}, case '{name}'", str(error))

    def table(self, linked: Document, reading: Reading) -> CaseTable:
        """Checks each row. `linked` is the study as it was checked, and `reading` has the ranges that were read."""
        loads, temperatures = TypeAdapter(list[Load]), TypeAdapter(Temperature)
        cases, unloaded = [], []
        for name, row in self._rows.items():
            own = {"load": linked[self._key]}
            with errors_of(f"{KEY}, case '{name}'"):
                for path, cell in row.items():
                    if path[0] == "load":
                        assign(own, path, cell)
                try:
                    found = loads.validate_python(own["load"], context=reading)
                except ValidationError as failure:
                    raise first_error(failure, ("load",)) from None
                try:
                    given = row.get(_TEMPERATURE)
                    temperature = None if given is None else temperatures.validate_python(given, context=reading)
                except ValidationError as failure:
                    raise first_error(failure, _TEMPERATURE) from None
                with under("factor"):
                    factor = float(Number(bounds=POSITIVE).single(row.get(_FACTOR, 1), reading))
            acting = {i + 1: found[i].model_copy(update={"case": name}) for i in self._templates if _acts(found[i])}
            cases += [TableCase(name, tuple(acting.values()), tuple(acting), factor, temperature)] if acting else []
            unloaded += [] if acting else [name]
        if not cases:
            raise InputError(KEY, "has no row with a load; check its cells")
        warnings = [*unread_warnings(KEY, self._unread, "load[1].value"), *_row_warnings(cases, unloaded)]
        changed = frozenset(int(path[1]) + 1 for row in self._rows.values() for path in row if path[0] == "load")
        return CaseTable(tuple(cases), self.written(), changed, tuple(warnings))

    def _add(self, name: str, row: dict[Path, str], is_in_place: bool) -> None:
        # In a file, a line that sets nothing is a subheading or a footnote.
        if not (row or is_in_place):
            return
        name = " ".join(name.lstrip("'").split()) or f"row {len(self._rows) + 1}"
        if not name.isprintable() or len(name) > _LONGEST_NAME:
            raise InputError("case", f"{name[:40]!r} must be printable text of at most {_LONGEST_NAME} characters")
        if name in self._rows:
            raise InputError("case", f"'{name}' has two rows; give each row a name of its own")
        self._rows[name] = row

    def _complete(self) -> None:
        """Makes each row whole, so that it reads the same once the templates have sizes and `same_as` is resolved."""
        paths = list(dict.fromkeys(path for row in self._rows.values() for path in row))
        if not paths:
            raise InputError("", "has no column that sets a load; name them like nx (N/mm) or load[1].value")
        for path in (path for path in paths if path[0] == "load"):
            if path[1] not in self._templates or path[-1] == "case":
                raise InputError(key_of(path), "is not a key of a [[load]] with no case; the rows set only those")
            if path[-1] in _MAGNITUDES and value_at(self.document, path) is None:
                cells = {name: row.setdefault(path, "0") for name, row in self._rows.items()}
                name = max(cells, key=lambda name: bool(cells[name].partition(" ")[0].strip("-0.,")))
                assign(self.document, path, cells[name])
                self._lenders[key_of(path)] = name
        for i in self._templates:
            for key, value in self.document[self._key][i].items():
                target = path_of(same_as_target(value) or "")
                for row in self._rows.values() if target in paths else ():
                    row |= {("load", i, key): row[target]} if target in row else {}


def _acts(load: LoadTable) -> bool:
    sizes = [value for key, value in load.given().items() if key in _MAGNITUDES]
    return not sizes or any(size != 0 for size in sizes)


def _row_warnings(cases: list[TableCase], unloaded: list[str]) -> list[InputWarning]:
    found = []
    if unloaded:
        found.append(
            InputWarning(KEY, f"has {len(unloaded)} rows with no load, such as '{unloaded[0]}', which are left out")
        )
    for name in (case.name for case in cases if case.name.lower().rstrip(":") in ("total", "sum", "totals")):
        found.append(InputWarning(KEY, f"has a row '{name}', which is checked as a case; remove it if it is a sum"))
    direct = [getattr(load, key, 0) for case in cases for load in case.loads for key in ("nx", "ny")]
    signs = [value < 0 for value in direct if isinstance(value, float) and value]
    if 2 * sum(signs) > len(signs) + 1 or (signs and all(signs)):
        problem = "has mostly negative nx and ny, which are tension here; if they come from a program in which "
        found.append(InputWarning(KEY, problem + "compression is negative, turn their signs"))
    return found
