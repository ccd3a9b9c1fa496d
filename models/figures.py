"""A batch's responses as plain figures, one design at a time. None is "no such load", or "not known"."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from .batch import Array, Values, vector
from .case_loads import GoverningLoad
from .response_table import RESPONSES, Reader, Response, work_of
from .responses import Responses
from .solution import Solution

ALWAYS = ("load_factor", "critical_load")
"""Shown even where they are None."""

COLLAPSE_FIELDS = ("collapse_detail", "collapse_path", "_yielded")


class Figures:
    """The figures of a batch for the responses in `table`, each worked out when it is first asked for."""

    def __init__(self, responses: Responses, table: Iterable[Response], read: Reader | None = None) -> None:
        self._read = read
        self.responses, self.table = responses, {response.name: response for response in table}
        self._values: dict[str, Array] = {}
        self._warnings: dict[str, Array] | None = None

    @cached_property
    def cases(self) -> dict[str, "Figures"]:
        """Those of each named load case."""
        table = [RESPONSES[name] for name, response in self.table.items() if response.worst]
        return {name: Figures(self.responses.of_case(name), table) for name in self.responses.cases if name}

    def number(self, name: str, row: int) -> float:
        """Inf where there is no such load, and NaN where it is not known."""
        if name not in self._values:
            self._values[name] = self.table[name].of(self.responses, self._read)
        return at(self._values[name], row)

    def value(self, name: str, row: int) -> float | None:
        found = self.number(name, row)
        return found if math.isfinite(found) else None

    def case_of(self, name: str, row: int) -> str:
        """The load case that a response's figure is of; "" if the loads name none."""
        if len(self.cases) < 2:
            return next(iter(self.cases), "")
        response, sign = self.table[name], -1 if self.table[name].worst == "greatest" else 1

        def rank(case: str) -> tuple[float, float]:
            own = sign * self.cases[case].number(name, row)
            factor = own / self.cases[case].size(row)
            return (factor, own) if isinstance(response, GoverningLoad) else (own, factor)

        return min(self.cases, key=rank)

    def governing(self, name: str, row: int) -> "Figures":
        """Those of the load case that a response's figure is of."""
        return self.cases.get(self.case_of(name, row), self)

    def size(self, row: int) -> float:
        """Of the first load that scales."""
        return at(self.responses.design.reference_size, row)

    @property
    def solution(self) -> Solution:
        """Of a single load case."""
        return next(iter(self.responses.solutions.values()))

    def buckling(self, row: int) -> dict[str, Any]:
        """Of a single load case: its lowest mode, and where a moving load then stands."""
        factors, solution = self.responses.factors, self.solution
        mode = min(factors, key=lambda kind: at(factors[kind], row))
        return {
            "mode": mode if math.isfinite(at(factors[mode], row)) else "none",
            "mode_detail": details_of(solution, row).get("mode_detail") or None,
            "position": None if solution.position is None else at(solution.position, row),
        }

    def strength(self, row: int) -> dict[str, Any]:
        """Of a single load case: what ends the imperfect member's path, and the path."""
        if not (strengths := self.responses.strengths):
            return dict.fromkeys(("strength_detail", "strength_path", "imperfections"))
        found = strengths[row % len(strengths)][1]
        return {
            "strength_detail": found.detail,
            "strength_path": [[deflection, factor * self.size(row)] for deflection, factor in found.path] or None,
            "imperfections": {"bow": found.bow, "local": found.local} if found.path else None,
        }

    def collapse(self, row: int) -> dict[str, Any]:
        """Of a single load case: how the member collapses, its path up to there, and where it has yielded."""
        known = [case.collapses for case in self.responses.cases.values()] if self.responses.is_rated else []
        if not (known and known[0]):
            return dict.fromkeys(COLLAPSE_FIELDS)
        found = known[0][row % len(known[0])]
        path = [[deflection, factor * self.size(row)] for deflection, factor in found.path]
        return dict(zip(COLLAPSE_FIELDS, (found.detail, path or None, found.yielded or None), strict=True))

    def reserve_detail(self, row: int) -> str | None:
        """Of a single load case: what ends the path with the safety factor on the held loads, if that is worse."""
        cases = self.responses.cases.values() if self.responses.strengths else ()
        return next((case.reserve_detail(row) for case in cases), None)

    def details(self, row: int) -> dict[str, str | None]:
        """NAME_detail of each built-in response that has words for what governs it."""
        return {
            f"{name}_detail": detail(self.governing(name, row).responses, row) if self.value(name, row) else None
            for name in self.table
            if name in RESPONSES and (detail := RESPONSES[name].detail)
        }

    def warnings(self, asked: set[str]) -> dict[str, Array]:
        """Each message with the designs that it concerns. `asked` is the work that the study asks for."""
        if self._warnings is None:
            own = (r.warnings(self.responses, work_of([r]) <= asked) for r in RESPONSES.values() if r.warnings)
            self._warnings = self.responses.warnings | {text: rows for found in own for text, rows in found.items()}
        return self._warnings

    def summary(self, row: int) -> dict[str, Any]:
        """Of a single load case: all that results give under its name."""
        found = {name: self.value(name, row) for name in self.table} | self.buckling(row) | self.details(row)
        found |= {"strength_detail": self.strength(row)["strength_detail"], "reserve_detail": self.reserve_detail(row)}
        found["collapse_detail"] = self.collapse(row)["collapse_detail"]
        return {name: value for name, value in found.items() if name in ALWAYS or value is not None}


def details_of(solution: Solution, row: int) -> dict[str, Any]:
    return solution.details[row % len(solution.details)] if solution.details else {}


def at(values: Values, row: int) -> float:
    """One design's, also where all share one."""
    each = vector(values)
    return float(each[row % len(each)])
