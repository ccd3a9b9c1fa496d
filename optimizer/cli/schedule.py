"""A schedule of members: one search for each row of a CSV over a base study, and one line of results each."""

import os
import zlib
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..analysis import result_row
from ..db.errors import StoreError
from ..db.store import Store
from ..exporting.tables import csv_text
from ..models.errors import InputError
from ..search.evaluation.evaluator import Evaluator
from ..search.evaluation.pool import follow, process_pool
from ..search.runner import ChangedStudyError
from ..search.termination import Budget
from ..stored import Outcome, run_watched
from ..studyfile.parsing.key_paths import value_at
from ..studyfile.parsing.text import Document, read_text
from ..studyfile.serialization.writer import document_of
from ..studyfile.study import MAX_NAME, Study, read_document
from ..studyfile.tables.design_table import DesignTable
from .options import BAD_INPUT, FAILED, INFEASIBLE
from .output import print_json, say, write

_FIRST_COLUMNS = ("study", "result")


@dataclass(frozen=True)
class Member:
    """One row's search: its study, the name to store it under, and the options of `critload run`."""

    document: Document
    name: str
    db: str | None
    trials: int | None
    seconds: float | None
    workers: int | None
    scheduler: str | None


@dataclass(frozen=True)
class Line:
    """A member's exit `status`, its `cells` in the table, and its outcome as `--json` prints it."""

    status: int
    cells: dict[str, Any]
    outcome: dict[str, Any] = field(default_factory=dict)


def run_schedule(base: str, schedule: Path, options: Member, csv: Path | None, as_json: bool) -> int:
    """Searches for each member, prints or writes the results, and returns the command's exit status.

    A row that cannot be read or solved is reported, and costs the others nothing.
    """
    document = read_document(base)
    table = DesignTable.read(read_text(schedule), document)
    for note in table.notes:
        say(note)
    # The database is made here, so that no two processes race to do it.
    with Store(options.db, create=True):
        names = _names(table, str(value_at(document, ("name",)) or Path(base).stem))
    members = [replace(options, document=table.document(line), name=name) for line, name in names.items()]
    found = []
    for number, line in zip(names, _searched(members), strict=True):
        where, cells = f"{schedule}, line {number}", line.cells
        found.append(line)
        if cells["error"]:
            say(f"critload: {where}: {cells['error']}")
        else:
            say(f"{len(found)} of {len(members)}, {cells['study']}: {cells.get('catalogue') or cells['result']}")
        if as_json:
            print_json(line.outcome or {"source": where, "error": cells["error"]})
    if csv or not as_json:
        write(csv, [_as_csv(table, found)])
    return next((status for status in (BAD_INPUT, FAILED, INFEASIBLE) if any(x.status == status for x in found)), 0)


def _names(table: DesignTable, stem: str) -> dict[int, str]:
    """A row's `name`; or else the base's with the row's first cell, if that is a mark, or with its line."""
    names: dict[int, str] = {}
    taken: set[str] = set()
    for line, cells in table.cells.rows.items():
        mark = "" if table.cells.columns[0].paths else cells[0]
        name = table.cells.settings(line).get(("name",)) or f"{stem}-{mark or line}"
        names[line] = name = f"{name}-{line}" if name.lower() in taken else name
        taken.add(name.lower())
    return names


def _searched(members: list[Member]) -> Iterator[Line]:
    """In order. Members share out the cores, unless they are too few or solve on a cluster."""
    from loky import cpu_count

    cores, first, done = cpu_count(), members[0], 0
    if len(members) >= cores > 1 and not (first.workers or first.scheduler):
        pool = process_pool(cores, _prepare, os.getpid())
        try:
            for future in [pool.submit(_search, member) for member in members]:
                yield future.result()
                done += 1
        except BrokenExecutor:
            say("A worker process died; the remaining members are searched one at a time.")
        finally:
            pool.shutdown(wait=True, kill_workers=True)
    yield from map(_search, members[done:])


def _prepare(parent: int) -> None:
    follow(parent)
    # Each process has one member and one core, so its search starts no processes of its own.
    os.environ["LOKY_MAX_CPU_COUNT"] = "1"


def _search(member: Member) -> Line:
    try:
        study = Study(_named(member.document, member.name))
        try:
            outcome = _run(study, member)
        except ChangedStudyError:
            # Rows are edited as a design goes on. The earlier search stays stored under its name.
            mark = f"-{zlib.crc32(repr(document_of(study)).encode()):08x}"
            outcome = _run(Study(_named(member.document, member.name[: MAX_NAME - len(mark)] + mark)), member)
    except (InputError, ArithmeticError, StoreError) as error:
        status = BAD_INPUT if isinstance(error, InputError) else FAILED
        return Line(status, {"study": member.name, "result": "error"} | result_row(error))
    return _line(outcome)


def _named(document: Document, name: str) -> Document:
    return {key: value for key, value in document.items() if key.lower() != "name"} | {"name": name}


def _run(study: Study, member: Member) -> Outcome:
    budget = Budget.of(study, member.trials, member.seconds)
    return run_watched(study, member.db, budget, Evaluator(study, member.workers, member.scheduler), None)


def _line(outcome: Outcome) -> Line:
    """Only a best design fills the cells: the nearest miss must not be taken for an answer."""
    best, is_met = outcome.best, bool(outcome.best or outcome.front)
    result = "proven" if outcome.proven else "best found"
    result = f"front of {outcome.front_size}" if outcome.front else result if best else "no design meets the limits"
    cells: dict[str, Any] = {"study": outcome.name, "result": result, "error": ""}
    if best:
        cells |= best.values or {}
        lighter = best.catalogue and best.catalogue["next_lighter"]
        cells |= {"next_lighter": lighter["row"], "next_lighter_reason": lighter["reason"]} if lighter else {}
        cells |= result_row(best)
    return Line(FAILED if outcome.state != "finished" else 0 if is_met else INFEASIBLE, cells, outcome.to_dict())


def _as_csv(table: DesignTable, lines: list[Line]) -> str:
    fullest_first = sorted(lines, key=lambda line: -len(line.cells))
    shown = list(dict.fromkeys([*_FIRST_COLUMNS, *(name for line in fullest_first for name in line.cells)]))
    shown += [name for name in ("mass", "warnings") if name not in shown]
    # Where the schedule is an earlier table of results, those give way to the new ones.
    kept = [i for i, column in enumerate(table.cells.columns) if column.paths or column.title not in shown]
    rows = [
        [*(given[i] for i in kept), *map(line.cells.get, shown)]
        for given, line in zip(table.cells.rows.values(), lines, strict=True)
    ]
    titles = [table.cells.columns[i].title for i in kept]
    return csv_text([titles + shown, *rows], table.cells.delimiter, table.cells.decimal or ".")
