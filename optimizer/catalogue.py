"""What a search tells of its catalogue: the row that it picked, and why the next lighter one will not do."""

from dataclasses import replace
from typing import Any

import numpy as np

from .analysis import Analysis, describe, origin
from .models.batch import Array
from .models.errors import InputError
from .search.algorithms.enumeration import needs_no_solver, unsolved_costs
from .search.evaluation.measurements import measure
from .studyfile.objectives import Goal
from .studyfile.study import Study

# Rows that differ in their goal by rounding alone are equally light.
_TIE = 1e-9


def with_next_row(analysis: Analysis) -> Analysis:
    """The design with its `catalogue` field: its `row`, the `next_lighter` one, and a `summary` of both in words.

    The next lighter row is solved with the design's other free values. Where the goal is not the mass but needs no
    solver either, as a cost, it is the next row by that goal. A study with no catalogue is returned as it is.
    """
    study, x = origin(analysis)
    if (column := study.space.catalogue) is None:
        return analysis
    labels, own = study.space.variables[column].labels, int(x[column])
    designs = np.tile(x, (len(labels), 1))
    designs[:, column] = np.arange(len(labels))
    goal = study.goals[0] if needs_no_solver(study, study.goals[0].response) else Goal("mass", False)
    costs = unsolved_costs(study, designs, goal)
    lighter = np.flatnonzero(costs < costs[own] - _TIE * abs(costs[own]))
    word = "lighter" if goal == Goal("mass", False) else "better"
    found, summary = None, f"No row is {word}."
    if len(lighter):
        row = int(lighter[np.argmax(costs[lighter])])
        found = {"row": labels[row]} | _outcome(study, designs[row])
        value = study.units[goal.response].show(-costs[row] if goal.maximize else costs[row])
        summary = f"The next {word} row, {labels[row]} ({value}), {found['reason']}."
    warnings = _unbuilt_rows(study, designs, costs, labels)
    if found and found["meets_limits"] and goal == study.goals[0]:
        warnings.append(f"The search has not reached the row {found['row']}, which is {word}; give it more trials.")
    catalogue = {"row": labels[own], "next_lighter": found, "summary": f"The row is {labels[own]}. {summary}"}
    return replace(analysis, catalogue=catalogue, warnings=[*analysis.warnings, *warnings])


def _outcome(study: Study, x: Array) -> dict[str, Any]:
    try:
        (design,) = describe(study, x[None], brief=True)
    except (InputError, ArithmeticError) as error:
        return {"mass": None, "meets_limits": False, "missed": {}, "reason": f"could not be solved: {error}"}
    missed = {name: margin for name, margin in design.limits.items() if not margin["met"]}
    reasons = []
    for limit in (limit for limit in study.limits if limit.name in missed):
        value, case = missed[limit.name]["value"], missed[limit.name].get("case")
        unit, name = study.units_in(case)[limit.response], study.response_table[limit.response].in_words
        found = "unknown" if value is None else unit.show(value)
        side, where = "under" if limit.is_min else "over", f" in case {case}" if case and case not in name else ""
        reasons.append(f"its {name}{where} is {found}, {side} the limit of {unit.show(limit.value)}")
    reasons += [f"it breaks {rule}" for rule, wrong in study.broken_rules(study.one(x)) if wrong[0]]
    reason = f"fails: {'; '.join(reasons)}" if reasons else "meets the limits too"
    return {"mass": design.mass, "meets_limits": not reasons, "missed": missed, "reason": reason}


def _unbuilt_rows(study: Study, designs: Array, costs: Array, labels: tuple[str, ...]) -> list[str]:
    lost = np.flatnonzero(np.isinf(costs))
    note = measure(study, designs[lost[:1]], "weighing").notes[0] if len(lost) else None
    if not note:
        return []
    return [f"catalogue: {len(lost):,} of its rows took no part, such as {labels[lost[0]]}, which {note['error']}."]
