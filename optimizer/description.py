"""The fields of one design's result, each worked out when it is first read."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from functools import cached_property
from typing import Any

import numpy as np

from .models.figures import COLLAPSE_FIELDS, Figures, at, details_of
from .models.response_table import RESPONSES
from .models.responses import FAILS_FIRST, THIN_TUBE, WEAKER
from .models.solution import Solution
from .result import Analysis
from .studyfile.design_space.variables import Rows
from .studyfile.objectives import Limit
from .studyfile.responses.own import PARTS_OF_A_DESIGN
from .studyfile.serialization.description import broken_rules, described_bays
from .studyfile.study import Study

FIELDS = tuple(field.name for field in fields(Analysis))
NEED_NO_SOLVE = frozenset(
    ("name", "theory", "trial", "values", "sensitivities", "catalogue", "_study", "_x", *PARTS_OF_A_DESIGN)
)
_BINDING = 0.01


class Description:
    """It has an attribute for each field of `Analysis` that is not a response. The design is at `row` of a batch.

    `part` describes one of the `PARTS_OF_A_DESIGN` at a row.
    """

    sensitivities = catalogue = None

    def __init__(
        self,
        study: Study,
        rows: Rows,
        figures: Figures,
        part: Callable[[str, int], Any],
        row: int,
        trial: int | None = None,
    ) -> None:
        self._study, self._x, self.name, self.theory, self.trial = study, rows.x[row], study.name, study.theory, trial
        self.figures, self.row, self._part = figures, row, part

    def __getitem__(self, name: str) -> Any:
        """Any field or response."""
        if name in self.figures.table:
            return self.figures.value(name, self.row)
        if name in ("mode", "mode_detail", "position"):
            return self._buckling[name]
        if name in ("strength_detail", "strength_path", "imperfections"):
            return self._strength[name]
        if name in COLLAPSE_FIELDS:
            return self.figures.governing("collapse_load", self.row).collapse(self.row)[name]
        if name in ("displacements", "wall_stresses"):
            return details_of(self._buckled.solution, self.row).get(name)
        return self._part(name, self.row) if name in PARTS_OF_A_DESIGN and name != "bays" else getattr(self, name)

    def analysis(self) -> Analysis:
        return Analysis(**{name: self[name] for name in FIELDS})

    @property
    def values(self) -> dict[str, Any] | None:
        variables = zip(self._study.space.variables, self._x.tolist(), strict=True)
        return {variable.name: variable.plain(value) for variable, value in variables} or None

    @property
    def bays(self) -> dict[str, Any] | None:
        return described_bays(self._study, self._study.one(self._x), self.figures.responses, self.row) or None

    @property
    def case(self) -> str | None:
        return self.figures.case_of("critical_load", self.row) or None

    @property
    def strength_case(self) -> str | None:
        return self._case_of("strength")

    @property
    def reserve_detail(self) -> str | None:
        return self.figures.governing("reserve_factor", self.row).reserve_detail(self.row)

    @property
    def cases(self) -> dict[str, Any] | None:
        return {name: own.summary(self.row) | self._limits_in(name) for name, own in self.figures.cases.items()} or None

    @property
    def governing_cases(self) -> dict[str, str] | None:
        return {name: case for name in RESPONSES if (case := self._case_of(name))} or None

    @property
    def by_mode(self) -> dict[str, float]:
        size, factors = self._buckled.size(self.row), self._buckled.responses.factors
        loads = sorted(((kind, at(own, self.row) * size) for kind, own in factors.items()), key=lambda pair: pair[1])
        return {kind: load for kind, load in loads if math.isfinite(load)}

    @property
    def modes(self) -> list[dict[str, Any]]:
        count = self.figures.responses.design.settings.modes
        return _lowest_modes(self._buckled.solution, self.row, self._buckled.size(self.row), count)

    @property
    def limits(self) -> dict[str, dict[str, Any]]:
        margins = {}
        for limit in self._study.limits:
            case = limit.case or self._case_of(limit.response)
            margins[limit.name] = _margin(limit, self.figures.number(limit.response, self.row))
            margins[limit.name] |= {"case": case} if case else {}
        return margins

    @property
    def governing_limit(self) -> str | None:
        if not (self.figures.cases and self._study.limits):
            return None
        margins = self.limits
        return min(self._study.limits, key=lambda limit: limit.ratio(margins[limit.name])).name

    def _limits_in(self, case: str) -> dict[str, Any]:
        """Those of the study that hold in one case, as an entry of its results."""
        found = {
            limit.name: _margin(limit, figures.number(limit.response, self.row))
            for limit in self._study.limits
            if limit.is_checked_in(case) and (figures := self.figures if limit.case else self.figures.cases[case])
        }
        return {"limits": found} if found else {}

    @property
    def warnings(self) -> list[str]:
        study, row = self._study, self.row
        heeded = [WEAKER, FAILS_FIRST, THIN_TUBE] if study.work & {"strength", "collapse"} else []
        raised = self.figures.warnings(study.work)
        found = [text for text, rows in raised.items() if at(rows, row) and text not in heeded]
        for name, own in study.own_responses.items():
            if math.isnan(self.figures.number(name, row)):
                is_stored = any(not call.function.is_allowed for call in own.calls)
                cause = "reading a database runs no function" if is_stored else "its formula gives no number"
                found.append(f"responses.{name}: is not known for this design, as {cause}.")
        return study.warnings + found + broken_rules(study, study.one(self._x))

    @property
    def _undeclared(self) -> dict[str, Any]:
        return {name: self[name] for name in self.figures.table if name not in FIELDS} | self.figures.details(self.row)

    @property
    def _positions(self) -> dict[str, float]:
        solutions = self.figures.responses.solutions.items()
        return {name: at(own.position, self.row) for name, own in solutions if own.position is not None}

    @cached_property
    def _buckled(self) -> Figures:
        return self.figures.governing("critical_load", self.row)

    @cached_property
    def _buckling(self) -> dict[str, Any]:
        return self._buckled.buckling(self.row)

    @cached_property
    def _strength(self) -> dict[str, Any]:
        return self.figures.governing("strength", self.row).strength(self.row)

    def _case_of(self, name: str) -> str | None:
        is_of_a_case = self.figures.cases and self.figures.table[name].worst and self[name] is not None
        return self.figures.case_of(name, self.row) if is_of_a_case else None


class LazyAnalysis(Analysis):
    """What a user's function is given: an `Analysis` that asks `read` for a field or a response when that is read."""

    def __init__(self, read: Callable[[str], Any], responses: Mapping[str, Any]) -> None:
        object.__getattribute__(self, "__dict__").update(_read=read, _responses=responses)

    def __getattribute__(self, name: str) -> Any:
        own = object.__getattribute__(self, "__dict__")
        if name not in own and (name in _FIELD_NAMES or name in own["_responses"]):
            own[name] = own["_read"](name)
        return own[name] if name in own else object.__getattribute__(self, name)


