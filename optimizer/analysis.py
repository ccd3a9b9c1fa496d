"""One design, evaluated and described."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np

from .display import Displayed
from .models.batch import Array
from .models.bays import governing_part, responses_of
from .models.design import Design
from .models.errors import InputError, MixedBatchError
from .models.figures import ALWAYS, Figures, at, details_of
from .models.geometry.properties import SectionProperties, section_properties
from .models.mode_shapes import mode_shape
from .models.moving import stopped
from .models.plates.signature import Signature, signature
from .models.response_table import RESPONSES, work_of
from .models.responses import FAILS_FIRST, WEAKER
from .models.solution import Solution
from .studyfile.schema.document import RESULT_COLUMNS
from .studyfile.serialization.description import (
    broken_rules,
    described_bays,
    described_member,
    described_stiffeners,
    described_walls,
    resolved,
)
from .studyfile.serialization.writer import fixed_document
from .studyfile.study import Source, Study, load

Solutions = dict[str, Solution]
_BINDING = 0.01


@dataclass(frozen=True, kw_only=True)
class Analysis(Displayed):
    """A design and what it carries, in SI; docs/results.md explains each field. None is "no such load"."""

    name: str
    theory: str
    load_factor: float | None
    critical_load: float | None
    mode: str
    mode_detail: str | None = None
    case: str | None = None
    position: float | None = None
    by_mode: dict[str, float]
    modes: list[dict[str, Any]]
    mass: float
    cost: float | None = None
    failure_load: float | None = None
    capacity: float | None = None
    deflection: float | None = None
    load_per_mass: float | None = None
    strength: float | None = None
    reserve_factor: float | None = None
    strength_detail: str | None = None
    strength_case: str | None = None
    reserve_detail: str | None = None
    strength_path: list[list[float]] | None = None
    imperfections: dict[str, float] | None = None
    cases: dict[str, dict[str, Any]] | None = None
    governing_cases: dict[str, str] | None = None
    limits: dict[str, dict[str, Any]]
    warnings: list[str]
    member: dict[str, Any]
    section: dict[str, float] | None = None
    walls: dict[str, dict[str, Any]]
    bays: dict[str, dict[str, Any]] | None = None
    braces: list[dict[str, Any]] | None = None
    stiffeners: list[dict[str, Any]] | None = None
    displacements: list[list[list[float]]] | None = None
    wall_stresses: dict[str, dict[str, list[float]]] | None = None
    trial: int | None = None
    values: dict[str, float | int | str] | None = None
    catalogue: dict[str, Any] | None = None
    sensitivities: dict[str, dict[str, float]] | None = None
    _study: Study = field(repr=False, compare=False)
    _x: Array = field(repr=False, compare=False)
    _positions: dict[str, float] = field(default_factory=dict, repr=False, compare=False)
    _undeclared: dict[str, float | None] = field(default_factory=dict, repr=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> float | None:
            """A response needs no field here; those that have one are known to type checkers."""
            if name not in RESPONSES:
                raise AttributeError(f"a result has no '{name}'")
            return self._undeclared[name]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        public = {f.name: getattr(self, f.name) for f in fields(self) if not f.name.startswith("_")} | self._undeclared
        return {name: value for name, value in public.items() if value is not None or name in ALWAYS}

    def to_study(self) -> Study:
        """This one design as a study with no ranges, to `replace` values in."""
        return Study(fixed_document(self._study, self._x, self.name))

    def shape(self, mode: int = 0) -> tuple[Array, Array]:
        """Points on the walls, and how they move in one of `modes`: each (walls, along, across, xyz), in m.

        The largest movement is 1.
        """
        if not self.load_factor or not 0 <= mode < len(self.modes):
            raise InputError("solver.modes", f"this design has no buckling mode {mode}; ask for more modes")
        return mode_shape(model_of(self), self.case or "", mode)

    def signature(self, case: str | None = None) -> Signature:
        """The signature curve in a load case; by default the one that governs."""
        design, case = model_of(self), (self.case or "") if case is None else case
        if not design.member.has_straight_axis or np.any(design.member.nonlocal_mu):
            raise InputError("member.section", "a signature curve is for a straight beam or column of local material")
        if case not in design.cases:
            raise InputError("case", f"'{case[:40]}' is not a load case; use one of: " + ", ".join(design.cases))
        return signature(design.member, design.cases[case], design.settings, load_size(self, case))


@runtime_checkable
class Answer(Protocol):
    """A search's outcome."""

    @property
    def best(self) -> Analysis | None: ...
    @property
    def front(self) -> list[Analysis]: ...
    @property
    def nearest(self) -> Analysis | None: ...


