"""Runs a study, and reads its answer back."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from threadpoolctl import threadpool_limits

from . import function_notices
from .analysis import Analysis, describe
from .catalogue import with_next_row
from .db.store import Address, Store
from .db.trials import COMPLETE, FAIL, Trials
from .display import Displayed, notebook_progress
from .models.errors import InputError
from .models.response_table import RESPONSES
from .models.solution import Solution
from .resumption import study_to_run
from .search.archive import notices
from .search.archive.history import History
from .search.archive.incumbents import Archive
from .search.evaluation.evaluator import Evaluator
from .search.evaluation.measurements import UNBUILDABLE
from .search.evaluation.scores import logarithmic_goals, objectives
from .search.load_cases.verification import kept_solutions, verified
from .search.multiobjective import pareto
from .search.runner import Watcher, check_searchable, enrol, search, stored_study
from .search.termination import Budget, whole_number
from .sensitivity import with_sensitivities
from .studyfile.parsing.spelling import suggestion
from .studyfile.study import Source, Study, load

if TYPE_CHECKING:
    from optuna.samplers import BaseSampler

MAX_FRONT = 1000
_HIGHLIGHTS = 7


class UnknownStudyError(InputError):
    """The database has no such study, or the study no such trial."""


@dataclass(frozen=True, kw_only=True)
class Outcome(Displayed):
    """A study's answer.

    Attributes
    ----------
    name, theory : str
        The study's, and the theory that solved it.
    best, nearest : Analysis or None
        The best design for one goal; or, if none is feasible, the nearest.
    front, highlights : list of Analysis
        For several goals: at most 1,000 evenly spread designs of the `front_size` there are, and a handful of them
        with its ends and its knee.
    front_size : int
        How many designs the whole front has.
    trials, solves : int
        All trials, and those that were solved in full.
    state, stopped : str
        Whether it is finished, and why it last stopped.
    proven : bool
        Whether every distinct design that could be better was solved.
    warnings : list of str
        What concerns the search as a whole. Its designs have these too.

    Examples
    --------
    >>> import critload
    >>> critload.run("fml-layup", "sqlite://", trials=20).state
    'finished'
    """

    name: str
    theory: str
    state: str
    stopped: str | None
    trials: int
    proven: bool
    best: Analysis | None
    front: list[Analysis] = field(repr=False)
    front_size: int
    nearest: Analysis | None
    solves: int = 0
    highlights: list[Analysis] = field(default_factory=list, repr=False)
    warnings: list[str] = field(default_factory=list, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Gives the attributes by name, as `--json` prints them.

        Returns
        -------
        dict
            In JSON's types and SI.
        """
        designs = {
            name: design and design.to_dict() for name, design in (("best", self.best), ("nearest", self.nearest))
        }
        return (
            vars(self)
            | designs
            | {name: [d.to_dict() for d in getattr(self, name)] for name in ("front", "highlights")}
        )