class LazyTable(Mapping[str, Any]):
    """A table whose values are worked out as they are read. Only listing it asks for its `names`."""

    def __init__(self, read: Callable[[str], Any], names: Callable[[], Iterator[str]]) -> None:
        self._read, self._names = read, names

    def __getitem__(self, name: str) -> Any:
        return self._read(name)

    def __iter__(self) -> Iterator[str]:
        return self._names()

    def __len__(self) -> int:
        return len(list(self._names()))


_FIELD_NAMES = frozenset(FIELDS)


def _margin(limit: Limit, value: float) -> dict[str, Any]:
    """A margin is a share of its limit, or the plain difference where that is zero."""
    margin = (value - limit.value) / (abs(limit.value) or 1.0) * (1 if limit.is_min else -1)
    return {
        "limit": float(limit.value),
        "value": value if math.isfinite(value) else None,
        "margin": margin if math.isfinite(margin) else None,
        "met": margin >= -1e-12,
        "binds": -1e-12 <= margin < _BINDING,
    }


def _lowest_modes(solution: Solution, row: int, size: float, count: int) -> list[dict[str, Any]]:
    # Flexure about the major axis counts among the flexural modes already.
    kinds = {kind: found[row % len(found)] for kind, found in solution.factors.items() if kind != "flexural-major"}
    cap = kinds["short-wave"][0] if "short-wave" in kinds else np.inf
    found = [(f, kind) for kind, factors in kinds.items() for f in factors.tolist() if f < cap or kind == "short-wave"]
    return [{"mode": kind, "critical_load": f * size} for f, kind in sorted(found)[:count] if math.isfinite(f)]