def model_of(analysis: Analysis) -> Design:
    """With each case's moving loads where they are worst. Of bays, it is the one that buckles first."""
    study, x = origin(analysis)
    return stopped(governing_part(study.design(study.one(x))), analysis._positions)


def load_size(analysis: Analysis, case: str | None) -> float:
    """The size of a load case's first load that scales, in SI. That case's loads are its factors times this."""
    study, x = origin(analysis)
    return at(study.design(study.one(x)).of_case(case or next(iter(study.cases))).reference_size, 0)


def load_per_factor(analysis: Analysis, response: str) -> float:
    """A load such as "strength" over its least factor in any case: what turns another model's factor into its like."""
    cases = (analysis.cases or {}).items()
    factors = [own[response] / load_size(analysis, name) for name, own in cases if own.get(response)]
    load = getattr(analysis, response)
    return float(load / min(factors)) if load and factors else load_size(analysis, None)


def origin(analysis: Analysis) -> tuple[Study, Array]:
    """The study that a design belongs to, and its row of values."""
    return analysis._study, analysis._x


def result_row(found: Analysis | Exception) -> dict[str, Any]:
    """What a table shows of a design, or of why it has no result."""
    if isinstance(found, Exception):
        return dict.fromkeys(RESULT_COLUMNS) | {"error": str(found)}
    return {name: getattr(found, name, "") for name in RESULT_COLUMNS} | {"warnings": " ".join(found.warnings)}