class Stored:
    """A study in an open store, as it stood when this was made."""

    def __init__(self, store: Store, name: str) -> None:
        entry = store.find(name)
        if entry is None:
            names = [other.name for other in store.entries()]
            advice = suggestion(name, names[:30]) if names else "start one with `critload run`"
            raise UnknownStudyError("", f"{store.database} has no study named '{name[:200]}'; {advice}")
        self.store, self.entry = store, entry

    @cached_property
    def study(self) -> Study:
        return stored_study(self.store, self.entry)

    @cached_property
    def history(self) -> History:
        return History(self.store, self.entry, self.study)

    @cached_property
    def records(self) -> Trials:
        """The trials that led when they came. Those that lead now hold in every row of a load table."""
        if not self.study.optional_cases:
            return self.history.records
        with Evaluator(self.study) as evaluator:
            return verified(self.history, evaluator).records

    @cached_property
    def archive(self) -> Archive:
        return Archive(self.study, self.records)

    @property
    def stopped(self) -> str:
        """Why it last stopped. To have tried every design proves no optimum if the solver failed on one."""
        if self.entry.reason != "proven":
            return self.entry.reason
        if any(not error.startswith(UNBUILDABLE) for error in self.store.notes(self.entry, "error").values()):
            return "unproven"
        return "proven" if self.archive.feasible else "impossible"

    @cached_property
    def corrections(self) -> list[str]:
        """How a correction of the mechanics has changed the answer, and what befell the study's own responses."""
        failures = function_notices.failures(self.store, self.entry, self.study)
        return [*notices.corrected_incumbents(self.study, self.history.revision), *self._changes.values(), *failures]

    @cached_property
    def _changes(self) -> dict[str, str]:
        return function_notices.changes(self.store, self.entry, self.study)

    @property
    def notices(self) -> list[str]:
        """What must be said along with the answer."""
        return notices.nothing_feasible(self.archive) + self.corrections

    def outcome(self, most: int = MAX_FRONT, sensitivities: bool = True, evaluator: Evaluator | None = None) -> Outcome:
        """`evaluator`, if given, solves what the sensitivities need."""
        study, entry, leading = self.study, self.entry, self.archive.current
        is_front = self.archive.feasible and len(study.goals) > 1
        shown = leading[pareto.spread_out(objectives(study, leading), most)] if is_front else leading
        designs = [_warned(design, self.corrections) for design in self.describe(shown, brief=is_front)]
        marked = pareto.landmarks(logarithmic_goals(study, shown), _HIGHLIGHTS) if is_front else ()
        best = with_next_row(designs[0]) if self.archive.feasible and not is_front else None
        return Outcome(
            name=entry.name,
            theory=study.theory,
            state=entry.state,
            stopped=self.stopped or None,
            trials=entry.trials,
            proven=self.stopped == "proven",
            best=with_sensitivities(best, evaluator) if best and sensitivities else best,
            front=designs if is_front else [],
            front_size=len(leading) if is_front else 0,
            nearest=designs[0] if designs and not self.archive.feasible else None,
            solves=self.store.count_complete(entry),
            highlights=[designs[place] for place in marked],
            warnings=self.corrections,
        )

    def describe(self, trials: Trials, brief: bool = False) -> list[Analysis]:
        """With `brief`, no nonlinear work is done that the goals and limits do not ask for."""
        study, numbers = self.study, trials.numbers.tolist()
        # Only the run that has just been given a changed function calls it again.
        is_called = any(study.functions[name].is_allowed for name in self._changes)
        columns = zip(study.value_names, trials.values.T, strict=False)
        known = {} if is_called else {name: values for name, values in columns if name not in RESPONSES}
        if study.effort != "shell":
            return describe(study, trials.x, numbers, brief=brief, known=known) if numbers else []
        stored = self.history.solutions(numbers)
        if study.optional_cases:
            stored = {n: stored.get(n, {}) | kept_solutions(self.history, n) for n in numbers}
        solved = [
            {case: Solution.from_json(s) for case, s in stored[n].items()} if n in stored else None for n in numbers
        ]
        return [
            describe(study, trials.x[[row]], [n], solved[row], brief, {k: v[[row]] for k, v in known.items()})[0]
            for row, n in enumerate(numbers)
        ]

    def design(self, trial: int | None = None) -> Analysis:
        """One trial, solved now if the search only estimated it. By default the best, or the middle of the front."""
        if trial is None:
            leading = self.archive.current
            if not len(leading):
                raise UnknownStudyError("", f"'{self.entry.name}' has no solved trial yet; run it first")
            return _warned(self.describe(leading[len(leading) // 2 :][:1])[0], self.notices)
        trial = whole_number("trial", trial)
        # Numbers run ahead of places only where plain Optuna has added trials of its own.
        for start in (trial, 0) if trial >= 0 else ():
            for part in self.history.generations(start, trial + 1):
                found = part[part.numbers == trial]
                if len(found) and found.states[0] == FAIL:
                    reason = self.store.notes(self.entry, "error", [trial]).get(trial)
                    raise UnknownStudyError("trial", f"{trial} failed ({reason}); choose another")
                if len(found):
                    return self._compared_with_stored(found)
        raise UnknownStudyError(
            "trial", f"'{self.entry.name}' has trials 0 to {self.entry.trials - 1}; choose one of them"
        )

    def _compared_with_stored(self, trial: Trials) -> Analysis:
        (design,), revision = self.describe(trial), self.history.revision
        if revision is None or trial.numbers[0] > revision.last or trial.states[0] != COMPLETE:
            return design
        found = {name: getattr(design, name) for name in notices.compared(self.study)}
        return _warned(design, notices.corrected_trial(self.study, trial.values[0], found))


def _warned(design: Analysis, warnings: list[str]) -> Analysis:
    return replace(design, warnings=[*warnings, *design.warnings]) if warnings else design


@contextmanager
def opened(name: str | Study, db: Address) -> Iterator[Stored]:
    """`name` may also be the study's file."""
    with Store(db) as store:
        is_file = isinstance(name, str) and name.endswith((".toml", ".json")) and os.path.isfile(name)
        yield Stored(store, name if isinstance(name, str) and (store.find(name) or not is_file) else load(name).name)


def outcome(name: str | Study, db: Address = None) -> Outcome:
    """The answer of a stored study, finished or not. No function of the study is imported.

    Parameters
    ----------
    name : str or Study
        The study, its name or its file.
    db : str or path, optional
        The database's URL or file.

    Returns
    -------
    Outcome

    Raises
    ------
    InputError
        If the database has no such study.

    Examples
    --------
    >>> import critload
    >>> _ = critload.run("fml-layup", "studies.db", trials=20)
    >>> critload.outcome("fml-layup", "studies.db").trials
    20
    """
    with opened(name, db) as stored:
        return stored.outcome()


def run(
    source: Source,
    db: Address = None,
    *,
    trials: int | None = None,
    time: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    sampler: "BaseSampler | None" = None,
) -> Outcome:
    """Searches for a study's best design, or resumes the search.

    Parameters
    ----------
    source : Study, dict, path or str
        The study: anything that `load` takes.
    db : str or path, optional
        The database's URL or file.
    trials : int, optional
        The total of trials, those already stored included.
    time : float, optional
        The seconds that this call may take.
    workers : int, optional
        Starts a Dask cluster of this many processes here.
    scheduler : str, optional
        The address of a Dask scheduler to solve on.
    sampler : optuna.samplers.BaseSampler, optional
        Any Optuna sampler, in place of `search.sampler` for this call. Give it again, with the same seed, to resume
        exactly.

    Returns
    -------
    Outcome

    Raises
    ------
    InputError
        If the study is wrong, or is stored under its name with another problem.

    Examples
    --------
    >>> import critload
    >>> critload.run("fml-layup", "sqlite://", trials=20).trials
    20
    """
    study, workers = study_to_run(source, db), workers and whole_number("workers", workers)
    budget = Budget.of(study, trials, time)
    with notebook_progress(study.name, budget.trials) as watch:
        return run_watched(study, db, budget, Evaluator(study, workers, scheduler), watch, sampler)


def run_watched(
    study: Study,
    db: Address,
    budget: Budget,
    evaluator: Evaluator,
    watch: Watcher | None,
    sampler: "BaseSampler | None" = None,
) -> Outcome:
    study.check_functions()
    check_searchable(study, sampler)
    with evaluator.warm(), Store(db, create=True) as store:
        entry = enrol(store, study, budget)
        function_notices.note_sources(store, entry, study)
        search(store, entry, evaluator, budget, watch, sampler)
        with threadpool_limits(1):
            stored = Stored(store, study.name)
            if study.functions:
                stored.study = study
            return stored.outcome(evaluator=evaluator)
