"""What the search learns of each design: the smooth pieces from which every response follows."""

from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from ...db.trials import COMPLETE, FAIL, Trials
from ...evaluation import Evaluation, Unavailable, one_mode
from ...models.batch import Array
from ...models.bays import responses_of
from ...models.checks.fit import fitting
from ...models.errors import InputError, MixedBatchError, UnbuildableError
from ...models.plates.sharing import sharing_models
from ...models.response_table import BUCKLING, RESPONSES, SIZE, Piece, Response
from ...models.responses import Responses
from ...studyfile.design_space.variables import Rows
from ...studyfile.responses.own import DesignNumber, FunctionCall
from ...studyfile.study import Study
from ..records import PerDesign
from . import branches

Method = Literal["theory", "perfect", "estimate", "weighing"]
"""The study's own theory; the same but for the strength; quick estimates; or only what needs no solver, as the mass."""
UNBUILDABLE = "cannot be built"
"""How the error begins of a trial that no solver is to blame for."""
_LONGEST_REASON = 500


@dataclass(frozen=True, eq=False)
class Measured(PerDesign):
    """`pieces` and `is_bound` are (n, branches) by the piece's name, with NaN in the rows that failed.

    Where `is_bound`, the branch is only known to lie higher. The rest are (n,): the `size` of the first load that
    scales, how far the lay-up breaks its `rules`, each response in `values`, and `notes`: None, or why it failed, or
    a shell model's solution.
    """

    size: Array
    rules: Array
    pieces: dict[str, Array]
    is_bound: dict[str, Array]
    values: dict[str, Array]
    notes: Array

    @classmethod
    def filled(cls, study: Study, count: int, value: float = np.nan) -> "Measured":
        shapes = {
            p.name: (count, len(branch_names(study, p)) + isinstance(p, FunctionCall)) for p in _pieces(study, "theory")
        }
        pieces = {name: np.full(shape, value) for name, shape in shapes.items()}
        is_bound = {name: np.zeros(shape, dtype=bool) for name, shape in shapes.items()}
        values = {name: np.full(count, value) for name in study.response_table}
        return cls(np.full(count, value), np.full(count, value), pieces, is_bound, values, np.full(count, None))

    @property
    def has_failed(self) -> Array:
        return np.asarray(np.isnan(self.size))

    def read(self, piece: Piece, mode: int | None = None) -> Array:
        """(n, branches); with a `mode`, as if the member could buckle in that alone."""
        return one_mode(piece, self.pieces[piece.name], mode)

    def response(self, name: str) -> Array:
        """(n,); NaN if it was not measured."""
        return self.values[name]

    def trials(self, x: Array, fingerprints: Array) -> Trials:
        values = np.column_stack([*self.values.values(), self.rules])
        states = np.where(self.has_failed, FAIL, COMPLETE).astype(np.int8)
        notes = {row: self.notes[row] for row in np.flatnonzero(self.notes).tolist()}
        return Trials(x, values, states, fingerprints, np.zeros(len(x), dtype=np.int64), notes)


def branch_names(study: Study, piece: Piece) -> tuple[str, ...]:
    return branches.branch_names(study) if piece.has_modes or isinstance(piece, FunctionCall) else (branches.WHOLE,)


def estimated_pieces(study: Study) -> list[Piece]:
    """Those that the low-fidelity model only estimates, the buckling load first."""
    return [piece for piece in _pieces(study, "estimate") if piece.estimate and not isinstance(piece, FunctionCall)]


def measure(study: Study, x: Array, method: Method = "theory") -> Measured:
    """A design that cannot be built or solved fails alone."""
    with sharing_models() if len(study.cases) > 1 and len(x) == 1 else nullcontext():
        groups = [(places, _each(study, rows, method)) for places, rows in study.space.groups(x) if len(places)]
    return _in_order(groups) if groups else Measured.filled(study, 0)


def failed(study: Study, reason: str, count: int = 1) -> Measured:
    return replace(Measured.filled(study, count), notes=np.full(count, {"error": reason[:_LONGEST_REASON]}))


@lru_cache(maxsize=32)
def _responses(study: Study, method: Method) -> list[Response]:
    """Those that the study asks for; and, unless they are estimated, those that follow with no further work."""
    table = study.response_table
    if method == "estimate":
        return [table[name] for name in study.responses]
    asked = {piece.name for name in (*study.responses, *study.own_responses) for piece in table[name].pieces}
    return [r for r in table.values() if all(piece.work is None or piece.name in asked for piece in r.pieces)]


@lru_cache(maxsize=32)
def _pieces(study: Study, method: Method) -> list[Piece]:
    inputs = (piece for response in _responses(study, method) for piece in response.inputs)
    return list({piece.name: piece for piece in (BUCKLING, SIZE, *inputs)}.values())


