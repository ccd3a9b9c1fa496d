"""What the search learns of each design: one row of numbers, from which every response follows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..db.trials import COMPLETE, FAIL, Trials
from ..models.batch import Array
from ..models.design import Design
from ..models.responses import Responses
from ..studyfile.schema import RESPONSES
from ..studyfile.study import Study
from ..studyfile.variables import Rows

# Each kind of mode has a load factor of its own, so that the polish sees where two of them cross.
BUCKLING = slice(0, 4)
FAILURE, DEFLECTION, MASS, COST, SIZE, RULES, WIDTH = range(4, 11)
WALL_COLUMNS = {"flange": 1, "web": 2}
_MODE_COLUMNS = {"torsional": 1, "flexural-major": 2, "short-wave": 3}
VALUES = (*RESPONSES, "rules")
"""The columns of a stored trial's values."""
Notes = dict[int, dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Measured:
    """`table` is (n, WIDTH), with NaN in the rows that failed. `notes` hold why, or a shell model's solution."""

    table: Array
    notes: Notes

    def trials(self, x: Array, fingerprints: Array) -> Trials:
        values = np.array([*(pieces(self.table, name).min(axis=1) for name in RESPONSES), self.table[:, RULES]]).T
        states = np.where(np.isnan(self.table[:, MASS]), FAIL, COMPLETE).astype(np.int8)
        return Trials(x, values, states, fingerprints, np.zeros(len(x), dtype=np.int64), self.notes)


def pieces(table: Array, response: str) -> Array:
    """(n, k): the response is the least of each row."""
    if response in ("mass", "cost", "deflection"):
        return table[:, [{"mass": MASS, "cost": COST, "deflection": DEFLECTION}[response]]]
    if response == "load_factor":
        return table[:, BUCKLING]
    columns = {"failure_load": slice(FAILURE, FAILURE + 1), "capacity": slice(0, FAILURE + 1)}.get(response, BUCKLING)
    loads: Array = table[:, columns] * table[:, [SIZE]]
    return loads / table[:, [MASS]] if response == "load_per_mass" else loads


def measure(study: Study, x: Array, screen: bool = False) -> Measured:
    """By the study's theory, or with `screen` by estimates. A design that breaks the solver fails alone."""
    table = np.full((len(x), WIDTH), np.nan)
    notes: Notes = {}
    try:
        for places, rows in study.space.groups(x):
            table[places], solutions = _measure(study, rows, screen)
            if solutions:
                notes[int(places[0])] = {"solution": solutions}
    except Exception as error:
        if len(x) == 1:
            return failed(f"{type(error).__name__}: {error}")
        return joined([measure(study, half, screen) for half in np.array_split(x, 2)])
    return Measured(table, notes)


def failed(reason: str, count: int = 1) -> Measured:
    return Measured(np.full((count, WIDTH), np.nan), {row: {"error": reason[:500]} for row in range(count)})


def joined(parts: list[Measured]) -> Measured:
    notes: Notes = {}
    start = 0
    for part in parts:
        notes |= {start + row: note for row, note in part.notes.items()}
        start += len(part.table)
    return Measured(np.concatenate([part.table for part in parts]), notes)


def _measure(study: Study, rows: Rows, screen: bool) -> tuple[Array, dict[str, Any]]:
    responses, needed = Responses(study.design(rows)), study.responses
    table = np.full((len(rows.x), WIDTH), np.nan)
    table[:, BUCKLING] = np.inf
    estimated = screen and not responses.nominal_states
    for column, factors in _estimates(responses) if screen else _factors(responses):
        table[:, column] = np.minimum(table[:, column], factors)
    if "failure_load" in needed or "capacity" in needed:
        table[:, FAILURE] = 1.0 if estimated else responses.failure_factor
    if "deflection" in needed:
        table[:, DEFLECTION] = 1.0 if estimated else responses.bending_deflection if screen else responses.deflection
    table[:, MASS], table[:, COST], table[:, SIZE] = responses.mass, responses.cost, responses.design.reference_size
    stacks = dict.fromkeys(plan.layup(rows).stack for plan in study.walls.values() if plan.layups)
    table[:, RULES] = sum(stack.total_violation(*stack.choices(rows)) for stack in stacks)
    if any(np.isnan(pieces(table, name)).any() for name in ("critical_load", "mass", *needed)):
        raise ArithmeticError("the solver returned no number")
    keep = responses.by_shell and not screen and len(table) == 1
    return table, {case: found.to_json() for case, found in responses.solutions.items()} if keep else {}


def _factors(responses: Responses) -> list[tuple[int, Array]]:
    if not responses.by_shell:
        return [(_MODE_COLUMNS.get(kind, 0), factors) for kind, factors in responses.factors.items()]
    # A shell model finds the lowest mode only; it goes in the column of the estimate that should have seen it.
    found = []
    for solution in responses.solutions.values():
        columns = [
            WALL_COLUMNS.get(row["wall"], 0) if responses.nominal_states else 0 for row in solution.details or ()
        ]
        found += [
            (column, np.where(np.equal(columns, column), solution.load_factor, np.inf)) for column in set(columns)
        ]
    return found


def _estimates(responses: Responses) -> list[tuple[int, Array]]:
    """The rigid section's load factor and each wall's. Where beam theory does not apply, there is only 1."""
    if not responses.nominal_states:
        return [(0, np.ones(1))]
    design = responses.design
    rigid = np.clip(Responses(Design(design.member, design.loads, "beam")).load_factor, 1e-30, 1e30)
    walls = responses.wall_estimates.items()
    return [
        (0, rigid),
        *((WALL_COLUMNS[wall], np.clip(found, 1e-3 * np.minimum(rigid, 1), 1e30)) for wall, found in walls),
    ]
