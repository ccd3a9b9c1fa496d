"""Solves designs in many load cases, one case at a time, so that memory does not grow with their number."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .models.batch import Array
from .models.design import Design
from .models.errors import InputError
from .models.plates.sharing import sharing_models
from .models.response_table import RESPONSES, Response, work_of
from .models.responses import Responses
from .studyfile.design_space.variables import Rows
from .studyfile.study import Study

_UNSOLVED = (InputError, ArithmeticError, np.linalg.LinAlgError)


@dataclass(frozen=True, eq=False)
class CaseChecks:
    """`ratings` (designs, cases, responses) are those of `checked_responses`, turned so that greater is better.

    A case that cannot be solved rates 0. `solutions` has, for a single design, each solved case's as JSON.
    """

    ratings: Array
    solutions: dict[str, Any]


def checked_responses(study: Study) -> list[Response]:
    """The built-in responses whose worst load case a goal or a limit needs, itself or through a formula."""
    terms = [study.own_responses[name].terms.values() for name in study.responses if name in study.own_responses]
    named = {*study.responses, *(term.name for own in terms for term in own)}
    return [response for name, response in RESPONSES.items() if name in named and response.worst]


def rating(response: Response, values: Array) -> Array:
    """Infinite where the response does not apply, as a panel's deflection with no pressure."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.where(np.isnan(values), np.inf, 1 / values if response.worst == "greatest" else values))


def check_cases(study: Study, x: Array, names: Sequence[str], in_full: bool = False) -> CaseChecks:
    """Solves the designs x (n, variables) in the rows of the load table that have these `names`.

    `in_full` is for a single design. Its solutions then hold all that a brief description of it reads.
    """
    responses, part = checked_responses(study), study.under(names)
    spared = work_of(RESPONSES.values()) - study.work
    ratings, solutions = np.zeros((len(x), len(names), len(responses))), {}
    for places, rows in study.space.groups(x):
        design = _built(part, rows)
        with sharing_models():
            for column, name in enumerate(names):
                try:
                    own = Responses((design or study.under([name]).design(rows)).of_case(name), spared=spared)
                    own = _keeping_notes(own, name, spared) if in_full else own
                    for place, response in enumerate(responses):
                        ratings[places, column, place] = rating(response, response.of(own))
                    if in_full:
                        solutions[name] = _in_full(own, name)
                except _UNSOLVED:
                    alone = [check_cases(study, x[[row]], [name]).ratings[0, 0] for row in places if len(places) > 1]
                    ratings[places, column] = alone or 0
    return CaseChecks(ratings, solutions)


def _built(study: Study, rows: Rows) -> Design | None:
    """None if one case's loads do not fit, or one design; the others may."""
    try:
        return study.design(rows)
    except InputError:
        return None


def _keeping_notes(responses: Responses, name: str, spared: set[str]) -> Responses:
    """A solution has second-order results only in its details, which a plain plate's lacks."""
    if (solution := responses.solutions[name]).details:
        return responses
    return Responses(responses.design, {name: replace(solution, details=[{}])}, spared)


def _in_full(responses: Responses, name: str) -> dict[str, Any]:
    for response in RESPONSES.values():
        response.of(responses)
    _ = responses.load_warnings
    return responses.solutions[name].to_json()
