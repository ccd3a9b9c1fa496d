"""Analyzes the rows of a table of designs in batches, where they differ only in their sizes.

Such rows are read as one study whose catalogue they are. A row that gives any trouble is analyzed alone, so that its
result, its warnings and its error are those of its own study.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .analysis import Analysis, analyze
from .description import LazyAnalysis
from .evaluation import Evaluation
from .models.batch import one
from .models.bays import responses_of
from .models.checks.fit import fitting
from .models.design import Design
from .models.errors import InputError
from .models.response_table import ONLY_IF_ASKED
from .studyfile.builders.places import is_length
from .studyfile.design_space.variables import Rows
from .studyfile.schema.document import Path, key_of, leaves
from .studyfile.schema.values import CatalogueColumn
from .studyfile.study import Study, load
from .studyfile.tables.design_table import DesignTable
from .studyfile.validation.load_warnings import load_warnings

Found = Analysis | Exception
Group = dict[int, dict[Path, str]]
"""By line, the value that each row gives each key."""
# No warning on a study's input depends on how large these are, but those of `load_warnings`.
_SIZES = ("length", "depth", "width", "lip", "diameter", "thickness", "ply_thickness", "sheet_thickness", "value")
_LEAST_BATCH, _LARGEST_BATCH = 4, 1024


def analyzed(table: DesignTable) -> Iterator[Found]:
    """Each row's result, or the error that it has in place of one; in the table's order.

    A result of a batch works out each of its fields when that is first read.
    """
    lines = list(table.cells.rows)
    for start in range(0, len(lines), _LARGEST_BATCH):
        settings = {line: table.cells.settings(line) for line in lines[start : start + _LARGEST_BATCH]}
        found = _each_kind(table, settings, lambda cells: tuple((p, _kind(p, cell)) for p, cell in cells.items()))
        yield from (found.get(line) or attempt(table.document(line)) for line in settings)


def attempt(source: Any) -> Found:
    """The result of `analyze`, or why the design has none."""
    try:
        return analyze(source)
    except (InputError, ArithmeticError) as error:
        return error


def _kind(path: Path, cell: str) -> object:
    """What the rows of a batch agree in: a size's sign and whether it is zero, and all of any other cell."""
    try:
        return np.sign(float(cell.partition(" ")[0])) if path[-1] in _SIZES else cell
    except ValueError:
        return cell


def _each_kind(
    table: DesignTable, rows: Group, kind: Callable[[dict[Path, str]], object], unless_one: bool = False
) -> dict[int, Analysis]:
    groups: dict[object, Group] = {}
    for line, cells in rows.items():
        groups.setdefault(kind(cells), {})[line] = cells
    if unless_one and len(groups) == 1:
        return {}
    return {line: own for group in groups.values() for line, own in _batched(table, group).items()}


def _batched(table: DesignTable, group: Group) -> dict[int, Analysis]:
    """By line, for those that can be solved together. Where one fails, the halves are tried."""
    if len(group) < _LEAST_BATCH:
        return {}
    try:
        first = load(table.document(next(iter(group))))
    except InputError:
        return _in_halves(table, group)
    if first.effort == "shell" or len(first.space) or first.functions or first.table.case_table or first.table.bay:
        return {}
    rows = [{key_of(path): cell for path, cell in cells.items() if path[-1] in _SIZES} for cells in group.values()]
    try:
        study = Study(first.to_dict() | {"catalogue": rows})
    except InputError as error:
        if "limits." not in error.key:
            return _in_halves(table, group) if rows[0] else {}
        # A limit such as L/250 needs one length.
        return _each_kind(table, group, lambda cells: cells.get(("member", "length")), unless_one=True)
    try:
        found = _solved(study, first)
    except (InputError, ArithmeticError, np.linalg.LinAlgError):
        return _in_halves(table, group)
    return {line: found[row] for row, line in enumerate(group) if row in found}


def _in_halves(table: DesignTable, group: Group) -> dict[int, Analysis]:
    items, middle = list(group.items()), len(group) // 2
    return _batched(table, dict(items[:middle])) | _batched(table, dict(items[middle:]))


def _solved(study: Study, first: Study) -> dict[int, Analysis]:
    """By row of the study's catalogue, for those whose input has the warnings of the `first` row's own study."""
    x = np.arange(study.space.variables[0].count, dtype=float)[:, None]
    rows = Rows(study.space, x)
    design = fitting(study.design(rows))
    marks = _warning_marks(study, design, len(x))
    study.warnings = first.warnings
    evaluation = Evaluation(study, rows, responses_of(design, spared=ONLY_IF_ASKED - study.work))
    found = {row: _lazy(evaluation, row) for row, mark in enumerate(marks) if mark == marks[0]}
    # Whatever cannot be solved must fail here, and not when it is read.
    found[0].to_dict()
    return found


def _lazy(evaluation: Evaluation, row: int) -> Analysis:
    description = evaluation.description(row)
    return LazyAnalysis(lambda name: None if name == "values" else description[name], evaluation.study.response_table)


def _warning_marks(study: Study, design: Design, count: int) -> list[list[object]]:
    """For each row, what decides the warnings on its input: numbers that read two ways, and loads that fit oddly."""
    table = study.table
    columns = [leaf for _, leaf in leaves(table) if isinstance(leaf, CatalogueColumn)]
    marks: list[list[object]] = [[own.options[own.places[row]].typed for own in columns] for row in range(count)]
    placed = leaves([*table.load, *table.brace, *table.support])
    if any(is_length(leaf) for path, leaf in placed if path[-1] != "value"):
        for row, mark in enumerate(marks):
            mark += load_warnings(table, {}, [one((design.member, design.loads), row)])
    return marks