def analyze(source: Source | Analysis | Answer) -> Analysis:
    """Evaluates a study that has no ranges, or a result afresh: of a search, its best or the middle of its front."""
    if isinstance(source, Answer):
        designs = [design for design in (source.best, *source.front, source.nearest) if design]
        if not designs:
            raise InputError("", "this search has no solved design yet; run it first")
        source = designs[len(designs) // 2]
    if isinstance(source, Analysis):
        return describe(source._study, source._x[None], None if source.trial is None else [source.trial])[0]
    study = load(source)
    for variable in study.space.variables:
        if variable.count != 1:
            owner, _, last = variable.name.rpartition(".")
            key = f"{owner}.layup" if last.startswith(("ply_", "count_")) and last[-1].isdigit() else variable.name
            raise InputError(key, "is free, and `analyze` takes one design; give it one value, or use `critload run`")
    return describe(study, study.space.samples()[:1])[0]


def describe(
    study: Study,
    x: Array,
    trials: Sequence[int] | None = None,
    solved: Solutions | None = None,
    brief: bool = False,
) -> list[Analysis]:
    """The designs x (n, variables). `solved` is the stored solution of a single design.

    `brief` is for many designs: it spares the second-order work that the study's goals and limits do not ask for.
    """
    spared = work_of(RESPONSES.values()) - study.work if brief else set()
    found: dict[int, Analysis] = {}
    for places, rows in study.space.groups(x):
        try:
            responses = responses_of(study.design(rows), solved, spared)
        except MixedBatchError:
            responses = None
        # A shell model is kept for one design at a time, so all that needs it is asked before the next.
        if responses is None or (responses.by_shell and len(places) > 1):
            for place in places.tolist():
                found[place] = describe(study, x[[place]], trials and [trials[place]], brief=brief)[0]
            continue
        member = responses.design.member
        section = None if member.is_panel else section_properties(member)
        figures = Figures(responses, study.response_table.values())
        for row, place in enumerate(places.tolist()):
            own = {"section": section and _described_section(section, row)}
            found[place] = _analysis(study, figures, row, x[place], own, None if trials is None else int(trials[place]))
    return [found[place] for place in range(len(x))]


def _analysis(
    study: Study, figures: Figures, row: int, x: Array, values: dict[str, Any], trial: int | None
) -> Analysis:
    responses, rows, buckled = figures.responses, study.one(x), figures.governing("critical_load", row)
    solution, size = buckled.solution, buckled.size(row)
    values |= {name: figures.value(name, row) for name in figures.table}
    values |= buckled.buckling(row) | figures.governing("strength", row).strength(row)
    known = [name for name, response in figures.table.items() if response.worst and values[name] is not None]
    governing = {name: figures.case_of(name, row) for name in known if figures.cases}
    by_mode = {kind: at(factors, row) * size for kind, factors in buckled.responses.factors.items()}
    by_mode = {kind: by_mode[kind] for kind in sorted(by_mode, key=by_mode.__getitem__) if math.isfinite(by_mode[kind])}
    details = details_of(solution, row)
    positions = {name: at(own.position, row) for name, own in responses.solutions.items() if own.position is not None}
    bays = described_bays(study, rows, responses, row)
    heeded = [WEAKER, FAILS_FIRST] if "strength" in study.work else []
    variables = zip(study.space.variables, x.tolist(), strict=True)
    limits = _margins(study, values, governing)
    undeclared = {name: values.pop(name) for name in RESPONSES if name not in Analysis.__annotations__}
    return Analysis(
        name=study.name,
        theory=study.theory,
        case=figures.case_of("critical_load", row) or None,
        strength_case=governing.get("strength"),
        reserve_detail=figures.governing("reserve_factor", row).reserve_detail(row),
        cases={name: own.summary(row) for name, own in figures.cases.items()} or None,
        governing_cases=governing or None,
        by_mode=by_mode,
        modes=_lowest_modes(solution, row, size, responses.design.settings.modes),
        limits=limits,
        warnings=study.warnings
        + [text for text, concerned in responses.warnings.items() if at(concerned, row) and text not in heeded]
        + broken_rules(study, rows),
        member=study.table.member.given()
        if bays
        else described_member(study, rows, at(responses.design.member.length, row)),
        walls={} if bays else described_walls(study, rows, responses.design.member, row),
        bays=bays or None,
        braces=resolved(study, study.table.brace, rows) or None,
        stiffeners=described_stiffeners(study, rows) or None,
        displacements=details.get("displacements"),
        wall_stresses=details.get("wall_stresses"),
        trial=trial,
        values={variable.name: variable.plain(value) for variable, value in variables} or None,
        _study=study,
        _x=x,
        _undeclared=undeclared,
        _positions=positions,
        **values,
    )


def _described_section(section: SectionProperties, row: int) -> dict[str, float]:
    return {f.name: at(getattr(section, f.name), row) for f in fields(section)}


def _lowest_modes(solution: Solution, row: int, size: float, count: int) -> list[dict[str, Any]]:
    # Flexure about the major axis counts among the flexural modes already.
    kinds = {kind: found[row % len(found)] for kind, found in solution.factors.items() if kind != "flexural-major"}
    cap = kinds["short-wave"][0] if "short-wave" in kinds else np.inf
    found = [(f, kind) for kind, factors in kinds.items() for f in factors.tolist() if f < cap or kind == "short-wave"]
    return [{"mode": kind, "critical_load": f * size} for f, kind in sorted(found)[:count] if math.isfinite(f)]


def _margins(study: Study, values: dict[str, float | None], cases: dict[str, str]) -> dict[str, dict[str, Any]]:
    margins = {}
    for limit in study.limits:
        value = values[limit.response]
        margin = None if value is None else (value / limit.value - 1) * (1 if limit.is_min else -1)
        met = limit.is_min if margin is None else margin >= -1e-12
        binds = margin is not None and met and margin < _BINDING
        margins[limit.name] = {
            "limit": float(limit.value),
            "value": value,
            "margin": margin,
            "met": met,
            "binds": binds,
        } | ({"case": cases[limit.response]} if limit.response in cases else {})
    return margins