def _in_order(parts: list[tuple[Array, Measured]]) -> Measured:
    places, measured = zip(*parts, strict=True)
    return Measured.joined(measured)[np.argsort(np.concatenate(places))] if len(parts) > 1 else measured[0]


def _each(study: Study, rows: Rows, method: Method) -> Measured:
    try:
        return _together(study, rows, method)
    except Exception as error:
        if len(rows.x) == 1:
            return failed(study, _reason(error))
        places = np.arange(len(rows.x))
        lost = _unbuildable(study, rows.x, places) if isinstance(error, UnbuildableError) else {}
    # Those that can be built stay one batch, since a solver's time goes by batches more than by designs.
    rest = [np.delete(places, list(lost))] if lost else np.array_split(places, 2)
    parts = [(part, _each(study, Rows(study.space, rows.x[part]), method)) for part in rest if len(part)]
    return _in_order(parts + [(places[[place]], failed(study, reason)) for place, reason in lost.items()])


def _unbuildable(study: Study, x: Array, places: Array) -> dict[int, str]:
    """Why, for each of these places that cannot be built."""
    try:
        fitting(study.design(Rows(study.space, x[places])))
    except InputError as error:
        if len(places) == 1:
            return {int(places[0]): _reason(error)}
        if not isinstance(error, MixedBatchError):
            first, second = (_unbuildable(study, x, half) for half in np.array_split(places, 2))
            return first | second
    return {}


def _reason(error: Exception) -> str:
    if isinstance(error, InputError) and error.key.startswith("responses."):
        return str(error)
    return f"{UNBUILDABLE}: {error}" if isinstance(error, UnbuildableError) else f"{type(error).__name__}: {error}"


class _Measurement(Evaluation):
    def __init__(self, study: Study, rows: Rows, method: Method) -> None:
        super().__init__(study, rows, responses_of(fitting(study.design(rows))))
        self.method, self.is_exact, self.modes = method, method == "theory", len(branches.branch_names(study))
        self.is_bound: dict[str, Array] = {}

    def solve(self, piece: Piece) -> Array:
        method = self.method
        if piece.estimate and (
            method == "weighing" or (method == "perfect" and piece.work in ("strength", "collapse"))
        ):
            raise Unavailable
        if not piece.has_modes:
            return piece.of(self.responses, estimated=method == "estimate")[:, None]
        found, self.is_bound[piece.name] = branches.of(
            piece, self.responses, branch_names(self.study, piece), method == "estimate"
        )
        return found


def _together(study: Study, rows: Rows, method: Method) -> Measured:
    batch, found = _Measurement(study, rows, method), Measured.filled(study, len(rows.x))
    for piece in _pieces(study, method):
        with suppress(Unavailable):
            values = batch.branches(piece)
            # Of a function that cannot be estimated, the discrepancy model learns all.
            is_guessed = method == "estimate" and isinstance(piece, FunctionCall)
            found.pieces[piece.name][:] = np.nan_to_num(values, nan=1.0) if is_guessed else values
            found.is_bound[piece.name][:] = batch.is_bound.get(piece.name, False)
    for response in _responses(study, method):
        found.values[response.name][:] = response.value(found.read)
    found.rules[:] = sum(wrong for _, wrong in study.broken_rules(rows))
    found.size[:] = found.read(SIZE)[:, 0]
    if method == "theory" and batch.responses.by_shell and len(found) == 1:
        found.notes[0] = {"solution": _stored(batch.responses)}
    errors = _undefined(study, found, method) | {row: str(error) for row, error in batch.errors.items()}
    kept = np.delete(np.arange(len(found)), list(errors))
    lost = [(np.array([row]), failed(study, reason)) for row, reason in errors.items()]
    return _in_order([(kept, found[kept]), *lost]) if lost else found


def _undefined(study: Study, found: Measured, method: Method) -> dict[int, str]:
    """By row, the first formula that a goal or a limit needs, and that gives no number."""
    errors: dict[int, str] = {}
    for response in (RESPONSES["load_factor"], *(study.response_table[name] for name in study.responses)):
        is_due = [np.isfinite(found.read(p)).all(axis=1) for p in response.inputs if isinstance(p, FunctionCall)]
        if method in ("theory", "estimate") and any(
            np.isnan(found.read(p)).any() for p in response.inputs if not isinstance(p, FunctionCall | DesignNumber)
        ):
            raise ArithmeticError("the solver returned no number")
        if method == "theory" or not any(piece.estimate for piece in response.inputs):
            rows = np.flatnonzero(np.isnan(response.value(found.read)) & np.all(is_due, axis=0))
            errors = dict.fromkeys(rows.tolist(), f"responses.{response.name}: its formula gives no number") | errors
    return errors


def _stored(responses: Responses) -> dict[str, Any]:
    return {case: solution.to_json() for case, solution in responses.solutions.items()}
