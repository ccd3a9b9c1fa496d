"""How strongly a design's responses follow each of its free values."""

import math
from dataclasses import replace

import numpy as np

from .analysis import Analysis, origin
from .case_checks import checked_responses, rating
from .models.response_table import RESPONSES
from .search.evaluation.evaluator import Evaluator
from .search.evaluation.measurements import measure

_STEP = 0.02
# For each response, so many rows of a load table may take over within a step.
_RIVALS = 3


def with_sensitivities(analysis: Analysis, evaluator: Evaluator | None = None) -> Analysis:
    """By value and response: the per cent that the response gains for 1 % more of the value.

    These are differences over ±2 %, within the value's range. At an optimum two modes often coincide, and a
    step either way loses load; the figure is then the mean of the two sides. A shell model's strength has none: it
    jumps by a few per cent where the local wave gains a crest.
    """
    study, x = origin(analysis)
    numeric = {c: v for c, v in enumerate(study.space.variables) if not (v.labels or v.whole or v.count == 1)}
    if not numeric:
        return analysis
    columns, rows = list(numeric), np.arange(len(numeric))
    low, high = np.array([variable.bounds for variable in numeric.values()]).T
    size = np.where(x[columns] == 0, high - low, np.abs(x[columns]))
    ends = np.clip(x[columns] + _STEP * np.outer([-1, 1], size), low, high)
    designs = np.tile(x, (2, len(columns), 1))
    designs[:, rows, columns] = ends
    is_rough = study.effort == "shell" and bool(study.work & {"strength", "collapse"})
    cases, designs = _nearly_governing(analysis), designs.reshape(-1, len(x))
    if evaluator and not is_rough:
        measured = evaluator.start(designs, cases)()
    else:
        measured = measure(study.under(cases), designs, "perfect" if is_rough else "theory")
    found: dict[str, dict[str, float]] = {variable.name: {} for variable in numeric.values()}
    for name in dict.fromkeys([*study.responses, "critical_load", "mass"]):
        with np.errstate(all="ignore"):
            below, above = measured.response(name).reshape(2, -1)
            # A response of the user's may be negative, and has no slope in per cent where it passes through zero.
            slopes = np.sign(below) * np.log(above / below) * size / (ends[1] - ends[0])
        for key, slope in zip(found, slopes.tolist(), strict=True):
            found[key] |= {name: slope} if math.isfinite(slope) else {}
    return replace(analysis, sensitivities=found)


def _nearly_governing(analysis: Analysis) -> list[str]:
    """Of the rows of a load table that need not be solved."""
    study, cases, found = origin(analysis)[0], analysis.cases or {}, []
    for response in (RESPONSES["load_factor"], *checked_responses(study)):
        values = np.array([cases[name].get(response.name) for name in study.optional_cases], dtype=float)
        found += [study.optional_cases[place] for place in np.argsort(rating(response, values))[:_RIVALS]]
    return list(dict.fromkeys(found))
