"""A batch of a study's designs: the pieces of all its responses, the user's formulas and functions among them."""

import math
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

import numpy as np

from .description import NEED_NO_SOLVE, Description, LazyAnalysis, LazyTable
from .models.batch import Array
from .models.errors import InputError, under
from .models.figures import Figures
from .models.geometry.properties import SectionProperties, section_properties
from .models.response_table import RESPONSES, Piece
from .models.responses import Responses
from .result import Analysis
from .studyfile.design_space.variables import Rows
from .studyfile.responses import design_numbers
from .studyfile.responses.own import DesignNumber, FunctionCall, OwnResponse
from .studyfile.study import Study

# A mode that lies higher than this many times the lowest, or is absent, is shown to a function as lying there.
_HIGHEST_MODE = 1e3


class Unavailable(BaseException):
    """This evaluation does not work that out. It is no Exception, so that it passes through a user's function."""


class _SolverFailed(BaseException):
    """Carries an error of ours through a user's function, which is not to blame for it."""


def one_mode(piece: Piece, branches: Array, mode: int | None) -> Array:
    """A piece's branches, as they would be if the member could buckle in that `mode` alone; with None, as they are.

    A function's are what it returns for the design as it is, and then for each mode alone.
    """
    if isinstance(piece, FunctionCall):
        return branches[:, [0 if mode is None else 1 + mode]]
    if mode is None or not piece.has_modes:
        return branches
    return np.asarray(np.minimum(branches[:, [mode]], _HIGHEST_MODE * branches.min(axis=1, keepdims=True)))


class Evaluation:
    """Each piece is worked out when it is first read.

    `known` has what functions returned before, by response. `errors` has, by row, why the first function failed.
    """

    modes = 0
    """The branches of the buckling load, for each of which a function that reads it is called once more."""
    is_exact = True
    """Whether `solve` gives the theory's own figures, so that all the rest of a result may be read too."""

    def __init__(
        self, study: Study, rows: Rows, responses: Responses, known: Mapping[str, Array] | None = None
    ) -> None:
        self.study, self.rows, self.responses, self.known = study, rows, responses, known or {}
        self.errors: dict[int, InputError] = {}
        self._branches: dict[str, Array] = {}
        self._figures: dict[tuple[int | None, str | None], Figures] = {}

    def solve(self, piece: Piece) -> Array:
        """A piece of the mechanics, (n or 1, branches)."""
        return piece.of(self.responses)[:, None]

    def branches(self, piece: Piece) -> Array:
        """Of any piece, (n or 1, branches)."""
        if piece.name not in self._branches:
            if isinstance(piece, DesignNumber):
                found = design_numbers.numbers(self.study, self.rows, self.responses.design, piece.path)[:, None]
            else:
                found = self._called(piece) if isinstance(piece, FunctionCall) else self.solve(piece)
            self._branches[piece.name] = found
        return self._branches[piece.name]

    def figures(self, mode: int | None = None, case: str | None = None) -> Figures:
        """Those of all load cases or of one, and of all modes or of one."""
        if (mode, case) not in self._figures:

            def read(piece: Piece) -> Array:
                piece = piece if case is None else piece.in_case(case)
                return one_mode(piece, self.branches(piece), mode)

            responses = self.responses if case is None else self.responses.of_case(case)
            self._figures[mode, case] = Figures(responses, self.study.response_table.values(), read)
        return self._figures[mode, case]

    def call_functions(self) -> None:
        """Raises InputError if one fails."""
        for response in self.study.response_table.values():
            for call in response.calls if isinstance(response, OwnResponse) else ():
                self.branches(call)
        if self.errors:
            raise self.errors[min(self.errors)]

    def analysis(self, row: int, trial: int | None) -> Analysis:
        return self.description(row, trial).analysis()

    def description(self, row: int, trial: int | None = None) -> Description:
        return Description(self.study, self.rows, self.figures(), self._part, row, trial)

    def _part(self, part: str, row: int) -> Any:
        if part == "section" and not self.responses.design.member.is_panel:
            return design_numbers.described_section(self._section, row)
        return design_numbers.described(self.study, self.rows, self.responses.design, part, row)

    @cached_property
    def _section(self) -> SectionProperties:
        return section_properties(self.responses.design.member)

    def _called(self, call: FunctionCall) -> Array:
        """(n, 1 + modes); NaN where it failed, or cannot be called."""
        found = np.full((len(self.rows.x), 1 + self.modes), np.nan)
        name = call.response if call.case is None else f"cases.{call.case}.{call.response}"
        if name in self.known or not call.function.is_allowed:
            return found if name not in self.known else self.known[name][:, None]
        with under(f"responses.{call.response}.function"):
            _ = call.function.function
        # A function that reads its own response finds it unknown.
        self._branches[call.name] = found.copy()
        try:
            for row in range(len(found)):
                found[row] = self._returned(call, row)
        except _SolverFailed as carrier:
            raise carrier.args[0] from None
        finally:
            del self._branches[call.name]
            self._figures.clear()
        return found

    def _returned(self, call: FunctionCall, row: int) -> list[float] | float:
        read: list[Piece] = []
        try:
            value = _number_from(call, self._lazy_analysis(row, None, call.case, read))
        except Unavailable:
            return np.nan
        except InputError as error:
            # It may only have failed on an estimate.
            if self.is_exact or not any(piece.estimate for piece in read):
                self.errors.setdefault(row, error)
            return np.nan
        found = [value] * (1 + self.modes)
        for mode in range(self.modes if any(piece.has_modes for piece in read) else 0):
            try:
                found[1 + mode] = _number_from(call, self._lazy_analysis(row, mode, call.case, []))
            except (InputError, Unavailable):
                continue
        return found

    def _lazy_analysis(self, row: int, mode: int | None, case: str | None, read: list[Piece]) -> Analysis:
        """`read` gathers the pieces that are asked for."""
        study = self.study

        def field(name: str, within: str | None = case) -> Any:
            figures = self.figures(mode, within)
            with _as_our_own_work():
                if name in figures.table:
                    read.extend(figures.table[name].inputs)
                    return figures.value(name, row)
                if name == "cases" and (names := list(filter(None, figures.responses.cases))):
                    return {own: LazyTable(partial(of_case, own), partial(names_in_case, own)) for own in names}
                if name == "bays" and not self.is_exact:
                    return self._part(name, row)
                if not (self.is_exact or name in NEED_NO_SOLVE):
                    raise Unavailable
                return Description(study, self.rows, figures, self._part, row)[name]

        def of_case(own: str, name: str) -> Any:
            return field(name, own) if name in RESPONSES else summary(own)[name]

        def names_in_case(own: str) -> Iterator[str]:
            return iter(summary(own))

        def summary(own: str) -> dict[str, Any]:
            if not self.is_exact:
                raise Unavailable
            with _as_our_own_work():
                return self.figures().cases[own].summary(row)

        return LazyAnalysis(field, study.response_table)


@contextmanager
def _as_our_own_work() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise _SolverFailed(error) from None


def _number_from(call: FunctionCall, design: Analysis) -> float:
    """Raises InputError, which says where the function failed."""
    key = f"responses.{call.response}"
    try:
        returned = call.function.function(design)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)[1:2]
        place = "".join(f" at line {frame.lineno}" for frame in frames)
        raise InputError(key, f"{call.function} raised {type(error).__name__}{place}: {error}") from error
    try:
        value = math.nan if isinstance(returned, str | bytes | complex) else float(np.asarray(returned).item())
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(key, f"{call.function} returned {returned!r:.60}; it must return one finite number")
    return value
