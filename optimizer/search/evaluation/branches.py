"""The buckling load as the least of several branches, so that the search sees where two modes cross.

A batched theory has a branch for each kind of mode. A shell model has one for the whole member and one for each
wall, as the low-fidelity model estimates them.
"""

from contextlib import suppress
from functools import lru_cache

import numpy as np

from ...models.batch import Array, column
from ...models.bays import BayResponses
from ...models.figures import at, details_of
from ...models.response_table import Piece
from ...models.responses import Responses
from ...studyfile.study import Study

WHOLE = ""
"""The branch of whatever belongs to no other."""
# An estimate of none, or of no load at all, could never be corrected by a factor. So a wall's stays within these
# multiples of the member's, and the member's within these load factors.
_WALL_AGAINST_WHOLE = (1e-4, 1e2)
_LOAD_FACTORS = (1e-30, 1e30)
# A mode further above the lowest than this may be the second of its wall, whose first has merged with the lowest.
_CLOSE = 1.05


@lru_cache(maxsize=8)
def branch_names(study: Study) -> tuple[str, ...]:
    by_shell = study.effort == "shell"
    names = [WHOLE] if by_shell else []
    for sample in study.samples:
        # A sample is a corner of the design space, where a solver may give up.
        with suppress(ArithmeticError, ValueError):
            names += sample.wall_estimates if sample.by_shell else () if by_shell else _by_kind(sample)
    return tuple(dict.fromkeys(names)) or (WHOLE,)


def _by_kind(responses: Responses) -> dict[str, Array]:
    return responses.bay_factors if isinstance(responses, BayResponses) else responses.factors


def of(piece: Piece, responses: Responses, names: tuple[str, ...], is_estimate: bool) -> tuple[Array, Array]:
    """A buckling piece's branches (n, branches), and where one is only a lower bound."""
    lowest, is_bound = np.full((1, len(names)), np.inf), np.zeros((1, len(names)), dtype=bool)
    for view, scale in piece.views(responses):
        found, bound = (estimated(view, names), False) if is_estimate else solved(view, names)
        found = found * column(scale)
        lowest, is_bound = np.minimum(lowest, found), np.where(found < lowest, bound, is_bound)
    return lowest, is_bound


def solved(responses: Responses, names: tuple[str, ...]) -> tuple[Array, Array]:
    """The load factors (n, branches), and where one is only a lower bound."""
    found, bound = np.full((2, responses.design.size, len(names)), np.inf)
    places = {name: place for place, name in enumerate(names)}
    if not responses.by_shell:
        for kind, factors in _by_kind(responses).items():
            found[:, places.get(kind, 0)] = np.minimum(found[:, places.get(kind, 0)], factors)
        return found, np.zeros(found.shape, dtype=bool)
    # A shell model finds the lowest few modes; of any other branch it shows only that it lies higher.
    for solution in responses.solutions.values():
        for row in range(len(found)):
            lowest, details = at(solution.load_factor, row), details_of(solution, row)
            by_wall = {wall: factor for wall, factor in details.get("by_wall", {}).items() if factor <= _CLOSE * lowest}
            by_wall[details.get("wall", WHOLE)] = lowest
            own = np.full(len(names), np.inf)
            np.minimum.at(own, [places.get(wall, 0) for wall in by_wall], list(by_wall.values()))
            found[row] = np.minimum(found[row], own)
            bound[row] = np.minimum(bound[row], np.where(np.isinf(own), max(by_wall.values()), np.inf))
    return np.minimum(found, bound), bound < found


def estimated(responses: Responses, names: tuple[str, ...]) -> Array:
    """(n, branches). Where beam theory does not apply, the whole member's is 1, and the rest is learned."""
    walls, whole = responses.wall_estimates, np.ones(responses.design.size)
    if responses.has_estimates:
        whole = responses.rigid_factor if len(names) > 1 else responses.estimated_factor
    whole = np.clip(whole, *_LOAD_FACTORS)
    least, most = _WALL_AGAINST_WHOLE[0] * np.minimum(whole, 1), _WALL_AGAINST_WHOLE[1] * np.maximum(whole, 1)
    return np.column_stack([whole, *(np.clip(walls.get(name, np.inf), least, most) for name in names[1:])])
