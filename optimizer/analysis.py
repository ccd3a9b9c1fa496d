"""Designs evaluated and described."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np

from .case_checks import check_cases
from .evaluation import Evaluation
from .models.batch import Array
from .models.bays import responses_of
from .models.errors import InputError, MixedBatchError
from .models.response_table import ONLY_IF_ASKED, RESPONSES, work_of
from .models.solution import Solution
from .result import Analysis, load_per_factor, model_of, origin
from .studyfile.schema.document import RESULT_COLUMNS
from .studyfile.study import Source, Study, load

__all__ = ["Analysis", "analyze", "describe", "load_per_factor", "model_of", "origin", "result_row"]
Solutions = dict[str, Solution]
_CASES_AT_ONCE = 8192  # designs times load cases, which bounds the memory


@runtime_checkable
class Answer(Protocol):
    """A search's outcome."""

    @property
    def best(self) -> Analysis | None: ...
    @property
    def front(self) -> list[Analysis]: ...
    @property
    def nearest(self) -> Analysis | None: ...


def result_row(found: Analysis | Exception) -> dict[str, Any]:
    """What a table shows of a design, or of why it has no result."""
    if isinstance(found, Exception):
        return dict.fromkeys(RESULT_COLUMNS) | {"error": str(found)}
    names = (*RESULT_COLUMNS, *origin(found)[0].own_responses)
    return {name: getattr(found, name, "") for name in names} | {"warnings": " ".join(found.warnings)}


def analyze(source: Source | Analysis | Answer) -> Analysis:
    """Evaluates one design in full.

    Parameters
    ----------
    source : Study, dict, path, Analysis or Outcome
        A study that has no ranges, or a result to work out afresh: of a search, its best or the middle of its front.

    Returns
    -------
    Analysis

    Raises
    ------
    InputError
        If the study is wrong, leaves a value free, or has a function that fails.

    Examples
    --------
    >>> import critload
    >>> design = critload.analyze({
    ...     "units": "SI", "theory": "beam", "member": {"length": 3, "depth": 0.2, "width": 0.1},
    ...     "walls": {"material": "steel", "thickness": 0.005}, "load": [{"type": "axial"}],
    ... })
    >>> round(design.critical_load, -4)
    190000.0
    """
    if isinstance(source, Answer):
        designs = [design for design in (source.best, *source.front, source.nearest) if design]
        if not designs:
            raise InputError("", "this search has no solved design yet; run it first")
        source = designs[len(designs) // 2]
    if isinstance(source, Analysis):
        study, x = origin(source)
        barred = {name for name, function in study.functions.items() if not function.is_allowed}
        stored = (name for name in study.response_table if name.rpartition(".")[2] in barred)
        known = {name: np.array([getattr(source, name)], dtype=float) for name in stored}
        return describe(study, x[None], None if source.trial is None else [source.trial], known=known)[0]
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
    known: Mapping[str, Array] | None = None,
) -> list[Analysis]:
    """The designs x (n, variables). `solved` is the stored solution of a single design.

    `brief` is for many designs: it spares the second-order work that the study's goals and limits do not ask for.
    So does a long load table.
    `known` has, by response, what a function returned for these designs when they were stored; it is not called again.
    """
    if study.has_long_table:
        size, brief = 1 if study.effort == "shell" else max(_CASES_AT_ONCE // len(study.cases), 1), True
        if len(x) > size:
            parts = [list(range(len(x)))[start : start + size] for start in range(0, len(x), size)]
            picked = ((x[own], trials and [trials[place] for place in own], _of_rows(known, own)) for own in parts)
            return [one for own, numbers, facts in picked for one in describe(study, own, numbers, known=facts)]
        if study.effort == "shell" and (due := [name for name in study.optional_cases if name not in (solved or {})]):
            fresh = check_cases(study, x, due, in_full=True).solutions
            solved = (solved or {}) | {name: Solution.from_json(own) for name, own in fresh.items()}
    found: dict[int, Analysis] = {}
    for places, rows in study.space.groups(x):
        spared: set[str] = set()
        try:
            responses = responses_of(study.design(rows), solved, spared)
        except MixedBatchError:
            responses = None
        # A shell model is kept for one design at a time, so all that needs it is asked before the next.
        if responses is None or (responses.by_shell and len(places) > 1):
            for place in places.tolist():
                own = _of_rows(known, [place])
                found[place] = describe(study, x[[place]], trials and [trials[place]], brief=brief, known=own)[0]
            continue
        evaluation = Evaluation(study, rows, responses, _of_rows(known, places))
        # Nothing is spared of what a function reads.
        evaluation.call_functions()
        spared |= _spared(study, brief)
        for row, place in enumerate(places.tolist()):
            found[place] = evaluation.analysis(row, None if trials is None else int(trials[place]))
    return [found[place] for place in range(len(x))]


def _spared(study: Study, brief: bool) -> set[str]:
    return (work_of(RESPONSES.values()) if brief else set(ONLY_IF_ASKED)) - study.work


def _of_rows(known: Mapping[str, Array] | None, places: Array | list[int]) -> dict[str, Array]:
    return {name: values[places] for name, values in (known or {}).items()}
