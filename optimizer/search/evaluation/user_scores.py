"""One goal or limit as columns of scores, one for each smooth branch: of a built-in response, or of the user's own."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ...models.batch import Array
from ...models.response_table import BUCKLING
from ...studyfile.responses.formula import sides_of
from ...studyfile.responses.own import OwnResponse
from ...studyfile.study import Study
from .branches import WHOLE
from .measurements import Measured, branch_names, measure

FAR = 200.0  # stands for an infinite logarithm; three of them still have a finite exponential
_PROBES = 48


@dataclass(frozen=True)
class Column:
    """One column of scores: a `branch` of a piece of a response, which is only estimated unless it `is_exact`."""

    response: str
    piece: str
    branch: str
    is_exact: bool


def logarithm(values: Array) -> Array:
    """Finite even for no load, or for one that cannot buckle the member."""
    return np.asarray(np.log(np.clip(values, np.exp(-FAR), np.exp(FAR))))


class Term:
    """Where more is better, each branch has a column; where less is, only the least counts. A goal has no `limit`."""

    def __init__(self, study: Study, name: str, more_is_better: bool, limit: float | None) -> None:
        self.response, self.more_is_better, self.limit = study.response_table[name], more_is_better, limit
        pieces = ((piece, branch) for piece in self.response.pieces for branch in branch_names(study, piece))
        each = [Column(name, piece.name, branch, piece.estimate is None) for piece, branch in pieces]
        self.columns = each if more_is_better else [Column(name, WHOLE, WHOLE, all(c.is_exact for c in each))]

    def scores(self, measured: Measured) -> Array:
        if self.more_is_better:
            return -logarithm(self.response.branches(measured.read) / (self.limit or 1.0))
        return logarithm(measured.response(self.response.name) / (self.limit or 1.0))

    def is_bound(self, measured: Measured) -> Array:
        if self.more_is_better:
            return np.column_stack([measured.is_bound[piece.name] for piece in self.response.pieces])
        return np.zeros(len(measured), dtype=bool)


class _OwnTerm(Term):
    """A column for each way in which a formula's `min` and `max` can choose, and for each mode of buckling.

    None may score worse than the response itself, so their worst is its true score whether it rises or falls with
    the buckling load.
    """

    response: OwnResponse

    def __init__(self, study: Study, name: str, more_is_better: bool, limit: float | None) -> None:
        super().__init__(study, name, more_is_better, limit)
        values, needs_no_solve = (found.response(name) for found in _probes(study))
        self._unit = _natural_unit(values - (limit or 0.0), is_goal=limit is None)
        self._has_sides = limit is not None and not self.response.calls
        is_cheap = bool(self.response.calls) and np.isfinite(needs_no_solve[np.isfinite(values)]).all()
        self.columns, self._branches = [], list[tuple[OwnResponse, int | None]]()
        for place, own in enumerate(self.response.alternatives()):
            has_modes = own.calls or any(piece.has_modes for piece in own.inputs)
            is_exact = is_cheap or not any(piece.estimate for piece in own.inputs)
            for mode, branch in enumerate(branch_names(study, BUCKLING)) if has_modes else [(None, WHOLE)]:
                self.columns.append(Column(name, f"{name} {place}", branch, bool(is_exact)))
                self._branches.append((own, mode))

    def scores(self, measured: Measured) -> Array:
        whole = self._score(self.response, measured, None)[:, None]
        each = np.fmin(np.column_stack([self._score(own, measured, mode) for own, mode in self._branches]), whole)
        # A formula that has no value for an estimate may have one for the true figures.
        found = np.nan_to_num(np.where(each == each.max(axis=1, keepdims=True), whole, each))
        return np.where(measured.has_failed[:, None], np.nan, found)

    def is_bound(self, measured: Measured) -> Array:
        bounds, none = measured.is_bound[BUCKLING.name], np.zeros(len(measured), dtype=bool)
        pairs = zip(self._branches, self.columns, strict=True)
        return np.column_stack([none if mode is None or c.is_exact else bounds[:, mode] for (_, mode), c in pairs])

    def _score(self, own: OwnResponse, measured: Measured, mode: int | None) -> Array:
        read = partial(measured.read, mode=mode)
        excess = np.broadcast_to(own.value(read), len(measured)) - (self.limit or 0.0)
        with np.errstate(all="ignore"):
            # The inverse hyperbolic sine is a logarithm far from zero, and a straight line through it.
            found = np.arcsinh(excess / (2 * self._unit)) + (np.log(self._unit) if self.limit is None else 0.0)
            if self._has_sides:
                (adds, subtracts), (above, below) = own.sides(read), sides_of(np.array(self.limit))
                ratio = logarithm(adds + below) - logarithm(subtracts + above)
                found = np.where(np.isnan(ratio) | np.isnan(excess), found, ratio)
        return np.asarray(np.clip(-found if self.more_is_better else found, -FAR, FAR))


def term_of(study: Study, name: str, more_is_better: bool, limit: float | None) -> Term:
    kind = _OwnTerm if isinstance(study.response_table[name], OwnResponse) else Term
    return kind(study, name, more_is_better, limit)


@lru_cache(maxsize=8)
def _probes(study: Study) -> tuple[Measured, Measured]:
    """Some designs from all over the space, quickly evaluated; and what is known of them with no solve at all."""
    x = study.space.drawn(_PROBES)
    return measure(study, x, "estimate" if study.effort == "shell" else "theory"), measure(study, x, "weighing")


def _natural_unit(excesses: Array, is_goal: bool) -> float:
    """The size at which a response's score turns from a straight line into a logarithm.

    A margin such as `load_factor - 1` is bounded on one side, and that bound is its unit. A goal that keeps its sign is
    scored by its logarithm throughout.
    """
    sides = [side for side in (excesses[excesses > 0], -excesses[excesses < 0]) if np.isfinite(side).any()]
    if len(sides) == 1:
        return float(sides[0].min()) * (1e-3 if is_goal else 0.5)
    return min((float(side[np.isfinite(side)].max()) for side in sides), default=1.0) / 2
